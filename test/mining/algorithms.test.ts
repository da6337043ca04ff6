import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { asLines, expectedItemsets, frequentItemsets, random, randomBaskets, skewedBaskets } from '../oracle.js';

const { write } = scratchFolder();
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const buckets = sometimes(fc.integer({ min: 1, max: 40 }));
const tables = { buckets, hashTables: fc.integer({ min: 1, max: 4 }) };
const TUNING = {
  auto: {},
  apriori: {},
  pcy: { buckets },
  multistage: tables,
  multihash: tables,
  son: { localMiner: fc.constantFrom('auto', 'apriori', 'pcy', 'fpgrowth', 'eclat') },
  fpgrowth: {},
  eclat: {},
  toivonen: { sample: fc.constantFrom(0.5, 0.9), seed: fc.nat() },
};
const running = { partitions: fc.integer({ min: 1, max: 9 }), workers: fc.integer({ min: 1, max: 3 }) };
const selection = fc.oneof(
  { arbitrary: fc.constant({}), weight: 2 },
  fc.constant({ closed: true }),
  fc.constant({ maximal: true }),
);
const filters = fc.oneof(
  { arbitrary: fc.constant({}), weight: 2 },
  fc.record({ minSize: fc.integer({ min: 1, max: 2 }), maxSize: fc.integer({ min: 2, max: 4 }) }),
  fc.record({ maxSize: fc.integer({ min: 1, max: 5 }), containing: fc.subarray(['i0', 'i1', 'i3'], { minLength: 1 }) }),
);
const runs = Number(process.env.PROPERTY_RUNS ?? 16);

describe.each(Object.keys(TUNING))('%s', (algorithm) => {
  test('agrees with brute force', async () => {
    const settings = fc.record({ minCount: fc.integer({ min: 1, max: 40 }), ...running, ...TUNING[algorithm] });
    await fc.assert(
      fc.asyncProperty(randomBaskets, settings, selection, filters, async (baskets, ...parts) => {
        const options = Object.assign({ algorithm }, ...parts);
        expect((await mine(baskets, options)).itemsets).toEqual(expectedItemsets(baskets, options));
      }),
      { seed: algorithm.length, numRuns: runs, endOnFailure: true },
    );
  });

  test('agrees with brute force on a large sparse file', async () => {
    const { itemsets } = await mine(sparseFile, { algorithm, minCount: 30, partitions: 3 });
    expect(itemsets).toEqual(sparseAnswer);
  });
});

const sparse = skewedBaskets(1, 30_000, 3000, 7);
const sparseFile = write(asLines(sparse));
const sparseAnswer = frequentItemsets(sparse, 30);

test('top-k agrees with brute force', async () => {
  const options = fc.record({
    top: fc.integer({ min: 1, max: 60 }),
    algorithm: fc.constantFrom('auto', 'apriori', 'son', 'fpgrowth'),
    minCount: sometimes(fc.integer({ min: 1, max: 9 })),
    ...running,
  });
  await fc.assert(
    fc.asyncProperty(randomBaskets, options, selection, filters, async (baskets, ...parts) => {
      const all = Object.assign({}, ...parts);
      if (all.maximal) all.minCount ??= 2;
      expect((await mine(baskets, all)).itemsets).toEqual(expectedItemsets(baskets, all));
    }),
    { seed: 3, numRuns: runs, endOnFailure: true },
  );
});

test('top-k gets through a trillion ties', async () => {
  const items = Array.from({ length: 40 }, (_, item) => `x${item + 10}`);
  const { itemsets, summary } = await mine([items, ['x10', 'x11', 'x12']], { top: 46 });
  expect(itemsets.map(({ count }) => count)).toEqual([...Array(7).fill(2), ...Array(39).fill(1)]);
  expect(itemsets.slice(-3).map((set) => set.items)).toEqual([['x49'], ['x10', 'x13'], ['x10', 'x14']]);
  expect(summary.warnings.join()).toContain('tie');
});

