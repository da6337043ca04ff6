import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { recommend, rules, writeItemsets, writeRules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { scratchFolder } from '../helpers.js';
import { expectedRules, randomBaskets, ruleName } from '../oracle.js';

const { path, write } = scratchFolder();

test('rules agree with brute force', async () => {
  const settings = fc.record({
    minCount: fc.integer({ min: 3, max: 25 }),
    percent: fc.constantFrom(0, 25, 50, 60, 100),
    workers: fc.integer({ min: 1, max: 2 }),
  });
  const filter = fc.constantFrom(
    ...[
      {},
      { maxConsequent: 1 },
      { minAntecedent: 2 },
      { antecedent: ['i1'] },
      { consequent: ['i0'] },
      { consequent: ['i0', 'i3'] },
      { minConsequent: 2 },
      { maxAntecedent: 1 },
      { containing: ['i2'] },
    ],
    ...[
      { pruneRedundant: true },
      { min: { lift: 1 } },
      { closed: true },
      { maximal: true },
      { maxSize: 3 },
      { minSize: 3 },
    ],
  );
  await fc.assert(
    fc.asyncProperty(randomBaskets, settings, filter, filter, async (baskets, ...parts) => {
      const options = Object.assign({ confidence: `${parts[0].percent}%` }, ...parts);
      options.closed &&= !options.maximal;
      fc.pre(!(options.minConsequent > options.maxConsequent || options.minAntecedent > options.maxAntecedent));
      const { percent: _, ...known } = options;
      const found = await rules(baskets, known);
      expect(found.rules.map(ruleName).sort()).toEqual(expectedRules(baskets, options).map(ruleName).sort());
    }),
    { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 30), endOnFailure: true },
  );
});

test('the top rules are the first of all rules, by any measure', async () => {
  const settings = fc.record({
    minCount: fc.integer({ min: 2, max: 12 }),
    confidence: fc.constantFrom(0, 0.5, 1),
    sortBy: fc.constantFrom('support', 'support', 'lift', 'conviction', 'interest'),
  });
  await fc.assert(
    fc.asyncProperty(randomBaskets, settings, fc.integer({ min: 1, max: 30 }), async (baskets, options, top) => {
      const all = (await rules(baskets, options)).rules;
      expect((await rules(baskets, { ...options, top })).rules).toEqual(all.slice(0, top));
    }),
    { seed: 12, numRuns: Number(process.env.PROPERTY_RUNS ?? 30), endOnFailure: true },
  );
});

describe('with more itemsets than a task can look up', () => {
  const random = new Random(16, 0);
  const baskets = Array.from({ length: 200 }, () =>
    [...Array(26).keys()].filter(() => random.chance(0.55)).map(String),
  );
  const small = { memory: '16M', workers: 4 };

  test.each([
    { confidence: 0.85, maxConsequent: 1 },
    { confidence: 0.75, minConsequent: 2, maxConsequent: 3 },
    { confidence: 0.9, closed: true, consequent: ['3'] },
    { confidence: 0.9, maximal: true, pruneRedundant: true },
    { confidence: 0.9, top: 50 },
  ])('%j gives the same rules in batches', async (filter) => {
    const [whole, batched] = await Promise.all(
      [{}, small].map((budget) => rules(baskets, { minCount: 7, ...filter, ...budget })),
    );
    const isCut = ({ summary }) => summary.stages.some(({ name }) => name === 'cut into batches');
    expect([isCut(whole), isCut(batched), whole.rules.length > 0]).toEqual([false, true, true]);
    expect(batched.rules.map(ruleName)).toEqual(whole.rules.map(ruleName));
    expect(batched.rules.map(({ lift }) => lift)).toEqual(whole.rules.map(({ lift }) => lift));
  });
});

test('one itemset may have more rules than a block holds', async () => {
  const basket = [...'abcdefghijklmnopq'];
  const { summary, rules: found } = await rules([basket], { minCount: 1, confidence: 1, minSize: 17 });
  expect([summary.rows, new Set(found.map(ruleName)).size]).toEqual([2 ** 17 - 2, 2 ** 17 - 2]);
});

test('a confidence is compared exactly, however many digits it has', async () => {
  const baskets = [['a', 'b'], ['a'], ['a']];
  const count = async (confidence) => (await rules(baskets, { minCount: 1, confidence })).rules.length;
  expect([await count('0.33333333333333333333'), await count('0.33333333333333333334')]).toEqual([2, 1]);
});

// 10 baskets: tea in 5, jam in 4, both in 3, and bun in 2, always with jam.
const SHOP = [
  ...Array(2).fill(['tea', 'jam', 'bun']),
  ['tea', 'jam'],
  ['jam'],
  ['tea'],
  ['tea'],
  ...Array(4).fill(['egg']),
];
const OPTIONS = { minCount: 2, confidence: 0.5 };

