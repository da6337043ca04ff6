import { Decimal128 } from 'mongodb';
import { expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { startMongod } from './servers.js';

const { port, client } = await startMongod();
const TYPED = `mongodb://127.0.0.1:${port}/typed`;
await client
  .db('typed')
  .collection('sales')
  .insertMany([
    { row: 'a', line: { qty: new Decimal128('0E-8') }, at: new Date('2024-01-01'), paid: true, code: '007' },
    { row: 'b', line: { qty: new Decimal128('2.50') }, at: new Date('2024-01-02'), paid: false, code: '7' },
    { row: 'c', line: { qty: 2.5 }, at: null, code: '7.00' },
  ]);

test.each([
  [{ 'Line.qty': { '!=': 0 } }, 'bc'],
  [{ 'line.qty': '2.500' }, 'bc'],
  [{ at: '2024-01-01T01:00+01:00' }, 'a'],
  [{ paid: { '!=': 'True' } }, 'bc'],
  [{ code: '007' }, 'a'],
])('%j compares by the type of the values, and keeps %s', async (where, rows) => {
  const { itemsets, summary } = await mine(TYPED, { collection: 'sales', items: 'row', where, minCount: 1 });
  expect([itemsets.flatMap(({ items }) => items).join(''), summary.warnings]).toEqual([rows, []]);
});
