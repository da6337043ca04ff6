// What the formats that name their own columns have in common.
import { expect, test } from 'vitest';
import { mine, rules, writeItemsets } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { WRITERS } from './stored-files.js';

const { path, write } = scratchFolder();
const countsOf = ({ itemsets }) => itemsets.map(({ items, count }) => `${items} ${count}`);

test.each(Object.keys(WRITERS))('in %s, a column is found whatever spaces its name was saved with', async (ending) => {
  const columns = { ' order': ['1', '1', '2', '2'], 'item ': ['a', 'b', 'a', 'c'], ' kind ': ['x', 'x', 'x', 'y'] };
  const file = write(WRITERS[ending](columns), `spaces.${ending}`);
  const found = await mine(file, { basket: 'order', items: 'item', where: { kind: 'x' }, minCount: 1 });
  expect(countsOf(found)).toEqual(['a 2', 'b 1', 'a,b 1']);
});

test('a column may be named by the number 0', async () => {
  const file = write(WRITERS.feather({ 0: ['7', '7', '8'], 1: ['a', 'b', 'a'] }), 'numbered.feather');
  expect(countsOf(await mine(file, { basket: 0, items: 1, minCount: 1 }))).toEqual(['a 2', 'b 1', 'a,b 1']);
});

test.each(['parquet', 'arrow', 'json', 'tsv'])('itemsets written as %s do not pass for baskets', async (ending) => {
  const output = path(`itemsets.${ending}`);
  await writeItemsets('datasets/shop.csv', { top: 30, output });
  await expect(rules(output, { minCount: 2, confidence: 0.5 })).rejects.toThrow(/holds itemsets|looks like results/);
});

test('a table of categories needs a column besides its weights', async () => {
  const file = write(WRITERS.parquet({ count: [3, 4] }), 'weights.parquet');
  await expect(mine(file, { categorical: true, weight: 'count', top: 1 })).rejects.toThrow('no column left');
});

test('a first column that numbers the rows of a one-hot table is a doubt', async () => {
  const file = write('o,tea,jam\n1,2,0\n2,0,1\n3,1,1\n', 'amounts.csv');
  const { summary } = await mine(file, { oneHot: true, top: 1 });
  expect(summary.warnings).toEqual([expect.stringContaining('add --ignore o')]);
});
