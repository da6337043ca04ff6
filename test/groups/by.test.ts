// --by, against one run for each group.
import { mkdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare, createContext, mine, prepare, rules, writeItemsets, writeRules } from '../../src/index.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asCsv, COLUMNS, drawRows, numRuns, shopsOf, someOrders } from './orders.js';

const { path, write } = scratchFolder();
const hierarchy = write('item,kind\ni0,odd\ni1,odd\ni2,even\ni3,even\ni4,odd\n', 'kinds.csv');

async function expectSeparateRuns(ask, file, groups, options, by = 'shop') {
  const rowsOf = async (more) => Object.values(await ask(file, { ...options, ...more }))[0] as object[];
  const expected = [];
  for (const group of groups)
    expected.push(...(await rowsOf({ where: { [by]: group } })).map((row) => ({ group, ...row })));
  expect(await rowsOf({ by })).toEqual(expected);
  return expected.length;
}

const OF_ITEMSETS = [
  { support: '10%' },
  { minCount: 2, minSize: 2, maxSize: 3 },
  { support: '15%', closed: true },
  { support: '15%', maximal: true, maxSize: 2 },
  { minCount: 2, containing: ['i1'] },
  { minCount: 2, containing: ['i2'], closed: true },
  { minCount: 1, top: 9, minSize: 2 },
  { top: 5 },
  { support: '20%', hierarchy },
  { support: '20%', hierarchy, levels: 'item,kind'.split(','), closed: true },
  { support: '10%', exclude: ['i0', 'i1'], dropEmpty: true },
  { support: '10%', algorithm: 'pcy' },
];

const OF_RULES = [
  { support: '10%', confidence: 0.5 },
  { minCount: 2, confidence: 0.3, pruneRedundant: true, measures: 'all', sortBy: 'lift' },
  { minCount: 2, confidence: 0, significance: 0.9, correction: 'bh', maxSize: 2 },
  { minCount: 2, confidence: 0, significance: 0.9, sortBy: 'p' },
  { minCount: 2, confidence: 0.2, right: 'i1', antecedent: ['i0'] },
  { support: '10%', confidence: 0.4, closed: true, dropMirrors: true, min: { lift: 1 } },
  { support: '10%', confidence: 0.4, top: 4, sortBy: 'conviction' },
  { confidence: 0.4, top: 3 },
  { support: '25%', confidence: 0.6, hierarchy },
];

test.each([
  ['itemsets', mine, OF_ITEMSETS],
  ['rules', rules, OF_RULES],
])('the %s of each group are those of a run for it alone, in that order', async (_, ask, choices) => {
  let [run, rows] = [0, 0];
  await fc.assert(
    fc.asyncProperty(someOrders, async (drawn) => {
      const all = drawRows(drawn);
      const options = {
        ...COLUMNS,
        ...choices[run++ % choices.length],
        partitions: drawn.partitions,
        workers: drawn.workers,
      };
      rows += await expectSeparateRuns(ask, write(asCsv(all)), shopsOf(all), options);
    }),
    { seed: 30, numRuns, endOnFailure: true },
  );
  expect(rows).toBeGreaterThan(200);
});

test('a table with a basket a row has groups too, in any layout', async () => {
  const lists = write('shop,list,n\nA,"a,b",2\nB,"a,c",1\nA,"a,b,é",1\nB,,3\nB,"c,a",0\n', 'lists.csv');
  const records = write(
    '{"shop":"A","list":["a","b"]}\n{"shop":"B","list":["a"]}\n{"shop":"A","list":[]}\n',
    'r.jsonl',
  );
  for (const [file, options] of [
    [lists, { items: 'list' }],
    [lists, { items: 'list', weight: 'n' }],
    [lists, { items: 'list', dropEmpty: true }],
    [records, {}],
    [write('shop,a,b\nA,1,0\nB,1,1\nA,1,1\nB,0,0\n', 'flags.csv'), { oneHot: true }],
  ])
    expect(await expectSeparateRuns(mine, file, ['A', 'B'], { minCount: 1, ...(options as object) })).toBeGreaterThan(
      3,
    );
  const survey = await mine(write('shop,x\nA,1\nB,2\n'), { categorical: true, by: 'shop', minCount: 1 });
  expect(survey.itemsets.map(({ group, items }) => [group, ...items])).toEqual([
    ['A', 'x=1'],
    ['B', 'x=2'],
  ]);
});

test("a folder's name gives the group", async () => {
  for (const [shop, lines] of [
    ['A', 'a b\na\n'],
    ['B', 'b c\n'],
  ]) {
    mkdirSync(path(`lake/shop=${shop}`), { recursive: true });
    write(lines, `lake/shop=${shop}/part.txt`);
  }
  expect(await expectSeparateRuns(mine, path('lake'), ['A', 'B'], { minCount: 1, separator: 'space' })).toBe(6);
});

test('ten thousand groups beside one that has nearly everything take one reading', async () => {
  const small = Array.from({ length: 10_000 }, (_, n) => `${n},a,s${n}\n${n},b${n % 7},s${n}\n`);
  const large = Array.from({ length: 60_000 }, (_, n) => `${n},c${n % 2},all\n`);
  const file = write(`order,item,shop\n${small.join('')}${large.join('')}`);
  const { itemsets, summary } = await mine(file, { ...COLUMNS, by: 'shop', support: '50%', memory: '64M', workers: 2 });
  expect(itemsets).toHaveLength(2 + 3 * 10_000);
  expect(itemsets.slice(0, 2).map(({ count }) => count)).toEqual([30_000, 30_000]);
  expect(itemsets.at(-1)).toEqual({ group: 's9999', items: ['a', 'b3'], count: 1, support: 1 });
  expect(summary.stages.filter(({ name }) => name === 'group rows')).toHaveLength(1);
  expect(summary.stages.length).toBeLessThan(15);
  expect(summary.warnings).toEqual([expect.stringMatching(/10,000 groups are small.*--min-count/)]);
});

