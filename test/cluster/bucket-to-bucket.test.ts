import { describe, expect, test } from 'vitest';
import { ITEM_ROWS_TEXT, LINES_TEXT } from '../spark/baskets.js';
import { executors } from '../spark/helpers.js';
import { EXECUTOR_KEY, expectSameFile, locally, printed, proxyWith, put, startOnCluster } from './helpers.js';
import { FAULTS } from './setup/proxy.mjs';

const [lines, itemRows] = [await put('baskets.txt', LINES_TEXT), await put('rows.csv', ITEM_ROWS_TEXT)];
const COMMON = ['--min-count', '30', '--partitions', '5', '--explain'];
const LINES = [lines, '--separator', ',', ...COMMON];

const writes = (args) => (options) => expectSameFile(args, 'result.jsonl', options);

async function runsJob({ meanwhile, ...options } = {}) {
  const args = ['run', 'test/cluster/jobs/companions.mjs', lines, '1000', '--partitions', '3', '--explain'];
  const run = startOnCluster(args, options);
  await meanwhile?.(run);
  expect(await printed(run)).toBe(locally(args));
  return run;
}

/** Each executor has one slot, so when two uploads wait both are in a task. One task may have many reads under way. */
const ONE_AS_IT_WRITES = { hold: `${EXECUTOR_KEY} PUT .*blocks`, held: 2, killed: 1 };
const BOTH_AS_ONE_READS = { hold: `${EXECUTOR_KEY} GET .*blocks`, held: 1, killed: 2 };

describe.each([
  ['SON', writes(['mine', ...LINES, '--algorithm', 'son', '--keep-partitions']), ONE_AS_IT_WRITES],
  ['PCY', writes(['mine', ...LINES, '--algorithm', 'pcy']), BOTH_AS_ONE_READS],
  ['auto', writes(['mine', ...LINES]), ONE_AS_IT_WRITES],
  ['rules', writes(['rules', ...LINES, '--confidence', '0.3']), ONE_AS_IT_WRITES],
  ['an item a row', writes(['mine', itemRows, '--basket', 'order', '--items', 'item', ...COMMON]), BOTH_AS_ONE_READS],
  ["a user's job", runsJob, BOTH_AS_ONE_READS],
])('%s gives the bytes of a local run', (_, expectSame, { hold, held, killed }) => {
  test('from a bucket', async () => {
    expect((await expectSame()).stderr).not.toMatch(/attempts? lost|Warning/);
  });

  test('when executors are killed in mid-stage, behind a proxy that drops connections and answers 503', async () => {
    const unreliable = { faults: FAULTS, every: 2 };
    const proxy = await proxyWith({ ...unreliable, hold });
    async function meanwhile(run) {
      await proxy.held(held, run);
      for (const { pid } of executors().slice(0, killed)) process.kill(pid, 'SIGKILL');
      await proxy.set(unreliable);
    }
    expect((await expectSame({ proxy, meanwhile })).stderr).toMatch(/attempts? lost/);
    expect((await proxy.requests()).map(({ fault }) => fault)).toEqual(expect.arrayContaining(FAULTS));
  });
});
