import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../helpers.js';
import { onSpark, sparkEnv } from './helpers.js';

const scratch = scratchFolder();
const LOCAL = ['--master', 'local[1]'];
const wordCount = (flags, options = {}) =>
  onSpark(['run', resolve('jobs/word-count.mjs'), resolve('LICENSE'), ...flags], options);

function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd()).not.toContain('\n');
  expect([status, stdout]).toEqual([2, '']);
}

test.each([
  [['--master', 'localhost:7077'], /--master takes a Spark master URL/],
  [['--master', 'spark://localhost'], /--master takes a Spark master URL/],
  [['--master', 'local[0]'], /--master takes a Spark master URL/],
  [['--master', 'yarn', '--workers', '2'], /spark\.executor\.instances/],
  [['--conf', 'executor.memory=1g'], /begin with "spark\."/],
  [['--conf', 'spark.submit.deployMode=cluster'], /client mode/],
  [['--conf', 'spark.basketmill.startTimeout=soon'], /takes a number of seconds/],
  [[...LOCAL, '--conf', 'spark.driver.memory=100m'], /Spark did not start: .*memory/],
  [[...LOCAL, '--conf', 'spark.basketmill.node=/no/node'], /cannot find \/no\/node\. Install Node/],
  [['--conf', 'spark.executor.memory=64g', '--conf', 'spark.basketmill.startTimeout=15'], /ran no task within 15 s/],
])('%j is refused', (flags, message) => expectRefusal(wordCount(flags), message));

test.each([
  ['spark-submit', { PATH: scratch.folder, SPARK_HOME: '' }, /pip install pyspark/],
  ['Java', { JAVA_HOME: scratch.folder }, /Install Java 17/],
  ['Python', { PYSPARK_DRIVER_PYTHON: scratch.path('python') }, /cannot start Python/],
  ["the executors' Python", { PYSPARK_PYTHON: scratch.path('python') }, /cannot start Python/],
])('a run without %s says what to install', (_, env, message) => {
  expectRefusal(wordCount(LOCAL, { env: { ...sparkEnv, ...env } }), message);
});

test('an old Node on an executor is named', () => {
  const node = scratch.write('#!/bin/sh\necho v18.20.4\n');
  chmodSync(node, 0o755);
  expectRefusal(wordCount([...LOCAL, '--conf', `spark.basketmill.node=${node}`]), /is v18\.20\.4\. Install Node 20/);
});

test('a master that is not running is named', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  expectRefusal(wordCount(['--master', `spark://127.0.0.1:${port}`]), /Cannot reach the Spark master .*ECONNREFUSED/);
});

test('a job that cannot be bundled names the import', () => {
  const source = `export const load = () => import('./absent.mjs');
    export default (context) => context.parallelize([1]).mapPartitions(load).collect();`;
  expectRefusal(onSpark(['run', scratch.write(source, 'job.mjs'), ...LOCAL]), /Cannot bundle .*line 1.*absent\.mjs/);
});

// An executor has another working folder than the command, so this path stands for a disk that is not shared.
const UNSHARED = '/proc/self/cwd';
const onLinux = test.runIf(process.platform === 'linux');

onLinux('a work folder that the executors do not see is refused', () => {
  const run = wordCount(['--work-dir', `${UNSHARED}/work`], { cwd: scratch.folder });
  expectRefusal(run, /does not see .* Give --work-dir a bucket, .* or a folder that every node mounts/);
});

onLinux('an input that the executors do not see is refused', () => {
  scratch.write('some words\n', 'words.txt');
  const run = onSpark(['run', resolve('jobs/word-count.mjs'), `${UNSHARED}/words.txt`], { cwd: scratch.folder });
  expectRefusal(run, /cannot find .*words\.txt.* storage that not every node sees/);
});
