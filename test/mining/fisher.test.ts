import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { measureOf } from '../../src/wasm/rules/rule-list.js';
import { exactP, preciseP, toDouble } from '../exact-p.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 30);
const MOST_BASKETS = 2 ** 31 - 1;
const random = new Random(17, 0);
const upToPower = (most) => random.between(1, Math.min(most, 2 ** random.between(1, 31)));

/** Returns the exact values. */
function check(tables, oracle) {
  const exact = tables.map((counts) => toDouble(oracle(...counts)));
  const isRight = (counts, index) =>
    Math.abs(measureOf('p', counts) - exact[index]) <= 2e-12 * Math.max(exact[index], 1e-305);
  expect(tables.filter((counts, index) => !isRight(counts, index))).toEqual([]);
  return exact;
}

test('every table of up to 24 baskets', () => {
  const tables = [];
  for (let all = 1; all <= 24; all++)
    for (let left = 1; left <= all; left++)
      for (let right = 1; right <= all; right++)
        for (let both = Math.max(1, left + right - all); both <= Math.min(left, right); both++)
          tables.push([both, left, right, all]);
  check(tables, exactP);
});

test('random tables of up to 2 billion baskets, down to 1e-300', () => {
  const tables = Array.from({ length: 20 * RUNS }, () => {
    const all = upToPower(MOST_BASKETS);
    const [left, right] = [upToPower(Math.min(all, 120)), random.chance(0.5) ? upToPower(all) : random.between(1, all)];
    return [random.between(Math.max(1, left + right - all), Math.min(left, right)), left, right, all];
  });
  const exact = check(tables, exactP);
  for (const [least, most] of [
    [1e-300, 1e-200],
    [1e-20, 1e-3],
    [0.05, 0.95],
  ])
    expect(exact.some((p) => p > least && p < most)).toBe(true);
});

test('large sides, from below the mean to 37 deviations above it', () => {
  const tables = [-3, -0.2, 0, 0.5, 6, 20, 37].flatMap((deviations) =>
    [MOST_BASKETS, 3_000_000].map((all) => {
      const [left, right] = [random.between(all >> 6, all >> 3), random.between(all >> 4, all - (all >> 4))];
      const mean = (left * right) / all;
      const deviation = Math.sqrt(mean * (1 - left / all) * (1 - right / all));
      return [Math.round(mean + deviations * deviation), left, right, all];
    }),
  );
  expect(Math.min(...check(tables, preciseP).filter(Boolean))).toBeLessThan(1e-290);
});

test('a short decimal is exact, and a rule and its mirror have the same p', () => {
  expect([measureOf('p', [3, 3, 3, 6]), measureOf('p', [1, 1, 1, 100])]).toEqual([0.05, 0.01]);
  expect(measureOf('p', [500, 900, 7000, 90_001])).toBe(measureOf('p', [500, 7000, 900, 90_001]));
});
