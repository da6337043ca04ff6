import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { originOf as originOfRun } from '../../src/api/run/origin.js';
import { scaleOf } from '../../src/output/report/browser/scale.js';
import { stopsOf } from '../../src/output/report/browser/stops.js';
import { asShown, cellText, parseValue, roundText } from '../../src/output/report/browser/wording.js';
import { madeFrom } from '../../src/output/report/origin.js';
import { tableOfRules } from '../../src/output/report/packed-rules.js';
import { itemsetsPage, rulesPage } from '../../src/output/report/result-pages.js';
import { resultColumns } from '../../src/output/results.js';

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
  columns: async (count) => tableOfRules(all.slice(0, count), Object.keys(all[0] ?? {})),
  end: async () => {},
});

const itemsetsOf = (names) => ({
  columns: async (count) => {
    const rows = Math.min(count, names.length);
    const items = {
      offsets: new Uint32Array(rows + 1).map((_, at) => at),
      items: new Uint32Array(rows).map((_, at) => at),
    };
    const batch = [items, new Float64Array(rows).fill(2), new Float64Array(rows).fill(0.2)];
    return { columns: resultColumns(['items'], ['support'], { approximate: false }), names, batches: [batch] };
  },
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
  const itemsets = await itemsetsPage(originOf(item), summary, itemsetsOf([item]));
  const rules = await rulesPage(originOf(item), summary, sourceOf([rule(item, 'x', 2)]));
  for (const page of [itemsets, rules]) {
    expect(page.replace(/<script>.*<\/script>/s, '')).not.toMatch(/<b>|\bNaN|undefined</);
    for (const place of ['h1', '.origin', 'footer', 'aside', '.legend'])
      expect(texts(page, place).join()).toContain(item);
  }
  for (const place of ['td span', 'svg text']) expect(texts(itemsets, place).join()).toContain(item);
  expect(JSON.parse(texts(rules, '.explorer script')[0]).names).toEqual([item, 'x']);
});

test('a huge run makes a small page that says what it left out', async () => {
  const first = Array.from({ length: 20_001 }, (_, n) => `${n}`);
  const summary = { ...SUMMARY, rows: 1e6, bySize: [1e6], stages: [stage('mine', Array(20_000).fill(1))] };
  const page = await itemsetsPage(originOf('Large'), summary, itemsetsOf(first));
  expect(texts(page, 'noscript tbody tr')).toHaveLength(200);
  expect(page).toContain('the first 20,000 of 1,000,000 itemsets: those with the highest support');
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

describe('what made a page', () => {
  const told = (command, input, options) => madeFrom(originOfRun(command, input, options)).source;

  test('is each option that shapes the result, as it was typed', () => {
    const options = {
      ...{
        confidence: 0.8,
        min: { lift: 2, oddsRatio: 3 },
        closed: false,
        header: false,
        names: '/home/ann/names.csv',
      },
      ...{ where: { Class: { '=': ['1st,2nd', '1st', '2nd'] } }, workers: 2, output: 'rules.csv' },
    };
    const page = told('rules', '/home/ann/people.csv', options);
    expect(texts(page, 'code')).toEqual([
      '--confidence 0.8',
      '--min-lift 2 --min-odds-ratio 3',
      '--names names.csv',
      '--where Class=1st,2nd',
      '--no-header',
    ]);
    expect(texts(page, 'bdi')).toEqual(['people.csv']);
  });

  test('has no secret, and none of the data', () => {
    const signed = 'https://example.com/a.csv?signature=hush,hush';
    const page = told('evaluate', ['mongodb://ann:hush@localhost/shop?authSource=hush', signed], {
      ...{
        join: 'mongodb://ann:hush@localhost/shop',
        names: signed,
        test: [['hush']],
        rules: [{ antecedent: 'hush' }],
      },
      ...{ where: { link: { '=': [signed, ...signed.split(',')] } }, exclude: [signed] },
      ...{ master: 'spark://ann:hush@localhost:7077', sparkConf: { 'fs.s3a.secret.key': 'hush' } },
    });
    expect(page).toContain('ann:***@localhost/shop, https://example.com/a.csv');
    expect(page).not.toContain('hush');
  });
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
    ['value', [-1250.5, 0, 3, 987654.25]],
    ['margin', [-Infinity, -2, Number.NaN, 7.5]],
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

  test.each([
    ['support', '0.5', 0.005],
    ['support', '1.5', 0.015],
    ['support', '4,5 %', 0.045],
    ['lift', '1,234', 1.234],
    ['count', '1,234', 1234],
    ['value', '−1,234.50', -1234.5],
    ['value', '4,5', 4.5],
    ['lift', '4,5,6', Number.NaN],
    ['lift', 'high', Number.NaN],
  ])('read in the box of %s %j as %d', (name, text, value) => {
    expect(parseValue(columnOf(name, name === 'count' || name === 'value' ? [5000] : [0.5]), text)).toBe(value);
  });

  test('read every cell back as a figure that has that cell', () => {
    const names = fc.constantFrom('support', 'lift', 'p', 'leverage', 'value', 'own');
    const figures = fc.tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.integer({ min: -12, max: 4 }));
    const check = (name, [digits, power]) => {
      const value = name === 'support' ? Math.abs(digits) / 1e5 : digits * 10 ** power;
      const column = columnOf(name, [value]);
      const shown = asShown(column, value);
      expect(Math.abs(shown - value)).toBeLessThanOrEqual(0.051 * Math.abs(value));
      expect(parseValue(column, cellText(column, shown))).toBe(shown);
    };
    fc.assert(fc.property(names, figures, check), { seed: 1, numRuns: 500 });
  });

  test('put the tick of a constant measure where its rules are', () => {
    const { scale } = columnOf('confidence', [0.3871]);
    expect(scale.place(scale.ticks(5)[0])).toBe(scale.place(0.3871));
  });
});
