// A few long equal baskets have trillions of itemsets. Each request must end with its answer or a refusal.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { mine, rules, writeItemsets, writeRules } from '../../src/index.js';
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
  { containing: ['i1'] },
  { hierarchy: groupsFile(itemsOf(40)) },
  { containing: ['i1', 'group=gi2'], hierarchy: groupsFile(itemsOf(40)) },
])('and so it does with %j', async (options) => {
  const output = { write: vi.fn((_, done) => done()) };
  const baskets = [...skewedBaskets(1, 300, 60, 9), itemsOf(40)];
  await expect(writeItemsets(baskets, { ...options, minCount: 1, format: 'fimi', output })).rejects.toThrow(
    '--max-results',
  );
  expect(output.write).not.toHaveBeenCalled();
});

test('equal baskets refuse their rules before a byte is written', async () => {
  const output = { write: vi.fn((_, done) => done()) };
  const options = { minCount: 3, confidence: 1, format: 'fimi' as const, output };
  await expect(writeRules(Array(3).fill(itemsOf(20)), options)).rejects.toThrow('200,000,000 results');
  expect(output.write).not.toHaveBeenCalled();
});

test('no early refusal meets a result that is just within the limit', () => {
  const hierarchy = groupsFile(itemsOf(3));
  const constraints = fc.constantFrom(
    {},
    { containing: ['i1'] },
    { hierarchy },
    { hierarchy, containing: ['group=gi1'] },
  );
  const sides = fc.constantFrom({}, { maxConsequent: 1 }, { minAntecedent: 3 }, { minConsequent: 2 });
  return fc.assert(
    fc.asyncProperty(
      upTo(20, 0),
      upTo(3),
      sizes(5),
      constraints,
      sides,
      fc.constantFrom(0.1, 0.75, 1),
      async (others, minCount, range, constraint, side, confidence) => {
        const baskets = [
          ...Array(3).fill(itemsOf(8)),
          ...Array.from({ length: others }, (_, n) => itemsOf(8).filter((_, item) => (37 * n) & (1 << item))),
        ];
        const options = { minCount, ...range, ...constraint };
        const { itemsets } = await mine(baskets, options);
        expect((await mine(baskets, { ...options, maxResults: itemsets.length || 1 })).itemsets).toEqual(itemsets);
        const query = { ...options, ...side, confidence };
        const { rows } = (await rules(baskets, query)).summary;
        expect((await rules(baskets, { ...query, maxResults: rows || 1 })).summary.rows).toBe(rows);
      },
    ),
    { seed: 5, numRuns },
  );
});

test('the top rules at a threshold that has too many itemsets', async () => {
  const items = itemsOf(40);
  const found = await rules([items, items, items, ['i0', 'i1', 'x'], ['x']], { top: 3, minCount: 2, confidence: 1 });
  expect(found.rules.map(ruleName)).toEqual(['i0 => i1 (4)', 'i1 => i0 (4)', 'i10 => i0 (3)']);
  expect(found.summary.minCount).toBe(2);
  expect(found.summary.topItems).toContainEqual({ item: 'x', count: 2 });
});

test('the top itemset lies below millions that are too short', async () => {
  const [common, rare] = [itemsOf(23), itemsOf(23).map((item) => `r${item}`)];
  const baskets = [...common.map((item) => common.filter((other) => other !== item)), ...Array(10).fill(rare)];
  expect((await mine(baskets, { top: 1, minSize: 23, minCount: 10 })).itemsets).toMatchObject([
    { items: rare, count: 10 },
  ]);
});

test.each([
  [{}, 'a higher threshold, --max-size or --top.'],
  [{ sortBy: 'lift' }, 'a higher threshold or --max-size.'],
  [{ sortBy: 'lift', top: 5 }, 'a higher threshold or --max-size.'],
])('too many itemsets for the rules of %j are told from too many rules', (options, cures) =>
  expect(rules(Array(3).fill(itemsOf(40)), { ...options, minCount: 3, confidence: 1 })).rejects.toThrow(
    `itemsets to make rules from, the limit of --max-results. For fewer, use ${cures}`,
  ),
);

test.each([
  [{ minCount: 3, algorithm: 'fpgrowth' }, /--top/, /--closed/],
  [{ minCount: 3, hierarchy: groupsFile(itemsOf(40)) }, /--top/, /--closed/],
  [{ minCount: 3, maximal: true, top: 5, algorithm: 'fpgrowth' }, /a higher threshold/, /--top/],
  [{ minCount: 3, minSize: 41, hierarchy: groupsFile(itemsOf(40)) }, /search would go through/, /--max-results/],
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

test('a number of itemsets is not proposed as one of rules', async () => {
  const baskets = [...Array(3).fill(itemsOf(18)), ...Array(2).fill(itemsOf(12))];
  const refusalOf = async (input, options) =>
    (await rules(input, { minCount: 1, confidence: 1, ...options }).catch((error) => error)).message;
  expect(await refusalOf(baskets, { dropMirrors: true, maxResults: 10_000 })).toMatch(
    /^There are more than 10,000 results.* or --top\.$/,
  );
  expect(await refusalOf([...baskets, itemsOf(40)], { dropMirrors: true })).toMatch(
    /would give about [\d,]+ itemsets\.$/,
  );
});

test('a threshold that is proposed for a small budget fits in it', async () => {
  const baskets = skewedBaskets(5, 600, 30, 24);
  const options = { algorithm: 'apriori', memory: '16M' } as const;
  const { message } = await mine(baskets, { ...options, minCount: 1 }).catch((error) => error);
  const [, minCount] = /too many itemsets to hold.* --min-count (\d+) .* would give/.exec(message);
  expect((await mine(baskets, { ...options, minCount: Number(minCount) })).itemsets.length).toBeGreaterThan(5000);
});

test.each([{ lift: 2 }, { interest: 0.5 }, { leverage: 0.25 }])(
  'billions of rules that cannot reach %j are not tried',
  async (min) => {
    const found = await rules(Array(3).fill(itemsOf(21)), { minCount: 3, confidence: 1, min });
    expect(found.rules).toEqual([]);
    // These are exactly at each bound.
    const pair = await rules([['a', 'b'], ['x']], { minCount: 1, confidence: 1, min });
    expect(pair.rules.map(ruleName)).toEqual(['a => b (1)', 'b => a (1)']);
  },
);

test('under a hierarchy, itemsets below the least size do not count as results', async () => {
  const items = itemsOf(16);
  const options = { hierarchy: groupsFile(items), minCount: 3, minSize: 16, maxResults: 2 ** 16 };
  expect((await mine([items, items, items], options)).summary.rows).toBe(2 ** 16);
});
