import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createContext, mine, rules, writeItemsets, writeRules } from '../../src/index.js';
import { ALGORITHM_NAMES } from '../../src/model/options/choices.js';
import { scratchFolder } from '../helpers.js';
import { frequentItemsets, skewedBaskets } from '../oracle.js';

const { path } = scratchFolder();
const context = await createContext({ workers: 2 });
afterAll(() => context.close());

const item = fc.constantFrom(
  'a',
  'A',
  ' a ',
  'b,c',
  'line\nbreak',
  '"q"',
  'é',
  'e\u0301',
  '😀',
  '',
  7,
  '7',
  '\\N',
  null,
);
const cleaning = fc.record(
  { lowercase: fc.boolean(), exclude: fc.constant(['7']), dropEmpty: fc.boolean() },
  { requiredKeys: [] },
);

test('a dataset gives what an array of the same baskets gives', () => {
  const baskets = fc.array(fc.array(item, { maxLength: 6 }), { size: 'medium' });
  const property = fc.asyncProperty(baskets, fc.integer({ min: 1, max: 6 }), cleaning, async (given, count, flags) => {
    const options = { support: '10%', ...flags };
    const [found, expected] = [await mine(context.parallelize(given, count), options), await mine(given, options)];
    expect([found.itemsets, found.summary.baskets]).toEqual([expected.itemsets, expected.summary.baskets]);
  });
  return fc.assert(property, { seed: 11, numRuns: 30 });
});

const baskets = skewedBaskets(4, 3000, 40, 6);
const dataset = context.parallelize(baskets, 3);

test.each(ALGORITHM_NAMES.filter((name) => name !== 'sample'))('%s mines a dataset', async (algorithm) => {
  const { itemsets } = await mine(dataset, { minCount: 60, algorithm });
  expect(itemsets).toEqual((await mine(baskets, { minCount: 60 })).itemsets);
  expect(itemsets.length).toBe([...frequentItemsets(baskets, 60)].length);
});

test('rules and both writers take one too, and report only their own stages', async () => {
  const options = { minCount: 60, confidence: 0.3 };
  const found = await rules(
    dataset.map((basket) => new Set(basket)),
    options,
  );
  expect(found.rules).toEqual((await rules(baskets, options)).rules);
  expect(found.summary.stages[0].name).toBe('gather baskets');
  for (const [write, flags] of [
    [writeItemsets, { minCount: 60 }],
    [writeRules, options],
  ]) {
    const [ours, theirs] = [path(), path()];
    await write(dataset, { ...flags, output: ours, format: 'csv', report: path() });
    await write(baskets, { ...flags, output: theirs, format: 'csv' });
    expect(readFileSync(ours, 'utf8')).toBe(readFileSync(theirs, 'utf8'));
  }
});

test('it takes partitions and limit', async () => {
  const { itemsets, summary } = await mine(dataset, { minCount: 50, algorithm: 'son', partitions: 5, limit: 1200 });
  expect([itemsets, summary.partitions]).toEqual([(await mine(baskets.slice(0, 1200), { minCount: 50 })).itemsets, 5]);
});

test('a large one is sampled and counted, and computed only once', async () => {
  const large = context
    .parallelize(Array(400_000).keys(), 3)
    .map((n) => [`rare ${Math.random()}`, `by ${n % 2}`, 'all']);
  const before = context.stages.length;
  const { itemsets } = await mine(large, { support: '50%', maxSize: 1 });
  expect(itemsets.map(({ count }) => count)).toEqual([400_000, 200_000, 200_000]);
  const stages = context.stages.slice(before);
  expect(stages.map(({ name }) => name)).toContain('sample items');
  expect(stages.filter(({ steps }) => steps.includes('map')).length).toBe(1);
});

test.each([
  ['lines', ['a b'], {}, 'is a string, not a basket'],
  ['groups', [['order', ['a']]], {}, 'take the baskets with .values()'],
  ['workers', [['a']], { workers: 3 }, 'Give workers to createContext'],
  ['a layout', [['a']], { items: 'x' }, 'items says how to read a file'],
])('%s are refused', (_, records, options, message) =>
  expect(mine(context.parallelize(records), { minCount: 1, ...options })).rejects.toThrow(message),
);
