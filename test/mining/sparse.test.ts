// Many items, whose searches go from rows to bitsets to single words, and are shared out among the tasks.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mine, writeItemsets } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { asLines, random, skewedBaskets } from '../oracle.js';

const { write } = scratchFolder();
const spell = (items, count) => `${items.toSorted().join(' ')} (${count})`;

/** Every frequent itemset, by keeping the baskets that have each further item. */
function byProjection(baskets, minCount, prefix = [], found = []) {
  const having = new Map();
  for (const basket of baskets) {
    for (const [place, item] of basket.entries()) {
      if (!having.has(item)) having.set(item, []);
      having.get(item).push(basket.slice(place + 1));
    }
  }
  for (const [item, rests] of having) {
    if (rests.length < minCount) continue;
    found.push({ items: [...prefix, item], count: rests.length });
    byProjection(rests, minCount, [...prefix, item], found);
  }
  return found;
}

async function expectAgreement(baskets, minCount, settings) {
  const all = byProjection(
    baskets.map((basket) => [...new Set(basket.map(String))].sort()),
    minCount,
  );
  expect(all.length).toBeGreaterThan(1000);
  const file = write(asLines(baskets));
  for (const options of settings) {
    const { maxSize = Infinity, containing = [] } = options;
    const expected = all
      .filter(({ items }) => items.length <= maxSize && containing.every((item) => items.includes(item)))
      .map(({ items, count }) => spell(items, count));
    const output = write('');
    await writeItemsets(file, { minCount, format: 'fimi', output, ...options });
    const written = readFileSync(output, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.match(/[^ ()]+/g))
      .map((words) => spell(words.slice(0, -1), words.at(-1)));
    const listed = (await mine(file, { minCount, ...options })).itemsets.map(({ items, count }) => spell(items, count));
    for (const found of [written, listed])
      expect(found.sort().join() === expected.sort().join(), JSON.stringify(options)).toBe(true);
  }
}

test('items in just under and just over 64 baskets, with items that always come with them', async () => {
  const next = random(1);
  const baskets = Array.from({ length: 600 }, () => [...Array(40).keys()].filter(() => next() < 0.12));
  for (const count of [62, 63, 64, 65, 66, 128, 129]) {
    const start = Math.floor(400 * next());
    for (const basket of baskets.slice(start, start + count)) basket.push(`in${count}`, `with${count}`);
  }
  const settings = [{ workers: 1 }, { workers: 3 }, { maxSize: 3 }, { containing: ['in64'] }];
  await expectAgreement(baskets, 3, settings);
});

test('an item whose rows are too many to list at once, for any number of shares', async () => {
  const settings = [1, 2, 5].map((workers) => ({ workers }));
  await expectAgreement(skewedBaskets(2, 12_000, 1500, 9), 6, [...settings, { maxSize: 4 }, { algorithm: 'eclat' }]);
});

test('at most 64 baskets whose items are too many to list at once', async () => {
  const next = random(3);
  const baskets = Array.from({ length: 64 }, () => [
    ...[...Array(2500).keys()].filter(() => next() < 0.13),
    ...(next() < 0.9 ? ['common'] : []),
  ]);
  // More baskets of the numbered items make `common` the rarest, so that its rows hold all the others.
  const padding = Array.from({ length: 2500 * 70 }, (_, index) => [index % 2500]);
  await expectAgreement([...baskets, ...padding], 11, [{ workers: 2 }]);
});
