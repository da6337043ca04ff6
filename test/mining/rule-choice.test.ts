// Sides, further measures, mirrors and significance.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkMeasures } from '../../src/api/rules/rule-options.js';
import { rules, writeItemsets, writeRules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { FURTHER_MEASURES, MEASURES, merit, USUAL_MEASURES } from '../../src/model/results/measures.js';
import { ruleHeader, ruleLine } from '../../src/output/rule-results.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asLines, expectedMeasures, expectedRules, ruleName } from '../oracle.js';

const { path, write } = scratchFolder();
const numRuns = Number(process.env.PROPERTY_RUNS ?? 30);

/** Each item follows an earlier one more or less closely, so that p-values are of all sizes. */
function linkedBaskets(seed, count, items = ['a1', 'a2', 'b1', 'b2', 'c.1', 'c2']) {
  const random = new Random(seed, 0);
  const links = items.map((_, index) => [random.between(0, Math.max(0, index - 1)), random.between(0, 9) / 10]);
  return Array.from({ length: count }, () => {
    const holds = [];
    for (const [earlier, strength] of links)
      holds.push(holds.length > 0 && random.chance(strength) ? holds[earlier] : random.chance(0.5));
    return items.filter((_, index) => holds[index]);
  });
}
const someBaskets = fc.tuple(fc.nat(1e6), fc.integer({ min: 6, max: 50 })).map((pair) => linkedBaskets(...pair));

const FILTERS = [
  ...[{ right: ['a*'] }, { right: ['*1', 'b2'] }, { left: ['a*', 'b1'] }, { left: ['*2'], right: ['*2', 'b*'] }],
  ...[{ right: ['nothing*'] }, { dropMirrors: true }, { min: { improvement: 0.02 } }, { max: { p: 0.2 } }],
  ...['holm', 'bonferroni', 'bh', 'none'].map((correction) => ({ significance: '20%', correction })),
];
const OTHERS = [
  ...[{}, { maxConsequent: 1 }, { pruneRedundant: true }, { closed: true }, { maximal: true }, { minAntecedent: 2 }],
  ...[{ consequent: ['a1'] }, { containing: ['b1'] }, { min: { lift: 1.1 } }, { top: 7 }],
];

test.each(FILTERS)('%j agrees with brute force, beside any other filters', async (filter) => {
  const settings = fc.record({ minCount: fc.integer({ min: 1, max: 6 }), percent: fc.constantFrom(0, 50, 80) });
  const others = [fc.constantFrom({}, ...FILTERS), fc.constantFrom(...OTHERS)];
  await fc.assert(
    fc.asyncProperty(someBaskets, settings, ...others, async (baskets, { minCount, percent }, ...more) => {
      const options = Object.assign({ minCount }, ...more, filter);
      const found = await rules(baskets, { ...options, confidence: `${percent}%` });
      expect(found.rules.map(ruleName)).toEqual(expectedRules(baskets, { ...options, percent }).map(ruleName));
    }),
    { seed: FILTERS.indexOf(filter), numRuns, endOnFailure: true },
  );
});

test('every measure has its value, and orders the rules', async () => {
  const measures = ['all', 'antecedentCount', 'consequentCount'];
  await fc.assert(
    fc.asyncProperty(someBaskets, fc.constantFrom(...FURTHER_MEASURES), async (baskets, sortBy) => {
      const found = (await rules(baskets, { minCount: 2, confidence: 0.3, measures, sortBy })).rules;
      const isWrong = (rule) => {
        const expected = expectedMeasures(baskets, rule);
        return MEASURES.some(
          (name) => rule[name] !== expected[name] && !(Math.abs(rule[name] - expected[name]) < 1e-9),
        );
      };
      expect(found.filter(isWrong)).toEqual([]);
      const merits = found.map((rule) => merit(sortBy, rule[sortBy]));
      expect(merits).toEqual(merits.toSorted((a, b) => Number(a < b) - Number(a > b)));
    }),
    { seed: 17, numRuns, endOnFailure: true },
  );
});

test('a p that equals its corrected level is significant', async () => {
  // Each of the two rules has a p of 1/20.
  const baskets = [...Array(3).fill(['a', 'b']), ...Array(3).fill(['c'])];
  const kept = async (significance, correction) =>
    (await rules(baskets, { minCount: 1, confidence: 1, significance, correction })).rules.length;
  const counts = [
    kept(0.1, 'holm'),
    kept(0.1, 'bonferroni'),
    kept(0.05, 'bh'),
    kept(0.05, 'none'),
    kept(0.0999, 'holm'),
  ];
  expect(await Promise.all(counts)).toEqual([2, 2, 2, 2, 0]);
});

test('in batches, on threads and from saved itemsets, the rules are the same', async () => {
  const baskets = linkedBaskets(3, 300, [...'abcdefghijklmnopqrstuv']);
  const asked = { confidence: 0.9, maxConsequent: 1, significance: 0.01, dropMirrors: true, measures: 'all' };
  const saved = path('itemsets.jsonl');
  await writeItemsets(baskets, { minCount: 9, output: saved, format: 'saved' });
  const runs = [
    [baskets, {}],
    [baskets, { memory: '16M', workers: 4 }],
    [saved, {}],
  ];
  const [whole, ...others] = await Promise.all(
    runs.map(async ([input, budget]) => {
      const output = path();
      const summary = await writeRules(input, {
        minCount: 9,
        right: ['a', 'd', 'v'],
        ...asked,
        ...budget,
        output,
        format: 'csv',
      });
      return { summary, text: readFileSync(output, 'utf8') };
    }),
  );
  expect(others[0].summary.stages.map(({ name }) => name)).toContain('cut into batches');
  expect(whole.summary.rows).toBeGreaterThan(100);
  expect(others.map(({ summary, text }) => [summary.tests, text === whole.text])).toEqual(
    Array(2).fill([whole.summary.tests, true]),
  );
});

describe('the command', () => {
  const baskets = linkedBaskets(5, 400);
  const file = write(asLines(baskets.filter(({ length }) => length > 0)));
  const run = (flags) => cli(['rules', file, '--min-count', '20', '--confidence', '0.5', ...flags.split(' ')]);
  const headOf = (flags) => run(flags).stdout.split('\n')[0];

  test('adds the measures that are named, or that filter or sort', () => {
    const usual = `antecedent,consequent,count,${USUAL_MEASURES}`;
    expect(headOf('--format csv')).toBe(usual);
    expect(headOf('--format csv --measures phi,odds-ratio --measures p')).toBe(`${usual},p,oddsRatio,phi`);
    expect(headOf('--format csv --min-all-confidence 0.1 --sort-by chi2')).toBe(`${usual},chi2,allConfidence`);
    expect(headOf('--significance 1% --measures jaccard').split(/ +/).join(' ')).toBe(
      'count support confidence lift jaccard p rule',
    );
  });

  test('writes the same values in every format', async () => {
    const options = { minCount: 20, confidence: 0.5, measures: 'all' };
    const { rules: found, summary } = await rules(file, options);
    expect(jsonLines(run('--measures all --format jsonl').stdout)).toEqual(JSON.parse(JSON.stringify(found)));
    const style = { format: 'table', ...summary, ...checkMeasures(options) };
    expect(run('--measures all').stdout).toBe(ruleHeader(style) + found.map((rule) => ruleLine(rule, style)).join(''));
  });

  test('says how many rules were tested, and of a pattern that fits nothing', () => {
    expect(run('--significance 0.01').stderr).toMatch(/Tested +\d+ rules, so a p up to 0\.0\d+ is significant/);
    expect(run('--right A*').stderr).toContain("--right 'A*' fits no frequent item");
    expect(run('--right A* --lowercase').stdout).toContain('=> a1');
  });

  test.each([
    ['--correction bh', '--correction needs a level'],
    ['--significance 5', 'Did you mean --significance 5%'],
    ['--significance 0.01 --correction fdr', 'holm, bonferroni, bh, none'],
    ['--measures gini', 'not "gini"'],
    ['--measures p --algorithm sample --sample 50%', 'need exact counts'],
  ])('refuses %s', (flags, message) => {
    expect(run(flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  test('refuses a correction without a threshold', async () => {
    await expect(rules(file, { top: 5, confidence: 0.5, significance: 0.01 })).rejects.toThrow('Add --support');
  });
});

test('a pattern fits all the items of a name', async () => {
  const names = write('id,name\n1,Tea\n2,Tea\n3,Jam\n4,Teapot\n', 'names.csv');
  const found = await rules(
    [
      [1, 3],
      [2, 3],
      [3, 4],
    ],
    { names, minCount: 1, confidence: 0.1, right: ['Tea'] },
  );
  expect(found.rules.map(({ consequent }) => `${consequent}`)).toEqual(['Tea (1)', 'Tea (2)']);
});
