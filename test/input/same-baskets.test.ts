// Every format and layout gives the same baskets, in any order of rows and at any partition count.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { createContext, mine } from '../../src/index.js';
import { hashItems } from '../../src/wasm/read/baskets/scanner.js';
import { scratchFolder } from '../helpers.js';
import { frequentItemsets } from '../oracle.js';
import { WRITERS, zip, zstd } from './stored-files.js';

const { write } = scratchFolder();
const context = await createContext({ workers: 2 });
afterAll(() => context.close());
const numRuns = Number(process.env.PROPERTY_RUNS ?? 12);

const canonical = (baskets) => baskets.map((basket) => JSON.stringify([...new Set(basket)].sort())).sort();

async function basketsOf(input, options, partitions) {
  context.resources.partitions = partitions;
  return canonical(await (await context.baskets(input, options)).collect());
}

/** Pairs of keys of one length and one hash, found as birthdays are. */
function collidingKeys(keyOf) {
  const keys = Array.from({ length: 400_000 }, (_, number) => keyOf(number));
  const byHash = new Map();
  return hashItems(keys).flatMap((hash, index) => {
    const twin = byHash.get(hash);
    byHash.set(hash, keys[index]);
    return twin === undefined ? [] : [twin, keys[index]];
  });
}

const scrambled = (number) => Math.imul(number, 0x9e3779b1) >>> 0;
const KEYS = {
  'short text': collidingKeys((number) => scrambled(number).toString(16).padStart(8, 'x')),
  'long text': collidingKeys((number) => `order-${scrambled(number).toString(16).padStart(30, '0')}`),
  integers: collidingKeys((number) => `${10 ** 12 + scrambled(number)}`).map(BigInt),
};

/** Each item, and other spellings of it. */
const SPELLINGS = [
  ['tea', ' tea', 'tea\t'],
  ['Tea'],
  ['7', ' 7 '],
  ['007'],
  ['café', 'cafe\u0301', '\u00a0café'],
  ['a, "b"'],
  ['😀'],
  ['back\\slash'],
  ['x'.repeat(40)],
  ['null'],
];
const spelledItem = fc
  .constantFrom(...SPELLINGS)
  .chain((all) => fc.tuple(fc.constant(all[0]), fc.constantFrom(...all)));
const spelledBaskets = fc.array(fc.array(spelledItem, { maxLength: 6 }), { minLength: 1, maxLength: 12, size: 'max' });
const cutting = fc.record({
  partitions: fc.integer({ min: 1, max: 9 }),
  blockRows: fc.integer({ min: 1, max: 20 }),
  seed: fc.nat(),
});
const cleanOf = (baskets) => canonical(baskets.map((basket) => basket.map(([item]) => item)));
const shuffled = (rows, seed) =>
  fc.sample(fc.shuffledSubarray(rows, { minLength: rows.length }), { seed, numRuns: 1 })[0];
const columnsOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));

test.each(Object.entries(KEYS))('an item a row, with keys of %s whose hashes collide', async (_, keys) => {
  expect(keys.length).toBeGreaterThanOrEqual(12);
  const property = fc.asyncProperty(
    spelledBaskets,
    cutting,
    fc.boolean(),
    async (baskets, { partitions, blockRows, seed }, isGrouped) => {
      // A row without an item makes its basket exist, and one without a key belongs to none.
      const grouped = baskets.flatMap((basket, id) => [
        ...basket.map(([, spelled]) => ({ key: keys[id], item: spelled })),
        { key: keys[id], item: null },
      ]);
      grouped.push({ key: null, item: 'stray' });
      const rows = isGrouped ? grouped : shuffled(grouped, seed);
      const options = { basket: 'key', items: 'item' };
      const fileOf = (ending, some) => write(WRITERS[ending](columnsOf(some), blockRows), `rows.${ending}`);
      for (const ending of Object.keys(WRITERS))
        expect(await basketsOf(fileOf(ending, rows), options, partitions), ending).toEqual(cleanOf(baskets));
      // One basket's rows may lie in files of different formats.
      const mixed = ['csv', 'parquet', 'jsonl', 'feather'].flatMap((ending, index) => {
        const own = rows.filter((_, row) => row % 4 === index);
        return own.length > 0 ? [fileOf(ending, own)] : [];
      });
      expect(await basketsOf(mixed, options, partitions)).toEqual(cleanOf(baskets));
    },
  );
  await fc.assert(property, { seed: 1, numRuns });
});

const LAYOUTS = {
  'a list column': (baskets) => [{ id: baskets.map((_, id) => `${id}`), items: baskets }, { items: 'items' }],
  'a list in a cell': (baskets) => [
    { id: baskets.map((_, id) => `${id}`), items: baskets.map((basket) => basket.join('|')) },
    { items: 'items', split: '|' },
  ],
  'a list a row, under two key columns': (baskets) => {
    const halves = baskets.flatMap((basket, id) =>
      [basket.slice(0, 2), basket.slice(2)].map((half) => ({ a: `${id % 2}`, b: `${id >> 1}`, items: half.join('|') })),
    );
    return [columnsOf(halves.reverse()), { basket: 'a,b', items: 'items', split: '|' }];
  },
  'an item a cell': (baskets) => {
    const cells = Array.from({ length: 6 }, (_, column) => [
      `item${column}`,
      baskets.map((basket) => basket[column] ?? ''),
    ]);
    return [
      { id: baskets.map((_, id) => `${id}`), ...Object.fromEntries(cells) },
      { header: true, ignore: 'id' },
    ];
  },
  'one-hot': (baskets) => {
    const has = (all) => baskets.map((basket) => basket.some((item) => all.includes(item)));
    // Names that differ only in case are one column in the formats that have fields.
    const columns = SPELLINGS.map((all) => [all[0], has(all)]).filter(([item]) => item !== 'Tea');
    return [Object.fromEntries(columns), { oneHot: true }];
  },
};

