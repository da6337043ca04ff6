// Runs test/mongo with the mongod on the PATH, or else with conda-forge's, which micromamba installs into .cache/.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

const VERSION = '8.0.23';
const folder = resolve('.cache', `mongodb-${VERSION}`);
const installed = join(folder, 'bin', 'mongod');

function install() {
  rmSync(folder, { recursive: true, force: true });
  const from = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--quiet', '--prefix', folder, ...from, `mongodb=${VERSION}`];
  if (spawnSync('micromamba', args, { stdio: 'inherit' }).status === 0) return installed;
  console.error('Could not install MongoDB. These tests need mongod or micromamba on the PATH.');
  process.exit(1);
}

const mongod = ['mongod', installed].find((program) => spawnSync(program, ['--version']).status === 0) ?? install();
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/mongo/vitest.config.mjs'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, BASKETMILL_MONGOD: mongod },
});
process.exitCode = status ?? 1;
