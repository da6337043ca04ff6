// Installs a pinned pyspark into .cache/, for the Spark tests and benchmarks. It needs Python 3 and Java 17.
import { execFileSync } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { pythonWith } from './python-packages.mjs';

// MLlib imports numpy, so the peer in bench/ needs it.
const PACKAGES = ['pyspark==4.3.0', 'numpy==2.4.6'];

/** Installs Spark unless it is there, and returns the environment variables under which spark-submit is that one. */
export function installSpark() {
  const python = pythonWith('spark', PACKAGES);
  const findHome = 'import importlib.util; print(importlib.util.find_spec("pyspark").submodule_search_locations[0])';
  return {
    PATH: `${dirname(python)}${delimiter}${process.env.PATH}`,
    SPARK_HOME: execFileSync(python, ['-c', findHome], { encoding: 'utf8' }).trim(),
    PYSPARK_PYTHON: python,
    PYSPARK_DRIVER_PYTHON: python,
  };
}
