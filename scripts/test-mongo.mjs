// Installs mongo-java-server into .cache/, starts it on loopback, and runs test/mongo against it. Needs Maven and a JDK.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

const POM = 'test/mongo/pom.xml';
const jars = resolve('.cache', `mongo-${createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 8)}`);
const installed = join(jars, 'installed');

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!existsSync(installed)) {
  const folders = [`-Dmaven.repo.local=${resolve('.cache/maven')}`, `-DoutputDirectory=${jars}`];
  const maven = spawnSync('mvn', ['-B', '-q', '-f', POM, ...folders, 'dependency:copy-dependencies'], {
    stdio: 'inherit',
  });
  if (maven.status !== 0) fail('Could not install mongo-java-server. These tests need Maven (mvn) on the PATH.');
  writeFileSync(installed, '');
}

// The server ends when its standard input closes, so it cannot outlive this script.
const server = spawn('java', ['-cp', join(jars, '*'), 'test/mongo/Server.java'], {
  stdio: ['pipe', 'pipe', 'inherit'],
});
server.on('error', () => fail('Could not run java. These tests need a JDK on the PATH.'));
const { value: port } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
if (!port) fail('mongo-java-server did not start.');

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/mongo/vitest.config.mjs'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, BASKETMILL_MONGO_PORT: port },
});
server.stdin.end();
process.exitCode = status ?? 1;
