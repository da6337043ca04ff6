// --top without a threshold, under every filter, against the first rows of the whole result by brute force.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mine, rules } from '../../src/index.js';
import { MEASURES } from '../../src/model/results/measures.js';
import { expectedItemsets, expectedRules, randomBaskets, ruleName } from '../oracle.js';

const numRuns = Number(process.env.PROPERTY_RUNS ?? 6);
const small = randomBaskets.map((baskets) => baskets.slice(0, 40).map((basket) => basket.slice(0, 6)));
const upTo = (max, min = 1) => fc.integer({ min, max });
const items = fc.subarray(['i0', 'i1', 'i2', 'i5'], { minLength: 1, maxLength: 2 });
const algorithm = fc.constantFrom('auto', 'auto', 'auto', 'apriori', 'pcy', 'son', 'fpgrowth', 'eclat', 'toivonen');

const ITEMSET_FILTERS = {
  none: fc.constant({}),
  closed: fc.constant({ closed: true }),
  // What is maximal depends on the threshold, so without one it is refused.
  maximal: fc.record({ maximal: fc.constant(true), minCount: upTo(3) }),
  minSize: fc.record({ minSize: upTo(3, 2) }),
  maxSize: fc.record({ maxSize: upTo(4, 3) }),
  containing: fc.record({ containing: items }),
};
const BOUNDS = {
  support: 0.21,
  confidence: 0.71,
  lift: 1.21,
  conviction: 1.31,
  jaccard: 0.31,
  kulczynski: 0.51,
  p: 0.31,
  chi2: 0.51,
  oddsRatio: 1.51,
  cosine: 0.51,
  allConfidence: 0.31,
  imbalance: 0.31,
  antecedentCount: 3,
  consequentCount: 3,
};
const bound = (side, measure) => fc.constant({ [side]: { [measure]: BOUNDS[measure] ?? 0.011 } });
const RULE_FILTERS = {
  ...ITEMSET_FILTERS,
  antecedent: fc.record({ antecedent: items }),
  consequent: fc.record({ consequent: items }),
  minAntecedent: fc.constant({ minAntecedent: 2 }),
  maxAntecedent: fc.record({ maxAntecedent: upTo(3, 2) }),
  minConsequent: fc.constant({ minConsequent: 2 }),
  maxConsequent: fc.record({ maxConsequent: upTo(3, 2) }),
  left: fc.record({ left: items }),
  right: fc.record({ right: items }),
  dropMirrors: fc.constant({ dropMirrors: true }),
  pruneRedundant: fc.constant({ pruneRedundant: true }),
  ...Object.fromEntries(MEASURES.map((measure) => [measure, fc.oneof(bound('min', measure), bound('max', measure))])),
};

/** Each filter is tried alone, and together with any other. */
function holdsUnder(filters, name, check) {
  const other = fc.oneof(fc.constant({}), fc.oneof(...Object.values(filters)));
  const property = fc.asyncProperty(
    small,
    fc.record({ top: upTo(40), algorithm }),
    other,
    filters[name],
    (baskets, ...parts) => {
      const options = Object.assign({}, ...parts);
      return check(baskets, { ...options, closed: options.closed && !options.maximal });
    },
  );
  return fc.assert(property, { seed: Object.keys(filters).indexOf(name), numRuns, endOnFailure: true });
}

test.each(Object.keys(ITEMSET_FILTERS))('the top itemsets, with %s', (name) =>
  holdsUnder(ITEMSET_FILTERS, name, async (baskets, options) => {
    expect((await mine(baskets, options)).itemsets).toEqual(expectedItemsets(baskets, options));
  }),
);

test.each(Object.keys(RULE_FILTERS))('the top rules, with %s', (name) =>
  holdsUnder(RULE_FILTERS, name, async (baskets, options) => {
    const percent = 25 * (options.top % 4);
    const found = await rules(baskets, { ...options, confidence: `${percent}%` });
    expect(found.rules.map(ruleName)).toEqual(expectedRules(baskets, { ...options, percent }).map(ruleName));
  }),
);

const crowdAbove = (width) => [
  ...Array(10).fill(Array.from({ length: width }, (_, item) => `i${item}`)),
  ...Array(5).fill(['tea', 'jam']),
  ['fig', 'nut'],
];

test.each([
  [40, { consequent: ['jam'] }, 'tea => jam (5)'],
  [40, { antecedent: ['jam'] }, 'jam => tea (5)'],
  [40, { containing: ['nut'] }, 'fig => nut (1)'],
  // No item prunes this search, so it goes on through a million itemsets that give no wanted rule.
  [20, { minAntecedent: 1, maxConsequent: 1, min: { lift: 2 } }, 'jam => tea (5)'],
])('the top rule below a crowd of %i items, with %o', async (width, filter, expected) => {
  expect((await rules(crowdAbove(width), { top: 1, confidence: 0.5, ...filter })).rules.map(ruleName)).toEqual([
    expected,
  ]);
});

test('a crowd that cannot be searched is refused, and not taken for the end', async () => {
  await expect(rules(crowdAbove(40), { top: 1, confidence: 0.5, min: { lift: 2 } })).rejects.toThrow(
    'For fewer, use --max-size',
  );
});
