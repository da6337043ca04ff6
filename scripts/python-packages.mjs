// Installs pinned Python packages into a virtual environment under .cache/. It needs Python 3.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Most of an install's time would go on compiling modules that nothing imports. */
export const PIP_INSTALL = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--no-compile'];

/** Installs them unless they are there, and returns the path of the Python that has them. */
export function pythonWith(name, packages) {
  const folder = fileURLToPath(new URL(`../.cache/${name}`, import.meta.url));
  const python = join(folder, 'bin', 'python');
  const receipt = join(folder, 'installed.txt');
  // A virtual environment does not survive a move, so the receipt names its place too.
  const wanted = [folder, ...packages].join('\n');
  if (!existsSync(receipt) || readFileSync(receipt, 'utf8') !== wanted) {
    rmSync(folder, { recursive: true, force: true });
    execFileSync('python3', ['-m', 'venv', folder], { stdio: ['ignore', 2, 2] });
    execFileSync(python, [...PIP_INSTALL, ...packages], { stdio: ['ignore', 2, 2] });
    writeFileSync(receipt, wanted);
  }
  return python;
}