test('the measures of a rule', async () => {
  const found = (await rules(SHOP, OPTIONS)).rules;
  expect(found.find((rule) => ruleName(rule) === 'tea => jam (3)')).toEqual({
    ...{ antecedent: ['tea'], consequent: ['jam'], count: 3, support: 0.3, confidence: 0.6, lift: 1.5, interest: 0.2 },
    ...{ leverage: 0.1, conviction: 1.5, jaccard: 0.5, kulczynski: 0.675, certainty: 1 / 3, zhang: 2 / 3 },
  });
  expect(found.find((rule) => ruleName(rule) === 'bun => jam (2)').conviction).toBe(Infinity);
});

test('a consequent that is in every basket has finite measures', async () => {
  const [rule] = (await rules([['a', 'b'], ['b']], { minCount: 1, confidence: 1 })).rules;
  expect(rule).toMatchObject({ lift: 1, interest: 0, certainty: 0, zhang: 0 });
});

test('sorting by a measure, and the first k', async () => {
  const byLift = (await rules(SHOP, { ...OPTIONS, sortBy: 'lift' })).rules;
  expect(byLift.map(({ lift }) => lift)).toEqual(byLift.map(({ lift }) => lift).sort((a, b) => b - a));
  expect((await rules(SHOP, { ...OPTIONS, sortBy: 'lift', top: 3 })).rules).toEqual(byLift.slice(0, 3));
  expect((await rules(SHOP, { confidence: 0.5, top: 4 })).rules).toEqual(
    (await rules(SHOP, OPTIONS)).rules.slice(0, 4),
  );
});

describe('saved results', () => {
  const saved = async (options, format = 'saved') => {
    const output = path();
    await writeItemsets(SHOP, { minCount: 2, ...options, output, format });
    return output;
  };

  test.each(['saved', 'jsonl'])('%s itemsets give the rules of their baskets', async (format) => {
    expect((await rules(await saved({}, format), { confidence: 0.5 })).rules).toEqual(
      (await rules(SHOP, OPTIONS)).rules,
    );
  });

  test('format version 1 opens', async () => {
    const file = write(
      '{"basketmill":"itemsets","version":1,"baskets":4,"minCount":2,"rows":3,"approximate":false,"target":"all","minSize":1,"maxSize":null,"containing":[],"top":null,"lowercase":false}\n' +
        '{"items":["a"],"count":4,"support":1}\n{"items":["b"],"count":2,"support":0.5}\n{"items":["a","b"],"count":2,"support":0.5}\n',
    );
    expect((await rules(file, { confidence: 0.9 })).rules.map(ruleName)).toEqual(['b => a (2)']);
  });

  test.each([
    [{ closed: true }, 'saved', 'only some'],
    [{ maximal: true }, 'jsonl', 'lacks the count'],
    [{ minSize: 2 }, 'jsonl', 'lacks the count'],
    [{}, 'fimi', 'cannot be read back'],
    [{}, 'csv', 'cannot be read back'],
  ])('%o as %s is refused', async (options, format, message) => {
    await expect(rules(await saved(options, format), { confidence: 0.5 })).rejects.toThrow(message);
  });

  test('a lower threshold, a cut file and a later version are refused', async () => {
    const file = await saved({});
    const text = readFileSync(file, 'utf8');
    await expect(rules(file, { confidence: 0.5, exclude: ['tea'] })).rejects.toThrow('--exclude applies to baskets');
    await expect(rules(file, { confidence: 0.5, minCount: 1 })).rejects.toThrow('from a count of 2');
    await expect(rules(write(text.replace(/[^\n]*\n$/, '')), { confidence: 0.5 })).rejects.toThrow('its header says 8');
    await expect(rules(write(text.replace('"version":1', '"version":2')), { confidence: 0.5 })).rejects.toThrow(
      'Upgrade',
    );
  });

  test('recommendations are ranked, each once, and leave out the basket', async () => {
    const output = path();
    await writeRules(SHOP, { ...OPTIONS, output, format: 'saved' });
    const found = await recommend(output, [' jam ']);
    expect(found.map(({ item, rule }) => [item, ruleName(rule)])).toEqual([
      ['tea', 'jam => tea (3)'],
      ['bun', 'jam => bun (2)'],
    ]);
    expect(await recommend(output, ['bun', 'jam'])).toEqual(
      await recommend((await rules(SHOP, OPTIONS)).rules, ['bun', 'jam']),
    );
    await expect(recommend(await saved({}), ['jam'])).rejects.toThrow('not a file of rules');
  });
});
