// Runs test/mongo with the mongod on the PATH, or else with conda-forge's.
import { spawnSync } from 'node:child_process';
import { findProgram } from './conda-program.mjs';

const mongod = findProgram('mongodb', '8.0.23', 'mongod');
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/mongo/vitest.config.mjs'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, BASKETMILL_MONGOD: mongod },
});
process.exitCode = status ?? 1;