test('the top maximal itemsets are maximal at the threshold that was given', async () => {
  const baskets = [...Array(2).fill(['a', 'b']), ...Array(3).fill(['a']), ...Array(3).fill(['c'])];
  expect((await mine(baskets, { minCount: 2, maximal: true, top: 1 })).itemsets).toMatchObject([
    { items: ['c'], count: 3 },
  ]);
});

test.each(['auto', 'son', 'fpgrowth'])(
  'limits on results do not count the itemsets that %s finds on the way',
  async (algorithm) => {
    const baskets = [
      ...Array(10).fill([...'ghijklmnopqrstuvwx']),
      ...Array(5).fill(['a', 'b']),
      ...Array(3).fill(['c', 'd']),
    ];
    for (const options of [{ top: 3 }, { minCount: 3, maxResults: 3 }]) {
      expect((await mine(baskets, { algorithm, closed: true, ...options })).itemsets.map(({ count }) => count)).toEqual(
        [10, 5, 3],
      );
    }
  },
);

test('one huge itemset among countless small ones', async () => {
  const basket = [...Array(1100).keys()];
  expect((await mine([basket, basket], { minCount: 2, minSize: 1100 })).summary.rows).toBe(1);
});

test.each(['closed', 'maximal'])('%s itemsets from the search equal those picked from all', async (target) => {
  const options = { minCount: 3, [target]: true };
  const searched = await mine(sparseFile, { ...options, workers: 5 });
  expect(searched.itemsets.length).toBeGreaterThan(5000);
  expect(searched.itemsets).toEqual((await mine(sparseFile, { ...options, algorithm: 'fpgrowth' })).itemsets);
});

test('dense data gives the same itemsets by bitsets, trees and levels', async () => {
  const next = random(5);
  const dense = Array.from({ length: 6000 }, () =>
    [...'abcdefghijklmnopqrstuv'].filter((_, item) => next() < 0.97 - item / 45),
  );
  const [first, ...others] = await Promise.all(
    ['auto', 'eclat', 'fpgrowth', 'apriori'].map(
      async (algorithm) => (await mine(dense, { support: 0.2, algorithm, workers: 3 })).itemsets,
    ),
  );
  expect(first.length).toBeGreaterThan(20_000);
  for (const other of others) expect(JSON.stringify(other) === JSON.stringify(first)).toBe(true);
});

test('more than 65,536 frequent items', async () => {
  const baskets = Array.from({ length: 70_000 }, (_, i) => [
    `n${i}`,
    `n${(i + 1) % 70_000}`,
    ...(i % 2 ? [] : ['even']),
  ]);
  const { summary } = await mine(write(asLines(baskets)), { minCount: 1 });
  expect(summary.bySize).toEqual([70_001, 140_000, 35_000]);
});

describe('auto', () => {
  const references = new Map();
  /** A budget or the partitions do not change the answer, so cases that differ only in those share one. */
  async function expectAsEclat(itemsets, file, { memory, partitions, ...options }) {
    const key = JSON.stringify([file, options]);
    if (!references.has(key))
      references.set(key, JSON.stringify((await mine(file, { ...options, algorithm: 'eclat' })).itemsets));
    expect(JSON.stringify(itemsets) === references.get(key)).toBe(true);
  }

  const many = write(asLines(skewedBaskets(7, 200_000, 60, 50)));
  test.each([
    [{ support: '20%' }, 'auto: pairs'],
    [{ support: '20%', closed: true }, 'auto: pairs'],
    [{ support: '20%', memory: '48M', partitions: 12 }, 'auto: pairs'],
    [{ support: '20%', maxSize: 1 }, 'auto: the counts of pass one'],
    [{ support: '5%' }, 'auto: pairs'],
    [{ support: '5%', maximal: true }, 'auto: pairs'],
  ])('on many baskets with %o', async (options, plan) => {
    const { itemsets, summary } = await mine(many, { ...options, workers: 2 });
    expect(summary.plan).toContain(plan);
    await expectAsEclat(itemsets, many, options);
  });

  test('on many baskets whose pairs are too many to count at once', async () => {
    // Each of 6,000 items is frequent, with the two that it always comes with.
    const inThrees = (row) => [row % 2000, (row * 7 + (row >> 11)) % 2000].flatMap((at) => [at, at + 2000, at + 4000]);
    const file = write(asLines(Array.from({ length: 400_000 }, (_, row) => inThrees(row))));
    const { itemsets, summary } = await mine(file, { minCount: 300, memory: '64M', partitions: 5, workers: 2 });
    expect(summary.plan).toContain('auto: son on the partitions as read');
    await expectAsEclat(itemsets, file, { minCount: 300 });
  });

  const varied = write(asLines(skewedBaskets(8, 250_000, 3000, 24)));
  test.each([
    [{}, 'auto: pairs, then a search'],
    [{ memory: '96M' }, 'auto: pairs, then a search'],
    [{ closed: true }, 'auto: pairs, then a search'],
  ])('on many baskets and items with %o', async ({ memory, ...options }, plan) => {
    const { itemsets, summary } = await mine(varied, { minCount: 70, memory, ...options, workers: 2 });
    expect(summary.plan).toContain(plan);
    await expectAsEclat(itemsets, varied, { minCount: 70, ...options });
  });
});

