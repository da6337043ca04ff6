import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { cli, scratchFolder } from '../helpers.js';
import { eventually, executors, onSpark, outputOf, sparkEnv, startOnSpark, VERBOSE } from './helpers.js';

const scratch = scratchFolder();

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

const baskets = Array.from({ length: 6000 }, () =>
  Array.from({ length: 2 + random() * 9 }, () => `café ${Math.floor(300 * random() ** 4)}`),
);
const lines = scratch.write(baskets.map((items) => `${items.join(',')}\n`).join(''), 'baskets.txt');
const rows = baskets.flatMap((items, order) => items.map((item) => [random(), `${order},${item}\n`]));
const itemRows = scratch.write(
  ['order,item\n', ...rows.sort(([a], [b]) => a - b).map(([, row]) => row)].join(''),
  'rows.csv',
);
const COMMON = ['--min-count', '30', '--partitions', '5', '--format', 'jsonl'];
const LINES = [lines, '--separator', ',', ...COMMON];

function locally(args) {
  const output = outputOf(cli(args));
  expect(output.split('\n').length).toBeGreaterThan(100);
  return output;
}

test.each([
  ['SON', ['mine', ...LINES, '--algorithm', 'son']],
  ['PCY', ['mine', ...LINES, '--algorithm', 'pcy']],
  ['Apriori', ['mine', ...LINES, '--algorithm', 'apriori']],
  ['auto', ['mine', ...LINES]],
  ['rules', ['rules', ...LINES, '--confidence', '0.3']],
  ['an item a row', ['mine', itemRows, '--basket', 'order', '--items', 'item', ...COMMON]],
])('%s gives the bytes of a local run', (_, args) => {
  expect(outputOf(onSpark(args))).toBe(locally(args));
});

const orders = baskets.map((items) => items.join(','));

test.each([
  ['parquet', () => Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'items', data: orders, type: 'STRING' }] }))],
  ['xlsx', () => writeExcelFile(['items', ...orders].map((value) => [value])).toBuffer()],
  ['csv', () => Buffer.from(['items', ...orders].map((cell) => `"${cell}"\n`).join(''), 'latin1')],
])('the packages that read a .%s file are shipped', async (extension, contents) => {
  const file = scratch.write(await contents(), `orders.${extension}`);
  // Spark copies the worker to a temporary folder even here, out of reach of node_modules.
  const run = onSpark(['mine', file, '--items', 'items', ...COMMON, '--master', 'local[2]']);
  expect(outputOf(run)).toBe(locally(['mine', ...LINES]));
});

test('SON gives the same answer when an executor is killed in mid-stage', async () => {
  const args = ['mine', ...LINES, '--algorithm', 'son', '--partitions', '60'];
  const run = startOnSpark([...args, ...VERBOSE]);
  // The 60 tasks travel in 8 batches.
  await eventually(() => expect(run.stderr).toMatch(/Finished task .* \(\d+\/8\)/));
  process.kill(executors()[0].pid, 'SIGKILL');
  expect(await run.status, run.stderr).toBe(0);
  expect(run.stderr).toContain('Lost executor');
  expect(run.stdout).toBe(locally(args));
});

test("the benchmark's MLlib peer finds the same itemsets", () => {
  const itemsets = (text) =>
    text
      .split('\n')
      .map((line) =>
        line
          .match(/"[^"]*"|\S+/g)
          ?.sort()
          .join(' '),
      )
      .sort();
  const output = scratch.path();
  const peer = ['bench/peers/mllib_fpgrowth.py', lines, ',', '30', output, 'local[2]'];
  outputOf(spawnSync(sparkEnv.PYSPARK_PYTHON, peer, { env: sparkEnv, encoding: 'utf8' }));
  expect(itemsets(readFileSync(output, 'utf8'))).toEqual(itemsets(locally(['mine', ...LINES, '--format', 'fimi'])));
});
