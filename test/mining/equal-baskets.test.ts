// A few long equal baskets have trillions of itemsets. Each request must end with its answer or a refusal.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { mine, rules, writeItemsets } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { expectedItemsets, expectedRules, ruleName, skewedBaskets } from '../oracle.js';

const { write, path } = scratchFolder();
const numRuns = Number(process.env.PROPERTY_RUNS ?? 25);
const upTo = (max, min = 1) => fc.integer({ min, max });
const itemsOf = (width) => Array.from({ length: width }, (_, item) => `i${item}`).sort();
const groupsFile = (items) => write(`item,group\n${items.map((item) => `${item},g${item}\n`).join('')}`);
const isRefusal = (error) => error.name === 'UsageError' && /For fewer, use/.test(error.message);

/** In the order of the output. `isAllowed` holds for all subsets of a set for which it does. */
function* setsOf(items, size, isAllowed, set = [], from = 0) {
  if (set.length === size) return yield set;
  for (let at = from; at <= items.length - (size - set.length); at++)
    if (isAllowed([...set, items[at]])) yield* setsOf(items, size, isAllowed, [...set, items[at]], at + 1);
}

/** The oracle for baskets that are all the same, which lists only what is asked for. */
function firstSets(items, { top, minSize = 1, maxSize = items.length }, isAllowed = (_) => true) {
  const found = [];
  for (let size = minSize; size <= maxSize; size++)
    for (const set of setsOf(items, size, isAllowed)) if (found.push(set) === top) return found;
  return found;
}

const sizes = (most) =>
  fc
    .tuple(fc.option(upTo(most), { nil: undefined, freq: 2 }), fc.option(upTo(3, 0), { nil: undefined, freq: 2 }))
    .map(([minSize, more]) => ({ minSize, maxSize: more === undefined ? more : (minSize ?? 1) + more }));

test('the top itemsets, of any sizes', () =>
  fc.assert(
    fc.asyncProperty(
      upTo(70, 30),
      upTo(300),
      sizes(30),
      fc.constantFrom(undefined, 1, 3),
      async (width, top, range, minCount) => {
        const items = itemsOf(width);
        const { itemsets } = await mine([items, items, items], { top, minCount, ...range });
        expect(itemsets).toEqual(
          firstSets(items, { top, ...range }).map((set) => ({ items: set, count: 3, support: 1 })),
        );
      },
    ),
    { seed: 1, numRuns },
  ));

test('under a hierarchy', () =>
  fc.assert(
    fc.asyncProperty(upTo(50, 25), upTo(200), sizes(3), fc.boolean(), async (width, top, range, isLong) => {
      const items = itemsOf(width);
      const options = { top, ...(isLong ? { minSize: 20 } : range) };
      const found = await mine([items, items, items], { ...options, hierarchy: groupsFile(items) }).catch((error) => {
        if (!isLong || !isRefusal(error)) throw error;
      });
      const all = [...items.map((item) => `group=g${item}`), ...items];
      const isAllowed = (set) => !set.some((item) => set.includes(`group=g${item}`));
      if (found) expect(found.itemsets.map(({ items }) => items)).toEqual(firstSets(all, options, isAllowed));
    }),
    { seed: 2, numRuns: numRuns / 5 },
  ));

test('the top rules', () =>
  fc.assert(
    fc.asyncProperty(upTo(50, 21), upTo(20), fc.constantFrom({}, { maxConsequent: 1 }), async (width, top, filter) => {
      const items = itemsOf(width);
      const found = await rules([items, items, items], { top, confidence: 1, ...filter });
      const expected = items.slice(1, top + 1).map((item) => `${items[0]} => ${item} (3)`);
      expect(found.rules.map(ruleName)).toEqual(expected);
    }),
    { seed: 3, numRuns: numRuns / 5 },
  ));

test.each(['support', 'lift', 'p'])('the top of a billion tied rules, by %s', async (sortBy) => {
  const items = itemsOf(19);
  const found = await rules([items, items, items, ['x']], { top: 3, minCount: 1, confidence: 1, sortBy });
  expect(found.rules.map(ruleName)).toEqual(items.slice(1, 4).map((item) => `i0 => ${item} (3)`));
});

test('equal baskets among others, against the whole result', () =>
  fc.assert(
    fc.asyncProperty(upTo(99), upTo(400), sizes(5), upTo(4), async (seed, top, range, copies) => {
      const baskets = [...Array(copies).fill(itemsOf(8)), ...skewedBaskets(seed, 12, 9, 3)];
      const options = { top, ...range };
      expect((await mine(baskets, options)).itemsets).toEqual(expectedItemsets(baskets, options));
      const found = await rules(baskets, { ...options, maxSize: undefined, confidence: '75%' });
      const expected = expectedRules(baskets, { ...options, maxSize: undefined, percent: 75 });
      expect(found.rules.map(ruleName)).toEqual(expected.map(ruleName));
    }),
    { seed: 4, numRuns: numRuns / 5 },
  ));

test('more top rows than the driver picks at once', async () => {
  const items = itemsOf(40);
  const options = { top: 70_001, minSize: 5 };
  expect((await mine([items], options)).itemsets.map((set) => set.items)).toEqual(firstSets(items, options));
  const baskets = skewedBaskets(5, 600, 30, 24);
  const query = { minCount: 4, confidence: 0.2, sortBy: 'lift', maxSize: 5 };
  const all = (await rules(baskets, query)).rules.map(ruleName);
  expect(all.length).toBeGreaterThan(60_000);
  for (const top of [45_000, all.length + 1])
    expect((await rules(baskets, { ...query, top })).rules.map(ruleName)).toEqual(all.slice(0, top));
});

test('one long basket refuses a listing before a byte is written', async () => {
  const output = { write: vi.fn((_, done) => done()) };
  const baskets = [...skewedBaskets(1, 3000, 60, 9), itemsOf(40)];
  await expect(writeItemsets(baskets, { minCount: 1, format: 'fimi', output })).rejects.toThrow('--max-results');
  expect(output.write).not.toHaveBeenCalled();
});

test.each([
  [{ minCount: 3 }, /--closed/, /would give/],
  [{ minCount: 1, hierarchy: groupsFile(itemsOf(40)) }, /--max-results/, /would give/],
  [{ minCount: 3, closed: true, algorithm: 'apriori' }, /--max-size/, /--closed/],
  [{ top: 5, minSize: 20, algorithm: 'son' }, /a lower --top/, /higher threshold/],
])('the refusal of %j gives no advice that was taken, or cannot help', async (options, wanted, unwanted) => {
  const items = itemsOf(40);
  const { message } = await writeItemsets([items, items, items], { ...options, output: path() }).catch(
    (error) => error,
  );
  expect(message).toMatch(wanted);
  expect(message).not.toMatch(unwanted);
});

test('a proposed threshold gives what is said', async () => {
  const baskets = [...skewedBaskets(2, 2000, 60, 9), itemsOf(45), itemsOf(45), itemsOf(19)];
  const { message } = await mine(baskets, { minCount: 1 }).catch((error) => error);
  const [, minCount, rows] = /--min-count (\d+) .* would give about ([\d,]+)/.exec(message);
  const found = await writeItemsets(baskets, { minCount: Number(minCount), output: path(), format: 'fimi' });
  expect(found.rows / Number(rows.replaceAll(',', ''))).toBeCloseTo(1, 1);
});
