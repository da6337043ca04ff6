// The plan that auto takes for many baskets over many items, here on few.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { byPartners } from '../../jobs/partners.js';
import { registerPackageFunctions } from '../../src/api/run/context.js';
import { createContext, mine } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { RowsBuilder, rowAt } from '../../src/model/rows.js';
import { expand } from '../../src/wasm/mine/expand.js';
import { countItems } from '../../src/wasm/mine/tally.js';
import { scratchFolder } from '../helpers.js';
import { asLines, frequentItemsets, skewedBaskets } from '../oracle.js';

registerPackageFunctions();
const { write } = scratchFolder();
const context = await createContext({ workers: 2 });
afterAll(() => context.close());

function problemOf(baskets, itemCount, partitions, goal) {
  const blocks = Array.from({ length: 5 }, () => new RowsBuilder(itemCount));
  for (const [row, basket] of baskets.entries()) {
    blocks[row % 5].pushRange(basket, 0, basket.length);
    blocks[row % 5].endRow();
  }
  const rows = blocks.map((builder) => builder.take());
  return { context, baskets: context.parallelize(rows, partitions), itemCounts: countItems(rows, itemCount), ...goal };
}

test('it agrees with brute force', async () => {
  const shape = fc.record({
    seed: fc.nat(),
    rows: fc.constantFrom(3, 40, 700, 5000),
    share: fc.constantFrom(0.02, 0.1, 0.3),
    maxSize: fc.constantFrom(2, 3, 99),
    partitions: fc.integer({ min: 1, max: 5 }),
  });
  const property = fc.asyncProperty(shape, async ({ seed, rows, share, maxSize, partitions }) => {
    const random = new Random(seed, 0);
    const baskets = Array.from({ length: rows }, () =>
      [...Array(14).keys()].filter((item) => random.chance(item < 2 ? 0.95 : 0.3)),
    );
    const minCount = Math.ceil(share * rows);
    const { itemsets } = await byPartners(problemOf(baskets, 14, partitions, { minCount, maxSize }), 'plan');
    const found = [...expand(await itemsets.collect(), { minSize: 1, maxSize })].flatMap((block) =>
      Array.from(block.counts, (count, row) => `${[...rowAt(block, row)].sort()} ${count}`),
    );
    const expected = frequentItemsets(baskets, minCount).filter(({ items }) => items.length <= maxSize);
    expect(found.sort()).toEqual(expected.map(({ items, count }) => `${items} ${count}`).sort());
  });
  await fc.assert(property, { seed: 16, numRuns: Number(process.env.PROPERTY_RUNS ?? 25), endOnFailure: true });
});

test.each(['closed', 'maximal'])('for many baskets, auto finds the %s itemsets so too', async (target) => {
  const baskets = skewedBaskets(3, 500, 60, 12);
  const file = write(
    asLines(baskets.map((basket) => [...basket, ...basket.slice(0, 1).map((item) => `${item}+`)])).repeat(900),
  );
  const options = { minCount: 9000, [target]: true };
  const { itemsets, summary } = await mine(file, options);
  expect(summary.plan).toContain('partners');
  expect(itemsets).toEqual((await mine(file, { ...options, algorithm: 'eclat' })).itemsets);
});

test.each([
  [1024, true],
  [1025, false],
])('with a basket of %i items, that it suits is %s', async (length, suits) => {
  const found = await byPartners(
    problemOf([[...Array(length).keys()]], length, 1, { minCount: 1, maxSize: 2 }),
    'plan',
  );
  const blocks = [...expand((await found?.itemsets.collect()) ?? [], { minSize: 2, maxSize: 2 })];
  expect(blocks.reduce((sum, { counts }) => sum + counts.length, 0)).toBe(suits ? (1024 * 1023) / 2 : 0);
});
