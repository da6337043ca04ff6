// Counting given itemsets and rules.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { count, createContext, mine, prepare, rules, writeCounts, writeItemsets, writeRules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { MEASURES } from '../../src/model/results/measures.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { countIn, expectedMeasures } from '../oracle.js';
import { awkwardBaskets } from '../output/read-back.js';

const { path, write } = scratchFolder();
const numRuns = Number(process.env.PROPERTY_RUNS ?? 30);

const asSet = (items) => [...new Set(items)].sort();
const recounted = (baskets, itemsets) =>
  itemsets.map((items) => {
    const count = countIn(baskets, items);
    return { items: asSet(items), count, support: count / baskets.length };
  });

/** Low numbers are the common items. */
function drawLists(random, rows, items, longest) {
  const item = () => `i${random.between(0, random.between(0, items - 1))}`;
  return Array.from({ length: rows }, () => Array.from({ length: random.between(0, longest) }, item));
}

const someCase = fc.record({
  seed: fc.nat(1e6),
  // A bitset has words of 64 baskets, in vectors of 128, and items are taken 64 at a time.
  rows: fc.constantFrom(1, 20, 64, 130, 700),
  items: fc.constantFrom(3, 12, 70, 200),
  longest: fc.constantFrom(4, 15, 90),
  partitions: fc.constantFrom(undefined, undefined, 3),
});

test('itemsets get the counts of a naive recount, in their order', async () => {
  await fc.assert(
    fc.asyncProperty(someCase, async ({ seed, rows, items, longest, partitions }) => {
      const random = new Random(seed, 0);
      const baskets = drawLists(random, rows, items, longest);
      const itemsets = [...drawLists(random, 150, items + 2, 5), ...baskets.slice(0, 9), ...baskets.slice(0, 3)];
      expect((await count(baskets, { itemsets, partitions })).itemsets).toEqual(recounted(baskets, itemsets));
    }),
    { seed: 28, numRuns, endOnFailure: true },
  );
});

test('rules get the measures of a naive recount', async () => {
  const measures = ['all', 'antecedentCount', 'consequentCount'];
  await fc.assert(
    fc.asyncProperty(fc.nat(1e6), async (seed) => {
      const random = new Random(seed, 0);
      const baskets = drawLists(random, 40, 8, 7);
      const sides = drawLists(random, 60, 8, 3).filter((side) => side.length > 0 && countIn(baskets, side) > 0);
      const given = sides.map((antecedent, at) => ({ antecedent, consequent: sides.at(at - 1) }));
      const found = (await count(baskets, { rules: given, measures })).rules;
      const sets = given.map((rule) => ({ antecedent: asSet(rule.antecedent), consequent: asSet(rule.consequent) }));
      expect(found).toMatchObject(sets);
      const isWrong = (rule) => {
        const expected = expectedMeasures(baskets, rule);
        return MEASURES.some(
          (name) => rule[name] !== expected[name] && !(Math.abs(rule[name] - expected[name]) < 1e-9),
        );
      };
      expect(found.filter(isWrong)).toEqual([]);
    }),
    { seed: 28, numRuns, endOnFailure: true },
  );
});

test('many batches of baskets are counted in one pass, within a small budget', async () => {
  const random = new Random(5, 0);
  const some = drawLists(random, 2000, 300, 20).filter((items) => items.length > 0);
  const itemsets = drawLists(random, 400, 300, 3);
  const file = write(
    some
      .map((items) => `${items.join(',')}\n`)
      .join('')
      .repeat(60),
    'many.csv',
  );
  const found = await count(file, { itemsets, memory: '16M', workers: 1, partitions: 1 });
  expect(found.itemsets.map((row) => row.count)).toEqual(itemsets.map((items) => 60 * countIn(some, items)));
  expect(found.summary.stages.map(({ name }) => name)).toEqual(['count items', 'count itemsets']);
});

const SHOP = [['tea', 'jam'], ['tea', 'jam', 'bun'], ['tea'], []];

test('a measure that a side in no basket leaves undefined is NaN, and empty in a file', async () => {
  const given = [
    { antecedent: ['ale'], consequent: ['tea'] },
    { antecedent: ['tea'], consequent: ['ale'] },
  ];
  const { rules: found, summary } = await count(SHOP, { rules: given, measures: 'all' });
  const undefinedIn = (rule) => MEASURES.filter((name) => Number.isNaN(rule[name])).join(' ');
  expect(found.map(undefinedIn)).toEqual([
    'confidence lift interest conviction kulczynski certainty oddsRatio cosine improvement',
    'lift kulczynski oddsRatio cosine',
  ]);
  expect(found[1]).toMatchObject({ count: 0, support: 0, confidence: 0, p: 1 });
  expect(summary.warnings).toEqual(['No basket has 1 of the 2 items to count, such as "ale".']);
  for (const ending of ['csv', 'jsonl', 'parquet', 'txt', 'spmf']) {
    const output = path(`undefined.${ending}`);
    await writeCounts(SHOP, { rules: given, output });
    expect((await count(SHOP, { rules: output })).rules).toMatchObject(given);
  }
  expect(readFileSync(path('undefined.csv'), 'utf8')).toContain('"{ale}","{tea}",0,0,,,,0,,0,,,0\n');
});