test.each(Object.entries(LAYOUTS))('%s', async (layout, lay) => {
  const property = fc.asyncProperty(spelledBaskets, cutting, async (all, { partitions, blockRows }) => {
    const baskets = layout === 'one-hot' ? all.map((basket) => basket.filter(([item]) => item !== 'Tea')) : all;
    const [columns, options] = lay(baskets.map((basket) => basket.map(([, spelled]) => spelled)));
    for (const [ending, writer] of Object.entries(WRITERS)) {
      const file = write(writer(columns, blockRows), `baskets.${ending}`);
      // An item "null" that a row has twice would be taken for padding.
      const dialect = { verbatim: true, separator: ending === 'csv' ? ',' : undefined };
      expect(await basketsOf(file, { ...options, ...dialect }, partitions), ending).toEqual(cleanOf(baskets));
    }
  });
  await fc.assert(property, { seed: 2, numRuns });
});

test('lines, arrays, ARFF, SPMF, workbooks and compressed files', async () => {
  const numbers = fc.array(fc.uniqueArray(fc.nat(9), { minLength: 1 }), { minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(numbers, cutting, async (ids, { partitions }) => {
    const baskets = ids.map((basket) => basket.map((id) => `item${id}`));
    const declared = (line) => Array.from({ length: 10 }, (_, id) => line(id)).join('\n');
    const lines = baskets.map((basket) => basket.join(' ')).join('\n');
    const sparse = ids.map((basket) => `{${basket.map((id) => `${id} 1`).join(',')}}`).join('\n');
    const inputs = [
      baskets,
      ...[lines, gzipSync(lines), zstd(lines), zip({ 'a.dat': lines })].map((contents) => write(contents)),
      write(gzipSync(WRITERS.parquet({ baskets }))),
      write(`@relation r\n${declared((id) => `@attribute item${id} {0,1}`)}\n@data\n${sparse}`),
      write(`${declared((id) => `@ITEM=${id}=item${id}`)}\n${ids.map((basket) => basket.join(' ')).join('\n')}`),
    ];
    for (const input of inputs) expect(await basketsOf(input, {}, partitions)).toEqual(canonical(baskets));
    const workbook = write(await writeExcelFile(baskets).toBuffer(), 'baskets.xlsx');
    expect(await basketsOf(workbook, { header: false }, partitions)).toEqual(canonical(baskets));
  });
  await fc.assert(property, { seed: 3, numRuns });
});

test.each(Object.keys(WRITERS))('%s takes every flag of clean-up alike', async (ending) => {
  const rows = [
    ['1', 'Green TEA', 'north'],
    ['2', 'The Crème', ' north '],
    ['1', 'colour', 'north'],
    ['3', 'jam', 'south'],
    ['4', '\\N', 'north'],
    ['2', 'tea', 'north'],
    ['5', 'late', 'north'],
    ['6', 'later', 'north'],
  ].map(([order, note, region]) => ({ order, note, region }));
  const file = write(WRITERS[ending](columnsOf(rows), 3), `rows.${ending}`);
  const side = (columns) => write(WRITERS[ending](columns));
  const cleaning = {
    items: 'note',
    tokenize: 'words',
    lowercase: true,
    stopwords: 'en',
    aliases: write('colour,color\n'),
    where: { region: 'north' },
  };
  expect(await basketsOf(file, { ...cleaning, limit: 3 }, 2)).toEqual(
    canonical([['green', 'tea'], ['crème'], ['color']]),
  );
  const joined = {
    basket: 'order',
    join: side({ order: [1n, 2n, 3n, 6n], paid: [true, true, true, false] }),
    joinWhere: { paid: 'true' },
  };
  expect(await basketsOf(file, { ...cleaning, ...joined, names: side({ id: ['TEA'], name: ['Assam'] }) }, 3)).toEqual(
    canonical([
      ['green', 'Assam', 'color'],
      ['crème', 'Assam'],
    ]),
  );
});

test.each(['csv', 'parquet', 'jsonl'])(
  '%s with more different items and keys than a small budget can number at once',
  async (ending) => {
    const keyOf = (row) => `é${(row * 7919) % 30_011}`;
    const rows = Array.from({ length: 120_000 }, (_, row) => ({
      key: keyOf(row),
      item: row % 3 ? `rare é ${row}` : `often${row % 4}`,
    }));
    const baskets = new Map(rows.map(({ key }) => [key, []]));
    for (const { key, item } of rows) baskets.get(key).push(item);
    const options = { minCount: 50, memory: '16M', workers: 1 };
    const expected = frequentItemsets([...baskets.values()], 50);
    expect(
      (await mine(write(WRITERS[ending](columnsOf(rows))), { ...options, basket: 'key', items: 'item' })).itemsets,
    ).toEqual(expected);
    expect(
      (await mine(write(WRITERS[ending]({ items: [...baskets.values()] })), { ...options, items: 'items' })).itemsets,
    ).toEqual(expected);
  },
);
