// --value, against exact arithmetic.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare, mine, rules } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { asCsv, basketsOf, COLUMNS, drawRows, holding, itemsOf, numRuns, someOrders } from './orders.js';

const { write } = scratchFolder();

/** A half is rounded away from 0. No price has more than seven decimals. */
function millionths({ quantity, price }) {
  const [whole, fraction = ''] = price.replace('3e2', '300').split('.');
  const tenths = BigInt(quantity) * BigInt(whole + fraction.padEnd(7, '0'));
  return (tenths + (tenths < 0n ? -5n : 5n)) / 10n;
}

function exactValue(baskets, items) {
  const rows = holding(baskets, items).flatMap((basket) => basket.filter(({ item }) => items.includes(item)));
  return Number(`${rows.reduce((sum, row) => sum + millionths(row), 0n)}e-6`);
}

const CHOICES = [
  { support: '5%' },
  { support: '10%', by: 'shop' },
  { support: '10%', confidence: 0.4, significance: 1, correction: 'bh' },
  { minCount: 2, confidence: 0.4, by: 'shop' },
  { minCount: 2, closed: true, containing: ['i1'] },
  { top: 7 },
];

test('the rows are those without it, each with the exact sum', async () => {
  let run = 0;
  await fc.assert(
    fc.asyncProperty(someOrders, async (drawn) => {
      const all = drawRows(drawn);
      const options = {
        ...COLUMNS,
        ...CHOICES[run++ % CHOICES.length],
        partitions: drawn.partitions,
        workers: drawn.workers,
      };
      const [file, baskets] = [write(asCsv(all)), basketsOf(all, 'by' in options)];
      const ask = async (more) =>
        Object.values(await ('confidence' in options ? rules : mine)(file, { ...options, ...more })) as never[];
      const [[plain, about], [valued, summary]] = [await ask({}), await ask({ value: 'quantity*price' })] as [
        object[],
        { tests: number },
      ][];
      const own = ({ group }: { group?: string }) =>
        baskets.filter(([{ shop }]) => group === undefined || shop === group);
      expect(valued).toEqual(plain.map((row) => ({ ...row, value: exactValue(own(row), itemsOf(row)) })));
      expect(summary.tests).toBe(about.tests);
    }),
    { seed: 30, numRuns, endOnFailure: true },
  );
});

test('the highest values come first, overall or in each group', async () => {
  const file = write(
    asCsv(drawRows({ seed: 1, orders: 200, shops: 2, shape: 'even', isShuffled: true, hasTextKeys: false })),
  );
  const options = { ...COLUMNS, value: 'quantity*price', minCount: 2 };
  const highest = (rows) => rows.toSorted((a, b) => b.value - a.value);
  const ranked = async (more) => (await mine(file, { ...options, sortBy: 'value', ...more })).itemsets;
  const all = highest((await mine(file, options)).itemsets);
  expect([await ranked({}), await ranked({ top: 5 })]).toEqual([all, all.slice(0, 5)]);
  const { itemsets } = await mine(file, { ...options, by: 'shop' });
  const best = (shop) => highest(itemsets.filter(({ group }) => group === shop)).slice(0, 3);
  expect(await ranked({ by: 'shop', top: 3 })).toEqual([...best('shop 0'), ...best('shop 1')]);
});

test('itemsets that take several passes have the same values and rests as in one', async () => {
  const rows = Array.from({ length: 14 * 4 }, (_, n) => `${n % 4},i${n >> 2},${n % 2},${n}.5\n`);
  const [file, options] = [
    write(`order,item,shop,price\n${rows.join('')}`),
    { ...COLUMNS, by: 'shop', value: 'price', minCount: 1 },
  ];
  const small = await compare(file, { ...options, memory: '16M', workers: 2 });
  expect(small.summary.stages.find(({ name }) => name === 'count rows')?.tasks.length).toBeGreaterThan(1);
  expect(JSON.stringify(small.itemsets)).toBe(JSON.stringify((await compare(file, options)).itemsets));
});

const valuesIn = async (text, options = {}) => {
  const { itemsets } = await mine(write(text), { ...COLUMNS, value: 'price', minCount: 1, ...options });
  return Object.fromEntries(itemsets.map(({ items, value }) => [items.join(' '), value]));
};

test('sums are exact where doubles are not', async () => {
  const rows = '1,a,9007199254740993.000001\n2,a,-9007199254740992\n3,b,0.1\n4,b,0.2\n5,c,-0.0000005\n';
  expect(await valuesIn(`order,item,price\n${rows}`)).toEqual({ a: 1.000001, b: 0.3, c: -0.000001 });
});

test('amounts are read as people write them', async () => {
  expect(await valuesIn('order;item;price\n1;a;1.234,50\n1;b;2,125\n')).toEqual({
    a: 1234.5,
    b: 2.125,
    'a b': 1236.625,
  });
  expect(await valuesIn('order,item,price\n1,a,"1,234.50"\n2,a, 15.299999999999999\n')).toEqual({ a: 1249.8 });
});

test('aliases and a hierarchy add up the rows of what they stand for, and an excluded item has no part', async () => {
  const text = 'order,item,price\n1,a,1\n1,x,2\n1,b,4\n1,c,8\n2,c,16\n2,a,32\n';
  expect(await valuesIn(text, { aliases: write('x,a\n'), exclude: ['b'] })).toEqual({ a: 35, c: 24, 'a c': 59 });
  const hierarchy = write('item,kind\na,K\nb,K\nc,L\n', 'kinds.csv');
  expect(await valuesIn(text, { hierarchy, levels: 'kind' })).toEqual({
    'kind=K': 37,
    'kind=L': 24,
    'kind=K kind=L': 61,
  });
  expect(await valuesIn(text, { hierarchy, minCount: 2 })).toMatchObject({
    'kind=K': 37,
    'a kind=L': 57,
    'c kind=K': 61,
  });
});

test('a cell that is no number is a broken row', async () => {
  for (const cell of ['free', '', 'NaN', '"1,234"', '1e17']) {
    const text = `order,item,price\n1,a,1\n1,b,${cell}\n2,a,2\n`;
    await expect(valuesIn(text)).rejects.toThrow(/line 3.*price.*--skip-bad-rows/);
    expect(await valuesIn(text, { skipBadRows: true })).toEqual({ a: 3 });
  }
  await expect(valuesIn('order,item,price\n1,a|b,1\n', { split: '|' })).rejects.toThrow(/line 2.*several items/);
});

test.each([
  ['\t', '1.250 2,5 3,50', /1\.250 in column price is read as 1\.25\. If its point/],
  ['\t', '1.250 1.000,5 3', /If its point/],
  [';', '1,250 2.5 3.50', /1,250 in column price is read as 1\.25\. If its comma/],
  [';', '1,250 1,000.5 3', /If its comma/],
  [';', '1,250 2,5 3', /^$/],
  ['\t', '1.250 2.5 3', /^$/],
  ['\t', '1.250 2.125 3', /^$/],
])('between %j, the amounts %s are doubted only if they mix their marks', async (separator, prices, warning) => {
  const rows = [['order', 'item', 'price'], ...prices.split(' ').map((price, order) => [order, 'a', price])];
  const file = write(rows.map((row) => `${row.join(separator)}\n`).join(''));
  const { summary } = await mine(file, { ...COLUMNS, value: 'price', minCount: 1 });
  expect(summary.warnings.join()).toMatch(warning);
});
