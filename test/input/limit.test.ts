import { expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';

const { write } = scratchFolder();

// In each, the second and third rows are bad in different ways.
test.each([
  ['a list', { items: 'item' }, `id,item\n1,a\n2,"['x', "\n3,x,y\n4,b\n5,c\n6,d\n`],
  ['one-hot', { oneHot: true }, 'a,b,c,d\n1,0,0,0\n1,maybe,0,0\n1,1,1,1,1\n0,1,0,0\n0,0,1,0\n0,0,0,1\n'],
  ['an item a row', { basket: 'id', items: 'item', split: ';' }, `id,item\n1,a\n2,"['x'; "\n3,x,y\n4,b\n5,c\n6,d\n`],
  [
    'a long item a row',
    { basket: 'id', items: 'item' },
    `id,item\n1,a\n2,${'x'.repeat(70_000)}\n3,x,y\n4,b\n5,c\n6,d\n`,
  ],
])('--limit does not count the skipped rows of %s', async (_, flags, text) => {
  const options = { ...flags, header: true, limit: 3, minCount: 1 };
  const { itemsets, summary } = await mine(write(text), { ...options, skipBadRows: true });
  expect([itemsets.flatMap(({ items }) => items), summary.baskets, summary.skippedRows]).toEqual([
    ['a', 'b', 'c'],
    3,
    2,
  ]);
  await expect(mine(write(text), options)).rejects.toThrow(/line [34]: .*--skip-bad-rows/);
});

test('--limit is exact among many bad rows, across chunks and files', async () => {
  const rows = (first) => Array.from({ length: 30_000 }, (_, n) => (n % 3 ? `0,item${first + n}\n` : `0,"['cut', "\n`));
  const files = [0, 30_000].map((first) => write(`id,item\n${rows(first).join('')}`));
  const options = { items: 'item', skipBadRows: true, limit: 30_001, minCount: 1, partitions: 3 };
  const { itemsets, summary } = await mine(files, options);
  const last = itemsets.reduce((most, { items }) => Math.max(most, Number(items[0].slice(4))), 0);
  expect([summary.baskets, summary.skippedRows, last]).toEqual([30_001, 15_001, 45_001]);
});