describe('son', () => {
  test('merges partitions whose local threshold is unsafe, and says so', async () => {
    const { itemsets, summary } = await mine(sparseFile, { algorithm: 'son', minCount: 30, partitions: 400 });
    expect(itemsets).toEqual(sparseAnswer);
    expect(summary.partitions).toBe(6);
    expect(summary.warnings.join()).toContain('merged 400 partitions into 6');
    expect(summary.falsePositives).toBe(summary.candidates - itemsets.length);
    expect(summary.falsePositives).toBeGreaterThan(0);
  });

  test('keeps partitions if told to, and each adds false candidates', async () => {
    const falseOnes = [];
    for (const partitions of [1, 6, 15]) {
      const options = { algorithm: 'son', minCount: 30, partitions, keepPartitions: true };
      const { itemsets, summary } = await mine(sparseFile, options);
      expect(itemsets).toEqual(sparseAnswer);
      expect(summary).toMatchObject({ partitions, warnings: [] });
      falseOnes.push(summary.falsePositives);
    }
    expect([falseOnes[0], falseOnes[1] > 0, falseOnes[2] > falseOnes[1]]).toEqual([0, true, true]);
  });

  test('refuses to keep a partition that would not fit', async () => {
    const options = {
      algorithm: 'son',
      localMiner: 'fpgrowth',
      minCount: 30,
      memory: '16M',
      workers: 3,
      partitions: 1,
    };
    await expect(mine(sparseFile, { ...options, keepPartitions: true })).rejects.toThrow(
      /Use --partitions \d+ or more/,
    );
  });

  test('keeps more partitions than there are baskets', async () => {
    const baskets = [
      ['a', 'b'],
      ['a', 'c'],
      ['a', 'b', 'c'],
    ];
    const { itemsets, summary } = await mine(baskets, {
      algorithm: 'son',
      minCount: 2,
      partitions: 7,
      keepPartitions: true,
    });
    expect([itemsets, summary.partitions]).toEqual([expectedItemsets(baskets, { minCount: 2 }), 7]);
  });

  test('is not blown up by a sorted file', async () => {
    const wide = Array.from({ length: 40 }, (_, item) => `w${item}`);
    const file = write(asLines([...Array(100).fill(wide), ...Array(20_000).fill(['a', 'b'])]));
    const { summary } = await mine(file, { algorithm: 'son', support: '5%', partitions: 8 });
    expect([summary.rows, summary.partitions]).toEqual([3, 8]);
  });
});

