// Many items that are frequent in pairs but seldom in threes, where the search counts by adding masks.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fpGrowth } from '../../src/mining/fp-growth.js';
import { Random } from '../../src/model/random.js';
import { concatRows, RowsBuilder, rowAt } from '../../src/model/rows.js';
import { expand } from '../../src/wasm/mine/expand.js';
import { partnersOf, projectBaskets, searchPartners } from '../../src/wasm/mine/search/partners.js';
import { search } from '../../src/wasm/mine/search/search.js';
import { countItems } from '../../src/wasm/mine/tally.js';
import { countPairs, frequentPairs } from '../../src/wasm/mine/triangle.js';

/** Each of the last items is in half the baskets. The others are noise, and patterns that lack an item at times. */
function basketsOf({ seed, rows, itemCount, batches }) {
  const random = new Random(seed, 0);
  const all = [...Array(itemCount).keys()];
  const patterns = [3, 5, 9].map((size) => random.shuffle([...all]).slice(0, size));
  const blocks = Array.from({ length: batches }, () => new RowsBuilder(itemCount));
  for (let row = 0; row < rows; row++) {
    const planted = patterns.filter(() => random.chance(0.04)).flatMap((items) => items.slice(random.between(0, 1)));
    const basket = all.filter((item) => planted.includes(item) || random.chance(item >= itemCount - 2 ? 0.5 : 0.04));
    const block = blocks[random.between(0, batches - 1)];
    block.pushRange(basket, 0, basket.length);
    block.endRow();
  }
  return blocks.map((block) => block.take());
}

function* amongPartners(blocks, { itemCount, minCount, maxSize }) {
  const slice = { from: 1, to: itemCount };
  const tallies = Array.from(countPairs(blocks, [slice]), ([, tally]) => tally);
  const partners = partnersOf(frequentPairs(tallies, slice, minCount), countItems(blocks, itemCount));
  const sent = blocks.flatMap((block) => [...projectBaskets([block], partners, 3)]);
  for (const group of [0, 1, 2]) {
    const pieces = sent.filter(([to]) => to === group).map(([, piece]) => piece);
    yield* searchPartners(group, pieces, partners, { groups: 3, minCount, maxSize, lent: false });
  }
}

const spell = (families, maxSize) =>
  [...expand([...families], { minSize: 2, maxSize })]
    .flatMap((block) => Array.from(block.counts, (count, row) => `${rowAt(block, row).toSorted()} ${count}`))
    .sort()
    .join();

test('the searches and FP-growth agree with plain Eclat', () => {
  const shape = fc.record({
    seed: fc.nat(),
    rows: fc.constantFrom(1200, 2048, 5000),
    itemCount: fc.constantFrom(66, 130, 131, 290),
    batches: fc.constantFrom(1, 7, 30),
    perThousand: fc.integer({ min: 4, max: 14 }),
    maxSize: fc.constantFrom(3, 4, 99),
  });
  const property = fc.property(shape, ({ perThousand, maxSize, ...data }) => {
    const blocks = basketsOf(data);
    const minCount = Math.ceil((perThousand * data.rows) / 1000);
    const goal = { itemCount: data.itemCount, minCount, maxSize, target: 'all', onlyBitsets: false };
    const expected = spell(search(blocks, { ...goal, onlyBitsets: true, denseRoot: true }), maxSize);
    expect(expected).toMatch(/\d+,\d+,\d+ /);
    const found = [search(blocks, goal), amongPartners(blocks, goal), fpGrowth(concatRows(blocks), goal)];
    expect(found.map((families) => spell(families, maxSize) === expected)).toEqual([true, true, true]);
  });
  fc.assert(property, { seed: 27, numRuns: Number(process.env.PROPERTY_RUNS ?? 15), endOnFailure: true });
});
