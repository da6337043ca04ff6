import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LINES_TEXT } from '../spark/baskets.js';
import { descendants, executors } from '../spark/helpers.js';
import {
  EXECUTOR_KEY,
  expectRefusal,
  expectSameFile,
  proxyWith,
  put,
  scratch,
  startOnCluster,
  workers,
} from './helpers.js';
import { IDENTITIES } from './setup/s3.mjs';

const MINE = ['mine', await put('baskets.txt', LINES_TEXT), '--separator', ',', '--min-count', '30'];

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));

test("executors sign with their own keys, and the driver's are in no setting, log or page of Spark's", async () => {
  const events = scratch.path('events');
  mkdirSync(events);
  const conf = {
    'spark.basketmill.verbose': true,
    'spark.logConf': true,
    'spark.eventLog.enabled': true,
    'spark.eventLog.dir': events,
    'spark.eventLog.compress': false,
    // Spark would mask a key that it holds all the same.
    'spark.redaction.regex': 'match nothing',
  };
  const proxy = await proxyWith({ hold: `${EXECUTOR_KEY} PUT` });
  const texts = {};
  async function meanwhile(run) {
    await proxy.held(1, run);
    const [, port] = /'SparkUI' on port (\d+)/.exec(run.stderr);
    const applications = `http://127.0.0.1:${port}/api/v1/applications`;
    const [{ id }] = await (await fetch(applications)).json();
    texts.page = await (await fetch(`${applications}/${id}/environment`)).text();
    for (const { pid } of executors().flatMap((executor) => [executor, ...descendants(executor.pid)]))
      texts[pid] = readFileSync(`/proc/${pid}/environ`, 'utf8') + readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    await proxy.set({});
  }
  texts.log = (await expectSameFile(MINE, 'itemsets.csv', { conf, proxy, meanwhile })).stderr;
  texts.events = String(filesIn(events).map((file) => readFileSync(file, 'utf8')));
  const logs = workers
    .flatMap(({ folder }) => filesIn(join(folder, 'work')))
    .filter((file) => /std(err|out)$/.test(file));
  texts.executorLogs = String(logs.map((file) => readFileSync(file, 'utf8')));

  // A Hadoop setting that Spark adds, as it would the keys.
  for (const name of ['page', 'events']) expect(texts[name]).toContain('fs.s3a.downgrade.syncable.exceptions');
  expect(texts.log).toContain('spark.eventLog.dir');
  expect(texts.executorLogs).toContain('Running task');
  const { accessKey, secretKey } = IDENTITIES.driver;
  const leaks = Object.keys(texts).filter((name) => [accessKey, secretKey].some((key) => texts[name].includes(key)));
  expect(leaks).toEqual([]);
  const writers = (await proxy.requests()).filter(({ method, path }) => method === 'PUT' && path.includes('.blocks'));
  expect(new Set(writers.map((request) => request.accessKey))).toEqual(new Set([EXECUTOR_KEY]));
});

test.each([
  ['no credentials', { accessKey: '', secretKey: '' }, /On the executor .* needs AWS credentials .* a role\.$/m],
  ['no right to write', IDENTITIES.reader, /On the executor .* need the right s3:PutObject/],
])('executors with %s are named as the cause', (_, { accessKey, secretKey }, message) => {
  const conf = {
    'spark.executorEnv.AWS_ACCESS_KEY_ID': accessKey,
    'spark.executorEnv.AWS_SECRET_ACCESS_KEY': secretKey,
  };
  return expectRefusal(startOnCluster(MINE, { conf }), message);
});

test("a local master's executors have this machine's keys", async () => {
  await expectSameFile(MINE, 'itemsets.csv', { master: 'local[2]' });
});
