import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext, inspect, mine, rules } from '../../src/index.js';
import { ALGORITHM_NAMES } from '../../src/model/options/choices.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asLines, expectedItemsets, expectedRules, ruleName, skewedBaskets } from '../oracle.js';

const { write } = scratchFolder();
const numRuns = Number(process.env.PROPERTY_RUNS ?? 30);

// One group has the name of an item, one item has two groups, one has no aisle, and "salt" is not listed.
const TREE = [
  ['tea', 'hot', 'drink'],
  ['cocoa', 'hot', 'drink'],
  ['cocoa', 'sweet', 'food'],
  ['jam', 'sweet', 'food'],
  ['bun', 'bun', 'food'],
  ['soda', '', 'drink'],
];
const COLUMNS = ['product', 'aisle', 'floor'];
const hierarchy = write(asLines([COLUMNS, ...TREE], ','), 'tree.csv');

function oracleFor(levels) {
  const chains = TREE.map((row) => [
    row[0],
    row.flatMap((cell, at) => (cell && levels.includes(COLUMNS[at]) ? [at ? `${COLUMNS[at]}=${cell}` : cell] : [])),
  ]);
  const standsFor = (item) => [
    ...(levels.includes('product') ? [item] : []),
    ...chains.flatMap(([first, chain]) => (first === item ? chain : [])),
  ];
  return {
    widen: (basket) => [...new Set(basket.flatMap(standsFor))],
    isAllowed: (items) => chains.every(([, chain]) => chain.filter((item) => items.includes(item)).length < 2),
  };
}

const item = fc.constantFrom('tea', 'cocoa', 'jam', 'bun', 'soda', 'salt');
const someBaskets = fc.array(fc.array(item, { maxLength: 4 }), { minLength: 1, maxLength: 25, size: 'max' });
const someLevels = fc.oneof(fc.constant(COLUMNS), fc.subarray(COLUMNS, { minLength: 1 }));
const someFilter = fc.constantFrom(
  ...[{}, {}, { closed: true }, { maximal: true }, { maxSize: 2 }, { top: 9 }, { containing: ['aisle=hot'] }],
  ...[{ containing: ['tea', 'floor=drink'] }, { containing: ['jam'], closed: true }],
);

test.each(ALGORITHM_NAMES.filter((name) => name !== 'sample'))('%s agrees with brute force', async (algorithm) => {
  const minCount = fc.integer({ min: 1, max: 4 });
  await fc.assert(
    fc.asyncProperty(someBaskets, someLevels, someFilter, minCount, async (baskets, levels, filter, minCount) => {
      const { widen, isAllowed } = oracleFor(levels);
      const { itemsets } = await mine(baskets, { minCount, hierarchy, levels, algorithm, workers: 1, ...filter });
      expect(itemsets).toEqual(expectedItemsets(baskets.map(widen), { minCount, isAllowed, ...filter }));
    }),
    {
      seed: ALGORITHM_NAMES.indexOf(algorithm),
      numRuns: algorithm === 'auto' ? 2 * numRuns : numRuns / 6,
      endOnFailure: true,
    },
  );
});

test('rules agree with brute force', async () => {
  await fc.assert(
    fc.asyncProperty(someBaskets, someLevels, someFilter, async (baskets, levels, filter) => {
      const { widen, isAllowed } = oracleFor(levels);
      const found = await rules(baskets, { minCount: 2, confidence: 0.6, hierarchy, levels, ...filter });
      const expected = expectedRules(baskets.map(widen), { minCount: 2, percent: 60, isAllowed, ...filter });
      expect(found.rules.map(ruleName)).toEqual(expected.map(ruleName));
    }),
    { seed: 17, numRuns, endOnFailure: true },
  );
});