test('tiny groups with too many itemsets between them are refused before those are spelled out', async () => {
  const rows = Array.from({ length: 40 * 24 }, (_, n) => `${n % 40},i${Math.floor(n / 40)},s${n % 40}\n`);
  const options = { ...COLUMNS, by: 'shop', support: '50%', partitions: 40, output: path() };
  await expect(writeItemsets(write(`order,item,shop\n${rows.join('')}`), options)).rejects.toThrow(
    /more than 200,000,000.*40 groups are small.*--min-count/,
  );
});

const ORDERS = 'order,item,shop,price\n1,a,=A,1\n1,b,=A,2\n2,a,=A,3\n3,a,B,4\n4,a,,5\n5,b,?,6\n';

test('rows without a group are left out with a warning, and both thresholds hold', async () => {
  const options = { ...COLUMNS, by: 'shop', missing: '?', support: '50%', minCount: 2 };
  const { itemsets, summary } = await mine(write(ORDERS), options);
  expect(itemsets).toEqual([{ group: '=A', items: ['a'], count: 2, support: 1 }]);
  expect(summary.groups).toEqual([
    { group: '=A', baskets: 2, minCount: 2 },
    { group: 'B', baskets: 1, minCount: 2 },
  ]);
  expect([summary.baskets, summary.warnings]).toEqual([3, [expect.stringContaining('2 rows in no group')]]);
  const none = await mine(write(ORDERS), { ...options, where: { price: { '>': 9 } } });
  expect([none.itemsets, none.summary.groups]).toEqual([[], []]);
});

test('every format that has columns gets the group and the value', async () => {
  const [file, options] = [write(ORDERS), { ...COLUMNS, by: 'shop', value: 'price', missing: '?', minCount: 1 }];
  const written = async (format, more = {}) => {
    await writeItemsets(file, { ...options, ...more, output: path(`out.${format}`) });
    return readFileSync(path(`out.${format}`), 'utf8');
  };
  const { itemsets } = await mine(file, options);
  expect(jsonLines(await written('jsonl'))).toEqual(itemsets);
  expect(jsonLines(await written('jsonl', { sort: false }))).toEqual(expect.arrayContaining(itemsets));
  expect(JSON.parse(await written('json'))).toEqual(itemsets);
  expect(await written('csv')).toMatch(/^group,items,count,support,value\n"""=A""","\{a\}",2,1,4\n/);
  expect(await written('txt')).toMatch(/^group +count +support +value +items\n=A +2 +100.00% +4.00 +a\n/);
  for (const format of ['tsv', 'xlsx', 'parquet', 'arrow']) {
    await writeRules(file, { ...options, confidence: 0, output: path(`rules.${format}`) });
    const back = await mine(path(`rules.${format}`), {
      items: ['value', 'count'],
      categorical: true,
      minCount: 2,
      minSize: 2,
    });
    expect(back.itemsets).toEqual([{ items: ['count=1', 'value=3'], count: 2, support: 1 }]);
  }
});

test('what does not go with groups or values is refused by name', async () => {
  const [file, saved] = [write(ORDERS), path('saved.jsonl')];
  await writeItemsets(file, { ...COLUMNS, minCount: 1, output: saved, format: 'saved' });
  const table = `${file} --basket order --items item --min-count 1`;
  for (const [words, message] of [
    [`mine ${table} --by shop --format fimi`, /fimi.*--by/],
    [`mine ${table} --value price --save ${path()}`, /saved.*--value/],
    [`mine ${table} --by shop --limit 2`, /--limit.*--by/],
    [`mine ${table} --by shop --algorithm sample`, /--by.*--algorithm sample/],
    [`mine ${table} --by item`, /--by gives no items/],
    [`mine ${table} --sort-by value`, /needs --value/],
    [`mine ${file} --items item --value price --min-count 1`, /--value.*--basket/],
    [`rules ${saved} --by shop --min-count 1 --confidence 0.5`, /saved.*--by/],
    [`compare ${table}`, /--by or --against/],
    [`compare ${table} --by shop --right a`, /--right is for rules/],
    [`compare ${table} --by shop --where shop=B`, /Only "B"/],
    [`compare ${table} --against ${file}`, /in both inputs/],
  ] as const) {
    const { status, stderr } = cli(words.split(' '));
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
  const [prepared, context] = [await prepare(file, COLUMNS), await createContext()];
  await expect(mine(prepared, { by: 'shop', minCount: 1 })).rejects.toThrow(/Prepared.*--by/);
  await expect(rules(prepared, { value: 'price', minCount: 1, confidence: 0 })).rejects.toThrow(/Prepared.*--value/);
  await expect(compare(file, { against: context.parallelize([['a']]), minCount: 1 })).rejects.toThrow(
    /dataset.*--against/,
  );
  await Promise.all([prepared.close(), context.close()]);
});

test('two spellings of one number get a warning', async () => {
  const { summary } = await mine(write('order,item,shop\n1,a,2\n2,a,2.0\n'), { ...COLUMNS, by: 'shop', minCount: 1 });
  expect(summary.warnings.join()).toContain('"2" and "2.0" are two groups');
});
