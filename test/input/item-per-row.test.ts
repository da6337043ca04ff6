// An item a row: keys of every kind, and each form in which rows cross the shuffle.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { listBaskets, mine } from '../../src/index.js';
import { indexes } from '../../src/model/arrays.js';
import { Random } from '../../src/model/random.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { lines, savedFiles } from './saved-files.js';

const { save } = savedFiles();
const BY_ORDER = { basket: 'order', items: 'product', workers: 2 };

const asCsv = (rows) => save(`order,product\n${lines(rows)}`);
function asParquet(rows, type, encoding) {
  const columnData = [
    { name: 'order', data: rows.map(([key]) => key), type, encoding },
    { name: 'product', data: rows.map(([, item]) => item), type: 'STRING' },
  ];
  return save(Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 8 })), 'parquet');
}

const spelled = (baskets) => baskets.map(([key, items]) => `${key}: ${[...items].sort()}`).sort();
async function expectGrouped(input, rows, options = {}) {
  const expected = new Map();
  for (const [key, item] of rows) expected.set(`${key}`, (expected.get(`${key}`) ?? new Set()).add(item));
  const { baskets } = await listBaskets(input, { ...BY_ORDER, ...options });
  expect(spelled(baskets.map(({ key, items }) => [key.order, items]))).toEqual(spelled([...expected]));
}

/** Round every length in bytes and in digits. */
const EDGES = [...indexes(64).map((bits) => 2n ** BigInt(bits)), ...indexes(19).map((zeros) => 10n ** BigInt(zeros))]
  .flatMap((edge) => [edge - 1n, edge])
  .filter((key) => key < 2n ** 63n);

describe.each(['PLAIN', 'RLE_DICTIONARY'])('integer keys in the encoding %s', (encoding) => {
  test.each([
    ['INT64', [...EDGES, -1n, -(2n ** 63n)]],
    ['INT32', [...EDGES.filter((key) => key < 2n ** 31n).map(Number), -7]],
    ['DOUBLE', [...EDGES.filter((key) => key < 2n ** 53n).map(Number), -7, 0.5]],
  ])('of %s are those that a text file spells', async (type, keys) => {
    const [stored, written] = ['stored', 'written'].map((item) => keys.map((key) => [key, item]));
    const files = [asParquet([...stored, [null, 'lost']], type, encoding), asCsv(written)];
    await expectGrouped(files, [...stored, ...written], { partitions: 3 });
  });

  test('obey conditions, limits and joins', async () => {
    const rows = indexes(60).map((row) => [BigInt(row % 20), `p${row % 7}`]);
    const file = asParquet(rows, 'INT64', encoding);
    const only = (...keys) => rows.filter(([key]) => keys.includes(Number(key)));
    await expectGrouped(file, only(3, 11), { where: { order: ['3', '11'] } });
    await expectGrouped(file, only(0, 1, 2), { limit: 3 });
    await expectGrouped(file, only(4, 19), { join: save('order,shop\n4,a\n 19,a\n05,a\n77,a\n') });
    await expectGrouped(file, only(...indexes(19)), { missing: ['19'] });
  });
});

test('only the plain spelling of a number is that number', async () => {
  const near = ['7', '07', '+7', '-7', '7e0', '0', '00', '7/', '7:', '1234567:9', '12345678901x'];
  const large = [2n ** 63n - 1n, 2n ** 63n, 2n ** 63n + 7n, 10n ** 19n - 1n, 2n ** 64n + 7n];
  const rows = [...near, ...large].map((key, row) => [key, `p${row}`]);
  const padded = [' 7 ', '\u00a07'].map((key, row) => [key, `padded${row}`]);
  await expectGrouped(asCsv([...rows, ...padded]), [...rows, ...padded.map(([, item]) => [7, item])]);
});

test('baskets and keys of any length stay whole', async () => {
  const keys = indexes(70).map((size) => (size % 2 ? size : 'k'.repeat(220 + size)));
  const rows = keys.flatMap((key, size) => indexes(size + 1).map((item) => [key, `p${item}`]));
  await expectGrouped(asCsv(rows), rows);
});

test.each([
  ['side by side', 50, (row) => row >> 2],
  ['far apart', 50, (row) => row % 40_000],
  ['side by side', 70_000, (row) => row >> 2],
  ['far apart', 70_000, (row) => row % 40_000],
])('many rows, %s, of %i items give the itemsets of their baskets', async (_, items, basketOf) => {
  const random = new Random(items, 0);
  const baskets = indexes(40_000).map(() => []);
  const rows = indexes(160_000).map((row) => {
    // The last items come late, so the list of them grows while a task runs.
    const item = row % 2 ? random.between(0, 9 + (row >> 14)) : (row >> 1) % items;
    const basket = basketOf(row);
    baskets[basket].push(`p${item}`);
    return [basket % 3 ? basket : `k${basket}`, `p${item}`];
  });
  const [file, options] = [asCsv(rows), { minCount: 2, maxSize: 2 }];
  const expected = JSON.stringify((await mine(save(lines(baskets)), options)).itemsets);
  for (const partitions of [1, 3]) {
    const { itemsets, summary } = await mine(file, { ...BY_ORDER, ...options, partitions });
    expect([JSON.stringify(itemsets) === expected, summary.baskets]).toEqual([true, baskets.length]);
  }
});

test.each(indexes(32))("Parquet's packed numbers of %i bits are read, and checked", (width) => {
  using kernel = Kernel.acquire();
  const random = new Random(width, 0);
  const numbers = indexes(21).map(() => Math.floor(random.uniform() * 2 ** width));
  const packed = numbers.reduceRight((bits, number) => (bits << BigInt(width)) | BigInt(number), 0n);
  const bytes = indexes(3 * width).map((byte) => Number((packed >> BigInt(8 * byte)) & 0xffn));
  const start = kernel.put(Uint8Array.of((3 << 1) | 1, ...bytes));
  const output = kernel.call.allocate(4 * 32);
  const read = (limit) => kernel.call.readHybrid(start, start + 1 + bytes.length, width, 21, limit, output);
  expect([read(Math.max(...numbers)), read(Math.max(...numbers) + 1)]).toEqual([0, 1]);
  expect([...kernel.uints(output, 21)]).toEqual(numbers);
});
