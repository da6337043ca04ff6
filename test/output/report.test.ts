import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { itemsetsPage, REPORT_ROWS, rulesPage } from '../../src/output/report/index.js';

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
  for (const page of [
    await itemsetsPage(item, summary, async () => [{ items: [item], count: 2, support: 0.2 }]),
    await rulesPage(item, summary, async () => [rule(item, 'x', 2)]),
  ]) {
    expect(page).not.toMatch(/<b>|\bNaN|undefined</);
    for (const place of ['h1', 'aside', 'td span', 'svg text']) expect(texts(page, place).join()).toContain(item);
  }
});

test('a huge run makes a small page that says what it left out', async () => {
  const first = Array.from({ length: REPORT_ROWS + 1 }, (_, n) => ({ items: [`item ${n}`], count: 2, support: 0.2 }));
  const summary = { ...SUMMARY, rows: 1e6, bySize: [1e6], stages: [stage('mine', Array(20_000).fill(1))] };
  const page = await itemsetsPage('Large', summary, async (rows) => first.slice(0, rows));
  expect(texts(page, 'tbody tr')).toHaveLength(REPORT_ROWS);
  expect(page).toContain('The first 2,000 of 1,000,000 itemsets');
  expect(page).toContain('Only the longest 3,000 are drawn');
  expect(page.length).toBeLessThan(2e6);
});

test.each([
  [[10, 12, 90, 11], 'The slowest is partition 2 of stage 1, at 90 ms'],
  [[10, 12, 14, 11], 'No task held its stage up'],
])('the timeline judges tasks of %j ms', async (times, verdict) => {
  expect(await itemsetsPage('Tasks', { ...SUMMARY, stages: [stage('mine', times)] }, async () => [])).toContain(
    verdict,
  );
});

test('the graph has the rules with the highest lift, and each itemset once', async () => {
  const rules = Array.from({ length: 30 }, (_, n) => [
    rule(`a${n}`, `b${n}`, n + 1),
    rule(`b${n}`, `a${n}`, n + 1),
  ]).flat();
  const page = await rulesPage('Rules', { ...SUMMARY, rows: rules.length }, async () => rules);
  const drawn = texts(page, 'svg[aria-label="The strongest rules"] circle').map((title) => title.split(' ')[0]);
  expect(drawn).toEqual(Array.from({ length: 20 }, (_, n) => `a${29 - n}`));
});