const ENDINGS = 'txt csv tsv jsonl json xlsx parquet arrow arrows fimi spmf csv.gz'.split(' ');

test.each([...ENDINGS, 'saved'])('a result in %s is counted as it was mined', async (ending) => {
  // Text with a NUL is taken for binary.
  const awkward = jsonLines(awkwardBaskets().replaceAll('\\u0000', '')).map(({ items }) => items);
  const baskets = [...awkward, ['None', '[x]', "'til", 'nan', 'a (1)', 'b(2),c']];
  const [format, output] = [ending === 'saved' ? ending : undefined, path(`result.${ending}`)];
  const mining = { minCount: 1, maxSize: 2, top: 1e6 };
  await writeItemsets(baskets, { ...mining, output, format });
  const counted = await count(baskets, { itemsets: output });
  expect(counted.itemsets).toEqual((await mine(baskets, mining)).itemsets);
  expect(counted.summary.warnings).toEqual([]);
  await writeRules(baskets, { ...mining, confidence: 0, output, format });
  const { rules: expected } = await rules(baskets, { ...mining, confidence: 0 });
  expect((await count(baskets, { rules: output })).rules).toEqual(expected);
  await expect(count(baskets, { itemsets: output })).rejects.toThrow('holds rules, not itemsets. Give it to --rules.');
});

test.each(ENDINGS)('%s is written as mine and rules write it', async (ending) => {
  const [mined, counted] = [path(`mined.${ending}`), path(`counted.${ending}`)];
  const [mining, measures] = [{ minCount: 1, top: 100 }, ['p', 'antecedentCount']];
  await writeItemsets(SHOP, { ...mining, output: mined });
  await writeCounts(SHOP, { itemsets: (await mine(SHOP, mining)).itemsets, output: counted });
  expect(readFileSync(counted)).toEqual(readFileSync(mined));
  await writeRules(SHOP, { ...mining, confidence: 0, measures, output: mined });
  await writeCounts(SHOP, {
    rules: (await rules(SHOP, { ...mining, confidence: 0 })).rules,
    measures,
    output: counted,
  });
  expect(readFileSync(counted)).toEqual(readFileSync(mined));
});

test.each([
  ['lines.csv', 'jam,tea\r\n\r\nbun\r\n'],
  ['lines.txt.gz', gzipSync('jam tea\nbun\n')],
  ['lists.json', '[["jam", "tea"], ["bun"]]'],
  ['lists.jsonl', '["jam", "tea"]\n["bun"]\n'],
  ['named.csv', 'bundle;Items\nbreakfast;jam, tea\nsnack;bun\n'],
  ['resaved.csv', 'items;count;support\n{jam, tea};2;0,5\n{bun};1;0,25\n'],
  ['headed.csv', 'items\njam,tea\nbun\n'],
  ['mlxtend.csv', `,support,itemsets\n0,0.5,"frozenset({'jam', 'tea'})"\n1,0.25,frozenset({'bun'})\n`],
])('the itemsets of %s are read', async (name, text) => {
  const { itemsets } = await count(SHOP, { itemsets: write(text, name) });
  expect(itemsets).toEqual(recounted(SHOP, [['jam', 'tea'], ['bun']]));
});

test('a row without items, and items that were cut at their spaces, get a warning', async () => {
  const warnings = async (itemsets) => (await count([['green tea']], { itemsets })).summary.warnings.join();
  expect(await warnings(write('{"items":["green tea"]}\n{"name":"x"}\n', 'gap.jsonl'))).toContain('row 2 has no items');
  expect(await warnings(write('green tea\nrye bread\n', 'spaced.txt'))).toContain('end its name with .csv');
});

test('a result without rows gives none', async () => {
  for (const ending of ENDINGS) {
    const output = path(`none.${ending}`);
    await writeItemsets(SHOP, { minCount: 9, output });
    expect((await count(SHOP, { itemsets: output })).itemsets).toEqual([]);
    await writeRules(SHOP, { minCount: 9, confidence: 0, output });
    expect((await count(SHOP, { rules: output })).rules).toEqual([]);
  }
});

test('the items are cleaned as those of the baskets are', async () => {
  const options = { lowercase: true, aliases: write('chai,tea\n', 'aliases.csv'), exclude: ['bun'] };
  const found = await count([...SHOP, ['Chai']], {
    ...options,
    itemsets: [
      [' CHAI', 'tea'],
      ['Jam', 'Bun'],
    ],
  });
  expect(found.itemsets).toMatchObject([
    { items: ['tea'], count: 4 },
    { items: ['jam'], count: 2 },
  ]);
  expect(found.summary.warnings).toEqual([expect.stringMatching(/^Left out 1 item .* "Bun"/)]);
});

