// Finds a program that tests need: the one on the PATH, or else conda-forge's, which micromamba installs into .cache/.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const runs = (program, probe) => spawnSync(program, [probe]).status === 0;

/** Installs the package unless it is there, and returns the program's path. It ends well if given only `probe`. */
export function condaProgram(name, version, program, probe = '--version') {
  const folder = fileURLToPath(new URL(`../.cache/${name}-${version}`, import.meta.url));
  const installed = join(folder, 'bin', program);
  if (runs(installed, probe)) return installed;
  rmSync(folder, { recursive: true, force: true });
  const from = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--quiet', '--prefix', folder, ...from, `${name}=${version}`];
  if (spawnSync('micromamba', args, { stdio: ['ignore', 2, 2] }).status === 0) return installed;
  throw new Error(`Could not install ${name} ${version} from conda-forge. These tests need micromamba on the PATH.`);
}

export function findProgram(name, version, program, probe = '--version') {
  return runs(program, probe) ? program : condaProgram(name, version, program, probe);
}
