// Rules from a file are those of its baskets, or else a warning or a refusal says that they may not be.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rules, writeItemsets } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { expectedRules, randomBaskets, ruleName } from '../oracle.js';

const { path } = scratchFolder();

async function rulesOfFile(baskets, saving, asking) {
  const output = path();
  await writeItemsets(baskets, { ...saving, output });
  return rules(output, { confidence: 0.5, ...asking });
}

test('rules from a file are never silently wrong', async () => {
  const small = randomBaskets.map((baskets) => [['i0'], ...baskets.slice(0, 30).map((basket) => basket.slice(0, 5))]);
  const optional = { requiredKeys: [] };
  const saving = fc.record({ top: fc.integer({ min: 1, max: 25 }), maxSize: fc.integer({ min: 1, max: 4 }) }, optional);
  const asking = fc.record(
    { minCount: fc.integer({ min: 1, max: 6 }), maxSize: fc.integer({ min: 2, max: 3 }) },
    optional,
  );
  const target = fc.constantFrom({}, { closed: true }, { maximal: true });
  let silent = 0;
  const property = fc.asyncProperty(
    small,
    saving,
    fc.constantFrom('saved', 'jsonl'),
    asking,
    target,
    async (baskets, cuts, format, ...parts) => {
      const question = Object.assign({}, ...parts);
      const found = await rulesOfFile(baskets, { minCount: 1, ...cuts, format }, question).catch((error) => error);
      if (found instanceof Error) expect(found.name, found.stack).toBe('UsageError');
      if (found instanceof Error || found.summary.warnings.length > 0) return;
      silent++;
      const expected = expectedRules(baskets, { ...question, percent: 50, minCount: found.summary.minCount });
      expect(found.rules.map(ruleName)).toEqual(expected.map(ruleName));
    },
  );
  await fc.assert(property, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 150), endOnFailure: true });
  expect(silent).toBeGreaterThan(10);
});

const TIES = [...Array(3).fill(['a', 'b']), ...Array(3).fill(['c', 'd'])];
const ABC = Array(3).fill(['a', 'b', 'c']);
const MANY = Array(200).fill(['a', 'b']);

test.each([
  [TIES, { top: 5, format: 'saved' }, {}, /--top 5.*ties at a count of 3/],
  [TIES, { top: 5, format: 'jsonl' }, {}, /--top.*rules are missing/],
  [TIES, { top: 5, format: 'saved' }, { minCount: 4 }, /^$/],
  [TIES, { top: 7, format: 'saved' }, {}, /^$/],
  [TIES, { minCount: 2, format: 'saved' }, { top: 9 }, /from a count of 2, which give 4 rules/],
  [TIES, { minCount: 2, format: 'saved' }, { consequent: ['e'] }, /"e" is not a frequent item/],
  [ABC, { minCount: 1, maxSize: 2, format: 'jsonl' }, { maximal: true }, /--max-size.*itemsets that are not maximal/],
  [ABC, { minCount: 1, maxSize: 2, format: 'saved' }, {}, /--max-size 2, so there are no larger rules/],
  [[...ABC, ['d']], { minCount: 1, format: 'saved' }, { maximal: true, minCount: 2 }, /^$/],
  [
    [...ABC, ['a'], ['b'], ['c'], ['d']],
    { minCount: 1, closed: true, maxSize: 2, format: 'jsonl' },
    { minCount: 2 },
    /rules are missing/,
  ],
  [MANY, { minCount: 150, algorithm: 'sample', format: 'saved' }, {}, /estimates/],
  [MANY, { minCount: 150, algorithm: 'sample', verify: true, format: 'saved' }, {}, /mined from a sample/],
])('warning %#', async (baskets, saving, asking, warning) => {
  expect((await rulesOfFile(baskets, saving, asking)).summary.warnings.join('\n')).toMatch(warning);
});