const ORDERS = { basket: 'order_id', items: 'product_id' };
const ages = write(`age,smokes\n${[...Array(30).keys()].map((age) => `${age},${age % 3 > 0}\n`).join('')}`, 'ages.csv');

test.each([
  ['names', 'datasets/orders.csv', { ...ORDERS, names: 'datasets/products.csv' }],
  ['a hierarchy', 'datasets/orders.csv', { ...ORDERS, hierarchy: 'datasets/products.csv', lowercase: true }],
  ['bins', ages, { categorical: true, bins: { age: 3 } }],
  ['weights', ages, { items: 'smokes', weight: 'age' }],
])('what was mined with %s is counted alike, also when prepared', async (_, input, options) => {
  const { itemsets } = await mine(input, { ...options, support: '10%' });
  expect((await count(input, { ...options, itemsets })).itemsets).toEqual(itemsets);
  const prepared = await prepare(input, options);
  expect((await count(prepared, { itemsets })).itemsets).toEqual(itemsets);
  await prepared.close();
});

test('other baskets are put into the bins that the itemsets have', async () => {
  const itemsets = [['age=[0,25)'], ['age=[25,99]']];
  const found = await count(ages, { categorical: true, bins: { age: 2 }, itemsets });
  expect(found.itemsets.map((row) => row.count)).toEqual([25, 5]);
});

test('an item may be given by its id or its name, and the others show which a number is', async () => {
  const names = write('id,name\n1,tea\n2,3\n3,jam\n4,jam\n', 'names.csv');
  const counted = async (...items) => {
    const { itemsets, summary } = await count(
      [
        [1, 2, 3],
        [2, 4],
        [2, 4],
      ],
      { names, itemsets: items.map((item) => [item]) },
    );
    return [...itemsets.map((row) => `${row.items} ${row.count}`), ...summary.warnings];
  };
  expect(await counted('tea', '3')).toEqual(['tea 1', '3 3']);
  expect(await counted(1, 3, 4)).toEqual(['tea 1', 'jam (3) 1', 'jam (4) 2']);
  expect(await counted('jam (3)')).toEqual(['jam (3) 1']);
  expect(await counted('jam')).toEqual(['jam (4) 2', expect.stringContaining('Several items are named "jam"')]);
});

test('a dataset is counted on its context', async () => {
  const context = await createContext({ workers: 1 });
  const found = await count(context.parallelize(SHOP, 2), { itemsets: [new Set(['tea', 'jam'])] });
  await context.close();
  expect(found.itemsets).toEqual(recounted(SHOP, [['jam', 'tea']]));
});

test('the command takes itemsets from a pipe, and no rows are no fault', () => {
  const run = (input) => cli(['count', 'datasets/shop.csv', '--itemsets', '-', '--format', 'jsonl'], { input });
  const { stdout, stderr } = run('tea,biscuits\n');
  expect(jsonLines(stdout)).toEqual([{ items: ['biscuits', 'tea'], count: 17, support: 0.085 }]);
  expect(stderr).toContain('1 itemset counted in 200 baskets');
  expect(run('')).toMatchObject({ status: 0, stdout: '' });
});

test.each([
  [{}, 'either --itemsets or --rules'],
  [{ itemsets: [], rules: [] }, 'either --itemsets or --rules'],
  [{ itemsets: [], measures: 'p' }, '--measures is for --rules'],
  [{ itemsets: ['tea', 'jam'] }, 'The itemset at index 0 is neither a list'],
  [
    { itemsets: write('items,count\n"{bun, tea}",1\n"{tea, j",2\n', 'cut.csv') },
    'cut.csv, line 3: items is not a list',
  ],
  [{ itemsets: write(`${'tea jam (2)\n'.repeat(300)}tea\n`, 'cut.fimi') }, 'cut.fimi, line 301: this does not read'],
  [{ itemsets: Array(4e5).fill(['a', 'b']), memory: '16M' }, 'too much to count in this --memory'],
  [{ rules: [{ antecedent: [...Array(40).keys()], consequent: ['a'] }], measures: 'all' }, 'leave improvement out'],
])('refusal %#', async (options, message) => {
  await expect(count(SHOP, options)).rejects.toThrow(message);
});

test('the counts of the sides are whole numbers, and there only when they are named', async () => {
  const mining = { minCount: 2, confidence: 1 };
  expect((await rules(SHOP, { ...mining, measures: 'all' })).rules[0]).not.toHaveProperty('antecedentCount');
  const output = path('sides.txt');
  await writeRules(SHOP, { ...mining, sortBy: 'antecedentCount', min: { consequentCount: 3 }, output });
  expect(readFileSync(output, 'utf8')).toBe(
    'count   support  confidence        lift  antecedentCount  consequentCount  rule\n' +
      '    2    50.00%       1.000       1.333                2                3  jam => tea\n',
  );
});
