import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countIn, frequentItemsets, randomBaskets, subsets } from './oracle.js';

test('the oracle finds what trying every set of items does', () => {
  const property = fc.property(randomBaskets, fc.integer({ min: 1, max: 9 }), (all, minCount) => {
    const baskets = all.slice(0, 40);
    const counted = subsets([...new Set(baskets.flat())].sort())
      .slice(1)
      .map((items) => [countIn(baskets, items), items])
      .filter(([count]) => count >= minCount);
    const found = frequentItemsets(baskets, minCount).map(({ count, items }) => [count, items]);
    expect(found.map(String).sort()).toEqual(counted.map(String).sort());
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});
