import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { arrow, parquet, zip, zstd } from '../input/stored-files.js';
import { baskets, ITEM_ROWS_TEXT, LINES_TEXT } from '../spark/baskets.js';
import { expectSameFile, locally, outputUrl, printed, put, scratch, startOnCluster, takeOutput } from './helpers.js';

const [lines, itemRows] = [await put('baskets.txt', LINES_TEXT), await put('rows.csv', ITEM_ROWS_TEXT)];
const LINES = [lines, '--separator', ',', '--partitions', '3'];
const ROWS = [itemRows, '--basket', 'order', '--items', 'item', '--partitions', '3'];
const RULES = ['--min-count', '30', '--confidence', '0.3'];

/** Puts in the bucket what a local run writes to the file that `flag` names. */
function madeLocally(args, flag, name) {
  locally([...args, flag, scratch.path(name)]);
  return put(name, readFileSync(scratch.path(name)));
}

const itemsets = await madeLocally(['mine', ...LINES, '--min-count', '30'], '--save', 'itemsets.jsonl');
const rules = await madeLocally(['rules', ...LINES, ...RULES], '--save', 'rules.jsonl');
const WORDS = ['chocolate', 'marmalade', 'sunflower oil', 'orange juice', 'wholemeal bread'];
const misspelt = await put('misspelt.txt', `${`${WORDS}\n`.repeat(200)}${WORDS.map((word) => word.slice(0, -1))}\n`);

test.each([
  ['count', ['count', ...LINES, '--itemsets', itemsets], 'counts.csv'],
  ['recommend', ['recommend', rules, '--baskets', ...ROWS], 'suggested.csv'],
  ['evaluate', ['evaluate', ...LINES, ...RULES, '--folds', '2'], 'evaluation.json'],
  ['baskets', ['baskets', ...ROWS], 'baskets.parquet'],
  ['aliases', ['aliases', misspelt, '--separator', ',', '--min-count', '100'], 'aliases.csv'],
  ['generate', ['generate', 'T10I4D20K', '--seed', '7'], 'synthetic.txt'],
  ['rules of saved itemsets', ['rules', itemsets, '--confidence', '0.3'], 'rules.csv'],
])('%s writes the bytes of a local run', (_, args, name) => expectSameFile(args, name));

test('inspect finds what it finds on disk', async () => {
  const args = ['inspect', ...ROWS, '--format', 'jsonl'];
  const found = (await printed(startOnCluster(args))).replaceAll(itemRows, scratch.path('rows.csv'));
  expect(found).toBe(locally(args));
});

test('saved rules and a report go to the bucket', async () => {
  const files = ['--save', outputUrl('saved.jsonl'), '--report', outputUrl('report.html')];
  await printed(startOnCluster(['rules', ...LINES, ...RULES, ...files]));
  const [saved, report] = [await takeOutput('saved.jsonl'), await takeOutput('report.html')];
  const suggestions = (file) => locally(['recommend', file, '--baskets', ...ROWS]);
  expect(suggestions(scratch.write(saved, 'saved.jsonl'))).toBe(suggestions(rules));
  expect(String(report)).toMatch(/^<!doctype html>.*<\/html>\s*$/is);
});

test('every kind of file is read, from the bucket and from this machine', async () => {
  const asCsv = (items) => ['items', ...items].map((cell) => `"${cell}"\n`).join('');
  const writers = Object.entries({
    csv: asCsv,
    'csv.gz': (items) => gzipSync(asCsv(items)),
    'csv.zst': (items) => zstd(asCsv(items)),
    zip: (items) => zip({ 'orders.csv': asCsv(items) }),
    'utf16.csv': (items) => Buffer.from(`\ufeff${asCsv(items)}`, 'utf16le'),
    'latin1.csv': (items) => Buffer.from(asCsv(items), 'latin1'),
    xlsx: (items) => writeExcelFile(['items', ...items].map((value) => [value])).toBuffer(),
    parquet: (items) => parquet({ items }, { rowGroupSize: 100 }),
    feather: (items) => arrow({ items }, 'file', 100),
  });
  const places = [put, (name, contents) => scratch.write(contents, name)];
  const files = [];
  for (const place of places) {
    for (const [ending, write] of writers) {
      const share = baskets.filter((_, order) => order % (places.length * writers.length) === files.length);
      files.push(await place(`part-${files.length}.${ending}`, await write(share.map(String))));
    }
  }
  const run = startOnCluster(['mine', ...files, '--items', 'items', '--min-count', '30']);
  expect(await printed(run)).toBe(locally(['mine', ...LINES, '--min-count', '30']));
});

test('a pipe is read, with side files from the bucket and from this machine', async () => {
  const table = (header, rowOf, length) => [header, ...Array.from({ length }, (_, row) => rowOf(row))].join('\n');
  const shops = table('order,shop', (order) => `${order},${order % 3 ? 'north' : 'south'}`, baskets.length);
  const args = [
    ...['mine', '-', ...ROWS.slice(1), '--min-count', '100', '--max-size', '3'],
    ...['--join', scratch.write(gzipSync(shops), 'shops.csv.gz'), '--join-where', 'shop=north'],
    ...['--aliases', await put('spellings.csv', 'café 2,café 1\n')],
    ...['--names', scratch.write('item,name\ncafé 0,espresso\n', 'names.csv')],
    ...['--hierarchy', await put('groups.csv', 'item,group\ncafé 3,decaf\ncafé 4,decaf\n')],
  ];
  const run = startOnCluster(args);
  run.child.stdin.end(ITEM_ROWS_TEXT);
  const expected = locally(args, { input: ITEM_ROWS_TEXT });
  expect(expected).toMatch(/espresso.*decaf/s);
  expect(await printed(run)).toBe(expected);
});
