import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { cli, scratchFolder } from '../helpers.js';
import { arrow, parquet, zip, zstd } from '../input/stored-files.js';
import { asCsv, drawRows } from '../sequences/naive.js';
import { baskets, ITEM_ROWS_TEXT, LINES_TEXT } from './baskets.js';
import { eventually, executors, master, onSpark, outputOf, sparkEnv, startOnSpark, VERBOSE } from './helpers.js';

const scratch = scratchFolder();

const lines = scratch.write(LINES_TEXT, 'baskets.txt');
const itemRows = scratch.write(ITEM_ROWS_TEXT, 'rows.csv');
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

test('itemsets and rules are counted as in a local run', () => {
  const [itemsets, rules] = [scratch.path('counted.fimi'), scratch.path('counted.csv')];
  outputOf(cli(['mine', lines, '--separator', ',', '--min-count', '30', '--output', itemsets]));
  outputOf(cli(['rules', lines, '--separator', ',', '--min-count', '30', '--confidence', '0.3', '--output', rules]));
  for (const args of [
    ['count', lines, '--separator', ',', '--partitions', '5', '--itemsets', itemsets],
    ['count', itemRows, '--basket', 'order', '--items', 'item', '--rules', rules, '--format', 'csv'],
  ])
    expect(outputOf(onSpark(args))).toBe(locally(args));
});

test('groups, comparisons and values give the bytes of a local run', () => {
  const sales = baskets.flatMap((items, order) =>
    items.map((item, at) => `${order},${item},${order % 3 ? 'large' : `shop ${order % 5}`},${at - 1}.25\n`),
  );
  const table = [scratch.write(`order,item,shop,price\n${sales.join('')}`), '--basket', 'order', '--items', 'item'];
  for (const args of [
    ['rules', ...table, '--by', 'shop', '--confidence', '0.3', ...COMMON],
    ['compare', ...table, '--by', 'shop', '--value', 'price', '--prune-redundant', ...COMMON],
  ])
    expect(outputOf(onSpark(args))).toBe(locally(args));
});

test('sequences and their rules give the bytes of a local run, whether or not a task holds them all', () => {
  const events = scratch.write(asCsv(drawRows({ seed: 1, sequences: 14_000, items: 40, longest: 30, times: 50 })));
  const table = ['sequences', events, '--sequence', 'who', '--time', 'when', '--items', 'what', '--support', '3%'];
  for (const flags of ['--max-size 3 --format csv', '--max-gap 9 --confidence 0.1 --memory 16M --format jsonl']) {
    const args = [...table, ...flags.split(' ')];
    expect(outputOf(onSpark(args))).toBe(locally(args));
  }
});

test('evaluate, and recommend for many baskets, give the bytes of a local run', () => {
  const saved = scratch.path('rules.jsonl');
  outputOf(cli(['rules', lines, '--separator', ',', '--min-count', '30', '--confidence', '0.3', '--save', saved]));
  for (const args of [
    ['evaluate', ...LINES, '--confidence', '0.3', '--folds', '2'],
    ['recommend', saved, '--baskets', itemRows, '--basket', 'order', '--items', 'item', '--format', 'csv'],
  ])
    expect(outputOf(onSpark(args))).toBe(outputOf(cli(args)));
});

test('other baskets and a table of rules are evaluated as in a local run', () => {
  const table = scratch.path('rules.csv');
  outputOf(cli(['rules', ...LINES, '--confidence', '0.3', '--output', table]));
  for (const args of [
    ['evaluate', ...LINES, '--confidence', '0.3', '--test', lines],
    ['evaluate', itemRows, '--basket', 'order', '--items', 'item', '--rules', table],
  ])
    expect(outputOf(onSpark(args))).toBe(outputOf(cli(args)));
});

const orders = baskets.map((items) => items.join(','));

test('the packages that read each format are shipped', async () => {
  const asCsv = (items) => ['items', ...items].map((cell) => `"${cell}"\n`).join('');
  const writers = [
    (items) => parquet({ items }),
    (items) => arrow({ items }, 'file'),
    (items) => writeExcelFile(['items', ...items].map((value) => [value])).toBuffer(),
    (items) => Buffer.from(asCsv(items), 'latin1'),
    (items) => zstd(asCsv(items)),
    (items) => zip({ 'orders.csv': asCsv(items) }),
  ];
  const files = [];
  for (const [part, write] of writers.entries())
    files.push(scratch.write(await write(orders.filter((_, order) => order % writers.length === part))));
  // Spark copies the worker to a temporary folder even here, out of reach of node_modules.
  const run = onSpark(['mine', ...files, '--items', 'items', ...COMMON, '--master', 'local[2]']);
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

test('prepared baskets answer one call after another, also after one is aborted', () => {
  const program = scratch.write(
    `import { listBaskets, mine, prepare } from '${pathToFileURL('dist/index.js')}';
    const [path, master] = process.argv.slice(2);
    const shop = await prepare(path, { basket: 'order', items: 'item', master });
    const stop = new AbortController();
    await mine(shop, { minCount: 20, signal: stop.signal, onProgress: () => stop.abort() }).catch(() => {});
    for (const options of [{ minCount: 30 }, { minCount: 60 }, { minCount: 40, algorithm: 'pcy', partitions: 3 }])
      console.log(JSON.stringify((await mine(shop, options)).itemsets));
    console.log(JSON.stringify((await listBaskets(shop)).baskets));
    await shop.close();`,
    'prepared.mjs',
  );
  const run = (...args) =>
    outputOf(spawnSync(process.execPath, [program, itemRows, ...args], { env: sparkEnv, encoding: 'utf8' }));
  expect(run(master)).toBe(run());
});