describe('the PCY family', () => {
  const notes = async (options) =>
    (await mine(sparseFile, { minCount: 30, ...options })).summary.stages.flatMap((stage) => stage.notes).join('\n');
  const candidatePairs = (text) => Number(/([\d,]+) candidates in (sparse|a tri)/.exec(text)[1].replaceAll(',', ''));

  test('counts fewer pairs than Apriori, and fewer still with more tables', async () => {
    const apriori = candidatePairs(await notes({ algorithm: 'apriori' }));
    const pcy = candidatePairs(await notes({ algorithm: 'pcy', buckets: 20_000 }));
    expect(pcy).toBeLessThan(apriori / 10);
    for (const algorithm of ['multistage', 'multihash']) {
      const text = await notes({ algorithm, buckets: 20_000, hashTables: 3 });
      expect(candidatePairs(text)).toBeLessThan(pcy);
      expect(text).toMatch(/[1-9][\d,]* occurrences of pairs pruned by bitmap 2/);
    }
  });

  test.each(['pcy', 'multistage', 'multihash'])('%s says how many itemsets it counted', async (algorithm) => {
    const baskets = ['ab', 'ab', 'ac', 'ac', 'bc', 'bc', 'ad', 'bd'].map((basket) => [...basket]);
    // One bucket stops nothing: 4 items, the 5 pairs that occur, and abc. Of those, ad, bd and abc are rare.
    const { summary } = await mine(baskets, { algorithm, minCount: 2, buckets: 1, partitions: 3 });
    expect(summary).toMatchObject({ rows: 7, candidates: 10, falsePositives: 3 });
  });

  test('says when the buckets are saturated and how many are needed', async () => {
    const needed = /saturated: 100% .* --buckets (\d+)/.exec(await notes({ algorithm: 'pcy', buckets: 7 }))[1];
    expect(await notes({ algorithm: 'pcy', buckets: Number(needed) })).not.toContain('saturated');
  });
});

describe('sampling', () => {
  const options = { algorithm: 'sample', sample: '20%', minCount: 300, partitions: 2 };
  const exact = sparseAnswer.filter(({ count }) => count >= 300);

  test('estimates are marked, near the truth, and follow the seed', async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => mine(sparseFile, { ...options, seed })));
    expect(first.summary.approximate).toBe(true);
    expect(first.itemsets[0].count / exact[0].count).toBeCloseTo(1, 1);
    expect(again.itemsets).toEqual(first.itemsets);
    expect(other.itemsets).not.toEqual(first.itemsets);
  });

  test('verifying leaves exact counts and no false positives', async () => {
    const { itemsets, summary } = await mine(sparseFile, { ...options, verify: true });
    expect(exact).toEqual(expect.arrayContaining(itemsets));
    expect(itemsets.length).toBeGreaterThan(0.9 * exact.length);
    expect(summary.approximate).toBe(false);
    expect(summary.falsePositives).toBeGreaterThan(0);
  });

  test('toivonen succeeds on a fair sample, and falls back when none will do', async () => {
    const fair = await mine(sparseFile, { algorithm: 'toivonen', minCount: 300 });
    expect(fair.summary.plan).toMatch(/^toivonen on a sample/);
    expect(fair.itemsets).toEqual(exact);
    const hopeless = await mine(sparseFile, { algorithm: 'toivonen', minCount: 300, sample: '0.1%' });
    expect(hopeless.summary.plan).toContain('no sufficient sample');
    expect(hopeless.itemsets).toEqual(exact);
  });
});

test('thresholds are exact', async () => {
  const baskets = [...Array(7).fill(['a']), ...Array(18).fill(['b'])];
  for (const support of [0.28, '28%', '0,28', '2.8e-1'])
    expect((await mine(baskets, { support })).summary.minCount).toBe(7);
  expect((await mine(baskets, { support: '0.28000000000000000001' })).summary.minCount).toBe(8);
});

test('SON takes partitions whose itemsets are too many to hold only if they are added up', async () => {
  const file = write('a b c d e f g h i j k l m n\n'.repeat(300_000));
  const { itemsets, summary } = await mine(file, { algorithm: 'son', support: 1, memory: '16M', workers: 1 });
  expect([itemsets.length, summary.partitions > 5]).toEqual([2 ** 14 - 1, true]);
});
