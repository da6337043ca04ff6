// Installs a pinned pyspark into .cache/, for the Spark tests and benchmarks. It needs Python 3 and Java 17.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// MLlib imports numpy, so the peer in bench/ needs it.
const PACKAGES = ['pyspark==4.3.0', 'numpy==2.4.6'];
const FOLDER = fileURLToPath(new URL('../.cache/spark', import.meta.url));

/** Installs Spark unless it is there, and returns the environment variables under which spark-submit is that one. */
export function installSpark() {
  const python = join(FOLDER, 'bin', 'python');
  const receipt = join(FOLDER, 'installed.txt');
  // A virtual environment does not survive a move, so the receipt names its place too.
  const wanted = [FOLDER, ...PACKAGES].join('\n');
  if (!existsSync(receipt) || readFileSync(receipt, 'utf8') !== wanted) {
    rmSync(FOLDER, { recursive: true, force: true });
    execFileSync('python3', ['-m', 'venv', FOLDER], { stdio: ['ignore', 2, 2] });
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...PACKAGES], { stdio: ['ignore', 2, 2] });
    writeFileSync(receipt, wanted);
  }
  const findHome = 'import importlib.util; print(importlib.util.find_spec("pyspark").submodule_search_locations[0])';
  return {
    PATH: `${join(FOLDER, 'bin')}${delimiter}${process.env.PATH}`,
    SPARK_HOME: execFileSync(python, ['-c', findHome], { encoding: 'utf8' }).trim(),
    PYSPARK_PYTHON: python,
    PYSPARK_DRIVER_PYTHON: python,
  };
}