describe('a file that is sampled first, and whose rare items make frequent groups', () => {
  const baskets = skewedBaskets(1, 250_000, 40_000, 6);
  const groupOf = (item) => `g${Number(item.slice(4)) % 50}`;
  const items = [...new Set(baskets.flat())];
  const tree = write(items.map((item) => JSON.stringify({ item, group: groupOf(item) })).join('\n'), 'tree.jsonl');
  const options = { support: '0.4%', hierarchy: tree, levels: 'group' };
  const expected = mine(
    baskets.map((basket) => basket.map((item) => `group=${groupOf(item)}`)),
    { support: '0.4%' },
  );

  test('as lines, through a pipe', async () => {
    const flags = ['--support', '0.4%', '--hierarchy', tree, '--levels', 'group', '--format', 'jsonl', '--quiet'];
    const { stdout, stderr } = cli(['mine', '-', ...flags], { input: asLines(baskets) });
    expect([jsonLines(stdout), stderr]).toEqual([(await expected).itemsets, '']);
  });

  test('with an item a row, under PCY', async () => {
    const rows = baskets.flatMap((basket, index) => basket.map((item) => [index, item]));
    const file = write(asLines([['id', 'item'], ...rows], ','), 'rows.csv');
    const found = await mine(file, { ...options, basket: 'id', items: 'item', algorithm: 'pcy', partitions: 3 });
    expect(found.itemsets).toEqual((await expected).itemsets);
  });

  test('as a dataset', async () => {
    const context = await createContext({ workers: 2 });
    try {
      expect((await mine(context.parallelize(baskets, 3), options)).itemsets).toEqual((await expected).itemsets);
    } finally {
      await context.close();
    }
  });
});

const counts = async (baskets, options) =>
  (await mine(baskets, { minCount: 1, maxSize: 1, ...options })).itemsets.map(
    ({ items, count }) => `${items} ${count}`,
  );

test('items and groups are cleaned alike', async () => {
  const tree = write(',Id,Kind\n0,1.0,Hot\n1,Chai,Hot\n2,Jam,Sweet\n', 'frame.csv');
  const options = {
    hierarchy: tree,
    levels: 'kind',
    lowercase: true,
    aliases: write('chai,tea\n'),
    exclude: ['kind=sweet'],
  };
  expect(await counts([['1'], ['TEA', 'jam'], ['chai']], options)).toEqual(['kind=hot 3']);
});

test('the first column may be called item, and inspect shows the groups', async () => {
  expect(await counts([['tea']], { hierarchy, levels: 'item,floor' })).toEqual(['floor=drink 1', 'tea 1']);
  expect((await inspect([['tea']], { hierarchy })).firstBaskets).toEqual([['tea', 'aisle=hot', 'floor=drink']]);
});

test('titles above the table are skipped, and a group with two spellings is warned of', async () => {
  const titled = write('Our range,,\n,,\nitem,kind,floor\ntea,hot,1\ncocoa,Hot.,1\n', 'titled.csv');
  const { itemsets, summary } = await mine([['tea'], ['cocoa']], { minCount: 2, hierarchy: titled });
  expect(itemsets).toMatchObject([{ items: ['floor=1'], count: 2 }]);
  expect(summary.warnings).toEqual([expect.stringContaining('has both "kind=hot" and "kind=Hot."')]);
});

test('an item that is not listed is warned of', async () => {
  const { summary } = await mine([['tea', 'salt']], { minCount: 1, hierarchy, levels: 'aisle' });
  expect(summary.warnings).toEqual([expect.stringMatching(/tree.csv does not list .* are left out, such as "salt"/)]);
});

test.each([
  [{ hierarchy, levels: 'shelf' }, /tree.csv.*shelf/],
  [{ levels: 'aisle' }, '--levels needs --hierarchy'],
  [{ hierarchy: write('item\ntea\n', 'flat.csv') }, 'an item and its groups'],
])('refuses %j', async (options, message) => {
  await expect(counts([['tea']], options)).rejects.toThrow(message);
});

test('words that are only in --exclude or --stopwords are not taken for unlisted items', async () => {
  const hierarchy = write('item,aisle\ntea,drinks\njam,spreads\n', 'aisles.csv');
  const { summary } = await mine([['tea', 'jam']], {
    hierarchy,
    exclude: ['jam', 'zzz'],
    stopwords: 'en',
    minCount: 1,
  });
  expect(summary.warnings).toEqual([]);
});
