import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { scaleOf } from '../../src/output/report/browser/scale.js';
import { stopsOf } from '../../src/output/report/browser/stops.js';
import { parseValue, roundText } from '../../src/output/report/browser/wording.js';
import { tableOfRules } from '../../src/output/report/packed-rules.js';
import { itemsetsPage, rulesPage } from '../../src/output/report/result-pages.js';

const SUMMARY = {
  baskets: 10,
  minCount: 2,
  rows: 0,
  bySize: [],
  topItems: [],
  plan: 'eclat',
  partitions: 1,
  workers: 1,
  skippedRows: 0,
  warnings: [],
  milliseconds: 5,
  stages: [],
};

const originOf = (title) => ({ command: 'rules', title, options: {} });

const stage = (name, times) => ({
  id: 1,
  name,
  start: 0,
  end: Math.max(...times),
  tasks: times.map((end, partition) => ({ partition, worker: `thread ${partition % 2}`, attempts: 1, start: 0, end })),
});

const rule = (from, to, lift) => ({
  antecedent: [from],
  consequent: [to],
  count: 2,
  support: 0.2,
  confidence: 1,
  lift,
  interest: 0.5,
  conviction: Number.POSITIVE_INFINITY,
});

const texts = (page, selector) =>
  [...parseHTML(page).document.querySelectorAll(selector)].map((node) => node.textContent);

const sourceOf = (all) => ({
  rows: async (count) => all.slice(0, count),
  columns: async (count) => tableOfRules(all.slice(0, count)),
  end: async () => {},
});

test('markup stays text wherever it enters a page', async () => {
  const item = '</script><b>&lt;';
  const summary = {
    ...SUMMARY,
    rows: 1,
    bySize: [1],
    topItems: [{ item, count: 2 }],
    plan: item,
    warnings: [item],
    stages: [stage(item, [1])],
  };
  const itemsets = await itemsetsPage(originOf(item), summary, sourceOf([{ items: [item], count: 2, support: 0.2 }]));
  const rules = await rulesPage(originOf(item), summary, sourceOf([rule(item, 'x', 2)]));
  for (const page of [itemsets, rules]) {
    expect(page.replace(/<script>.*<\/script>/s, '')).not.toMatch(/<b>|\bNaN|undefined</);
    for (const place of ['h1', 'aside', '.legend']) expect(texts(page, place).join()).toContain(item);
  }
  for (const place of ['td span', 'svg text']) expect(texts(itemsets, place).join()).toContain(item);
  expect(JSON.parse(texts(rules, '.explorer script')[0]).names).toEqual([item, 'x']);
});

test('a huge run makes a small page that says what it left out', async () => {
  const first = Array.from({ length: 2001 }, (_, n) => ({ items: [`item ${n}`], count: 2, support: 0.2 }));
  const summary = { ...SUMMARY, rows: 1e6, bySize: [1e6], stages: [stage('mine', Array(20_000).fill(1))] };
  const page = await itemsetsPage(originOf('Large'), summary, sourceOf(first));
  expect(texts(page, 'tbody tr')).toHaveLength(2000);
  expect(page).toContain('The first 2,000 of 1,000,000 itemsets');
  expect(page).toContain('Only the longest 3,000 are drawn');
  expect(page.length).toBeLessThan(2e6);
});

test.each([
  [[10, 12, 90, 11], 'The slowest is partition 2 of stage 1, at 90 ms'],
  [[10, 12, 14, 11], 'No task held its stage up'],
])('the timeline judges tasks of %j ms', async (times, verdict) => {
  expect(await itemsetsPage(originOf('Tasks'), { ...SUMMARY, stages: [stage('mine', times)] }, sourceOf([]))).toContain(
    verdict,
  );
});

test('a page of very many rules stays small, and says what it left out', async () => {
  const first = Array.from({ length: 100_001 }, (_, n) => rule(`a${n % 500}`, `b${n % 499}`, 1 + n / 7));
  const page = await rulesPage(originOf('Large'), { ...SUMMARY, rows: 1e6 }, sourceOf(first));
  expect(texts(page, 'aside').join()).toContain('the first 100,000 of 1,000,000 rules');
  expect(page.length).toBeLessThan(2e6);
});

describe("the explorer's scales", () => {
  const columnOf = (name, numbers) => {
    const values = Float64Array.from(numbers);
    return { name, values, scale: scaleOf(name, values) };
  };

  test.each([
    ['confidence', [0.3871, 0.3871]],
    ['confidence', [0.99991, 0.99993, 1]],
    ['support', [1 / 9835, 0.0748]],
    ['count', [5, 6, 2e9]],
    ['leverage', [-0.0123, 0, 4e-7, 0.2]],
    ['conviction', [Infinity]],
    ['conviction', [1.25, Infinity]],
    ['oddsRatio', [0, 0.00312, 10541.33333333, Infinity]],
    ['p', [0, 5e-324, 1e-20, 1]],
    ['p', [1e-250, 1e-200]],
  ])('of %s at %j have ticks and stops in order, and a stop reads back as itself', (name, numbers) => {
    const column = columnOf(name, numbers);
    const stops = stopsOf(column);
    expect([stops[0], stops.at(-1)]).toEqual([numbers[0], numbers.at(-1)]);
    const places = stops.map(column.scale.place);
    expect(places).toEqual(places.toSorted((a, b) => a - b));
    expect(places.every((place) => place >= 0 && place <= 1)).toBe(true);
    for (const stop of stops.slice(1, -1)) {
      expect(parseValue(column, roundText(column, stop))).toBe(stop);
      expect(roundText(column, stop).length).toBeLessThan(12);
    }
    expect(column.scale.ticks(5).length).toBeGreaterThan(0);
  });

  test('put the tick of a constant measure where its rules are', () => {
    const { scale } = columnOf('confidence', [0.3871]);
    expect(scale.place(scale.ticks(5)[0])).toBe(scale.place(0.3871));
  });
});
