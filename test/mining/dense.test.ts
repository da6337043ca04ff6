// Many long baskets, where the search merges equal baskets into weighted bits.
import { expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { asLines, random } from '../oracle.js';

const { write } = scratchFolder();
const LETTERS = [...'abcdefghijklmno'];
const lettersOf = (mask) => LETTERS.filter((_, bit) => mask & (1 << bit));
const spell = ({ items, count }) => `${items.join('')} ${count}`;

/** Variations of a few patterns, so that some baskets repeat tens of thousands of times and others never. */
function patterned(seed, count, items, noise) {
  const next = random(seed);
  const patterns = Array.from({ length: 12 }, () => Array.from({ length: items }, () => next() < 0.85));
  return Array.from({ length: count }, () =>
    patterns[Math.floor(12 * next() ** 4)].flatMap((has, item) => (has !== next() < noise ? [item] : [])),
  );
}

/** The count of every set of letters, by adding each set's baskets to its subsets. */
function countsOfAll(baskets) {
  const counts = new Uint32Array(2 ** LETTERS.length);
  for (const basket of baskets) counts[basket.reduce((mask, item) => mask | (1 << item), 0)]++;
  for (let bit = 1; bit < counts.length; bit *= 2) {
    for (let mask = 0; mask < counts.length; mask++) if (mask & bit) counts[mask ^ bit] += counts[mask];
  }
  return counts;
}

test.each([
  [1, 90_000, 0.01, 30_000],
  [2, 20_000, 0.1, 3000],
  [3, 40_000, 0.001, 1500],
])('seed %i, %i baskets and noise %f agree with a table of all counts', async (seed, size, noise, minCount) => {
  const baskets = patterned(seed, size, LETTERS.length, noise);
  const counts = countsOfAll(baskets);
  const file = write(asLines(baskets.map((basket) => basket.map((item) => LETTERS[item]))));
  const supersetCounts = (mask) => LETTERS.flatMap((_, bit) => (mask & (1 << bit) ? [] : [counts[mask | (1 << bit)]]));
  const frequent = [...counts.keys()].filter((mask) => mask > 0 && counts[mask] >= minCount);
  for (const [options, belongs] of [
    [{}, () => true],
    [{ maxSize: 6 }, (mask) => lettersOf(mask).length <= 6],
    [{ closed: true }, (mask) => supersetCounts(mask).every((count) => count < counts[mask])],
    [{ maximal: true }, (mask) => supersetCounts(mask).every((count) => count < minCount)],
  ]) {
    const { itemsets } = await mine(file, { minCount, workers: 3, ...options });
    const expected = frequent.filter(belongs).map((mask) => spell({ items: lettersOf(mask), count: counts[mask] }));
    expect(itemsets.map(spell).sort().join() === expected.sort().join(), JSON.stringify(options)).toBe(true);
  }
});

test.each([58, 68])('with %i items, which fit a mask or overflow it, the search agrees with Apriori', async (items) => {
  const next = random(4);
  const kinds = Array.from({ length: 900 }, () => [...Array(items).keys()].filter(() => next() < 0.5));
  const file = write(asLines(Array.from({ length: 4000 }, () => kinds[Math.floor(900 * next())])));
  for (const target of [{}, { closed: true }, { maximal: true }]) {
    const [searched, counted] = await Promise.all(
      ['auto', 'apriori'].map((algorithm) => mine(file, { support: '11%', algorithm, ...target })),
    );
    expect(searched.itemsets.length).toBeGreaterThan(500);
    expect(searched.itemsets.map(spell).join() === counted.itemsets.map(spell).join()).toBe(true);
  }
});

test.each([
  ['2G', 'build FP-trees'],
  ['128M', 'shard baskets by item group'],
])('in %s, FP-growth has the stage "%s" and agrees with a table of all counts', async (memory, stage) => {
  const baskets = patterned(5, 100_000, LETTERS.length, 0.05);
  const counts = countsOfAll(baskets);
  const file = write(asLines(baskets.map((basket) => basket.map((item) => LETTERS[item]))));
  const { itemsets, summary } = await mine(file, { minCount: 40_000, algorithm: 'fpgrowth', workers: 3, memory });
  const expected = [...counts.keys()]
    .filter((mask) => mask > 0 && counts[mask] >= 40_000)
    .map((mask) => spell({ items: lettersOf(mask), count: counts[mask] }));
  expect(summary.stages.map(({ name }) => name)).toContain(stage);
  expect(expected.length).toBeGreaterThan(100);
  expect(itemsets.map(spell).sort()).toEqual(expected.sort());
});
