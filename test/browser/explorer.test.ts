import { beforeAll, describe, expect, test } from 'vitest';
import { groupBy } from '../../src/model/arrays.js';
import { cli, scratchFolder } from '../helpers.js';
import { useExplorer } from './explorer-page.js';

const { path, write } = scratchFolder();
const run = useExplorer();

const count = (number) => number.toLocaleString('en');
const shown = (figure, digits = 3) => Number(figure.toFixed(digits));
const sidesOf = ({ antecedent, consequent }) => [antecedent, consequent];
const quest = path('quest.txt');
beforeAll(() => void cli(['generate', 'T8I3D2KN60L40', '--output', quest]));

describe('an explorer of some thousand rules', () => {
  let result: ReturnType<typeof run>;
  let rules: typeof result.rules;
  beforeAll(() => {
    result = run(quest, '--support', '4%', '--confidence', '0.5');
    ({ rules } = result);
  });

  /** The status, the table, the graph and the download all show these rules. */
  async function expectSelection(reader, expected) {
    expect(expected.length).toBeGreaterThan(0);
    expect(await reader.status()).toBe(`${count(expected.length)} of ${count(rules.length)} rules selected`);
    expect(await reader.table()).toEqual(expected.slice(0, 20).map(sidesOf));
    const graph = await reader.graph();
    const isWhole = graph.length === expected.length;
    const drawable = isWhole
      ? expected
      : groupBy(expected, (rule) => sidesOf(rule).flat().sort()).map(([first]) => first);
    const spelled = drawable.map(({ antecedent, consequent }) => `${antecedent.join(', ')} → ${consequent.join(', ')}`);
    expect(graph).toEqual(spelled.slice(0, Math.max(1, graph.length)).sort());
    expect(await reader.page.locator('.graph p').textContent()).toContain(
      isWhole ? 'whole selection' : `Only ${graph.length} of ${count(expected.length)}`,
    );
    expect(await reader.download()).toBe(result.csvOf(expected));
  }

  test('starts with the whole result, above the timeline', async () => {
    const reader = await result.explore();
    expect(rules.length).toBeGreaterThan(1000);
    await expectSelection(reader, rules);
    expect(await reader.page.locator('h2').last().textContent()).toBe('Tasks by worker and stage');
    expect(await reader.page.locator('main').innerText()).toContain('Critical path: The driver');
  });

  test('searches each side, for every phrase', async () => {
    const reader = await result.explore();
    const has = (items, text) => items.some((item) => item.includes(text));
    const onEither = (rule, text) => has(sidesOf(rule).flat(), text);
    await reader.search('3');
    await expectSelection(
      reader,
      rules.filter((rule) => onEither(rule, '3')),
    );
    await reader.search('3, 4');
    await expectSelection(
      reader,
      rules.filter((rule) => onEither(rule, '3') && onEither(rule, '4')),
    );
    await reader.search('3');
    await reader.control('radio', 'Left').check();
    await expectSelection(
      reader,
      rules.filter(({ antecedent }) => has(antecedent, '3')),
    );
    await reader.control('radio', 'Right').check();
    await expectSelection(
      reader,
      rules.filter(({ consequent }) => has(consequent, '3')),
    );
  });

  test('a slider applies the bound that it shows, and thins the scatter', async () => {
    const reader = await result.explore();
    const before = await reader.colouredPixels();
    const track = await reader.control('slider', 'Lift from').boundingBox();
    await reader.page.mouse.move(track.x + 8, track.y + track.height / 2);
    await reader.page.mouse.down();
    await reader.page.mouse.move(track.x + track.width / 2, track.y + track.height / 2, { steps: 5 });
    await reader.page.mouse.up();
    await reader.control('slider', 'Confidence to').press('PageDown');
    const lift = Number(await reader.control('textbox', 'Lift from').inputValue());
    const percent = parseFloat(await reader.control('textbox', 'Confidence to').inputValue());
    expect(lift).toBeGreaterThan(1);
    await expectSelection(
      reader,
      rules.filter((rule) => shown(rule.lift) >= lift && shown(100 * rule.confidence, 2) <= percent),
    );
    expect(await reader.colouredPixels()).toBeLessThan(before);
    await reader.control('button', 'Reset').click();
    await expectSelection(reader, rules);
    expect(await reader.colouredPixels()).toBe(before);
  });

  test('infinity is the last stop of a slider, and sorts first', async () => {
    const reader = await result.explore();
    await reader.page.getByText('More measures').click();
    await reader.control('slider', 'Conviction from').press('End');
    await expectSelection(
      reader,
      rules.filter(({ confidence }) => confidence === 1),
    );
    await reader.type('Conviction from', '2');
    await reader.control('button', 'Conviction').click();
    const conviction = (rule) => rule.conviction ?? Number.MAX_VALUE;
    await expectSelection(
      reader,
      rules.filter((rule) => shown(conviction(rule)) >= 2).sort((a, b) => conviction(b) - conviction(a)),
    );
    expect(await reader.page.locator('tbody tr:first-child td:last-child').textContent()).toBe('∞');
  });

  test('a box dragged over the scatter sets both measures', async () => {
    const reader = await result.explore();
    const { x, y, width, height } = await reader.page.locator('canvas').boundingBox();
    await reader.page.mouse.move(x + width / 3, y + height / 2);
    await reader.page.mouse.down();
    await reader.page.mouse.move(x + width + 20, y - 20, { steps: 3 });
    await reader.page.mouse.up();
    const share = async (name) => Number((await reader.control('textbox', name).inputValue()).replace('%', 'e-2'));
    const [support, confidence] = [await share('Support from'), await share('Confidence from')];
    expect(confidence).toBeCloseTo(0.73, 1);
    await expectSelection(
      reader,
      rules.filter((rule) => rule.support >= support && rule.confidence >= confidence),
    );
  });

  test.each(['.rules', '.graph'])('a click on an item in %s shows its rules, and Shift adds another', async (part) => {
    const reader = await result.explore();
    const items = [];
    for (const modifiers of [[], ['Shift']]) {
      const button = reader.page.locator(`${part} .item:not(.sought)`).first();
      items.push(await button.textContent());
      await button.click({ modifiers });
      await expectSelection(
        reader,
        rules.filter((rule) => items.every((item) => sidesOf(rule).flat().includes(item))),
      );
    }
    await reader.control('button', `Remove ${items[1]}`).click();
    await reader.control('combobox', `Side of ${items[0]}`).selectOption('Right');
    await expectSelection(
      reader,
      rules.filter(({ consequent }) => consequent.includes(items[0])),
    );
  });

  test('works by keyboard', async () => {
    const reader = await result.explore();
    const { keyboard } = reader.page;
    const focused = () => reader.page.locator(':focus');
    await reader.page.getByRole('searchbox').focus();
    for (const key of ['Tab', 'ArrowRight', 'Tab']) await keyboard.press(key);
    const offered = await focused().locator('bdi').textContent();
    await keyboard.press('Enter');
    await expectSelection(
      reader,
      rules.filter(({ antecedent }) => antecedent.includes(offered)),
    );

    await reader.page.locator('th:visible button').last().focus();
    for (const key of ['Tab', 'ArrowDown', 'ArrowDown', 'ArrowLeft']) await keyboard.press(key);
    const item = (await reader.table())[1][1].at(-1);
    await keyboard.press('Enter');
    expect(await focused().textContent()).toBe(item);
    await expectSelection(
      reader,
      rules.filter((rule) => sidesOf(rule).flat().includes(item)),
    );
  });

  test('turns pages, and sorts by items', async () => {
    const reader = await result.explore();
    await reader.control('button', 'Next page').click();
    expect(await reader.table()).toEqual(rules.slice(20, 40).map(sidesOf));
    expect(await reader.page.locator('.extent').textContent()).toBe(`21–40 of ${count(rules.length)}`);
    await reader.control('button', 'Last page').click();
    expect((await reader.table()).at(-1)).toEqual(sidesOf(rules.at(-1)));
    await reader.control('button', 'Right (consequent)').click();
    const key = ({ consequent }) => consequent.map((item) => item.padStart(3, '0')).join('');
    await expectSelection(
      reader,
      rules.toSorted((a, b) => key(a).localeCompare(key(b))),
    );
  });

  test('says that a selection is empty', async () => {
    const reader = await result.explore();
    await reader.search('no such item');
    expect(await reader.status()).toMatch(/^None of/);
    expect([await reader.table(), await reader.graph(), await reader.colouredPixels()]).toEqual([[], [], 0]);
    expect(await reader.page.getByText('No rule passes every filter').isVisible()).toBe(true);
    expect(await reader.control('button', 'Download CSV').isDisabled()).toBe(true);
  });
});

describe('awkward items', () => {
  const MARKUP = ['</script><b>', '<!--<script>', '</title><img src=x onerror=alert(1)>', '&amp;', `it's "so", {x}`];
  const FORMULAS = ['=1+1', '+1', '-1', '@SUM(A1)'];
  const OTHERS = ['Crème', '牛乳', 'حليب', '__proto__', 'long'.repeat(100)];
  const ITEMS = [...MARKUP, ...FORMULAS, ...OTHERS];
  let result: ReturnType<typeof run>;
  beforeAll(() => {
    const baskets = ITEMS.map((item) => `${JSON.stringify([item, 'x'])}\n`);
    result = run(write(baskets.join('').repeat(2), '<b>&lt;.jsonl'), '--min-count', '2', '--confidence', '1');
  });

  test('stay text in the table, the graph, the filters and the download', async () => {
    const reader = await result.explore();
    expect((await reader.table()).map(([[item]]) => item).sort()).toEqual(ITEMS.toSorted());
    expect((await reader.page.locator('.graph .left .item').allTextContents()).sort()).toEqual(ITEMS.toSorted());
    expect(await reader.download()).toBe(result.csv);
    for (const item of MARKUP) {
      await reader.search(item);
      await reader.page.locator('.graph').getByRole('button', { name: item, exact: true }).click();
      expect(await reader.table()).toEqual([[[item], ['x']]]);
      expect(await reader.page.locator('.pinned bdi').textContent()).toBe(item);
      const { x, y, width } = await reader.page.locator('canvas').boundingBox();
      await reader.page.mouse.move(x + width / 2 + 18, y + 134);
      expect(await reader.page.getByRole('tooltip').textContent()).toContain(item);
      expect(await reader.page.locator('b, img').count()).toBe(0);
      await reader.control('button', 'Reset').click();
    }
    expect(await reader.page.title()).toContain('<b>&lt;.jsonl');
  });

  test('are found without their case and accents', async () => {
    const reader = await result.explore();
    for (const [text, item] of Object.entries({ CREME: 'Crème', 乳: '牛乳', '(a1': '@SUM(A1)' })) {
      await reader.search(text);
      expect(await reader.table()).toEqual([[[item], ['x']]]);
    }
  });

  test.each([360, 800, 1200])('do not widen a page of %i pixels', async (width) => {
    const { page, control } = await result.explore(width);
    await control('checkbox', 'All measures').check();
    await page.locator('.rules .item', { hasText: 'longlong' }).click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });
});

test('a page says that it holds only the first rules of a huge result', async () => {
  const { rules, csvOf, explore } = run(quest, '--min-count', '26', '--confidence', '0.5');
  const reader = await explore();
  expect(await reader.page.locator('aside').textContent()).toContain(
    `first 100,000 of ${count(rules.length)} rules: those with the highest support`,
  );
  await reader.type('Lift from', '3');
  const expected = rules.slice(0, 100_000).filter(({ lift }) => shown(lift) >= 3);
  expect(await reader.status()).toBe(`${count(expected.length)} of the first 100,000 rules selected`);
  expect((await reader.download()) === csvOf(expected)).toBe(true);
});

test('further measures get columns and sliders, and the lowest p is the best', async () => {
  const { rules, csv, csvOf, explore } = run(quest, '--support', '6%', '--confidence', '0.1', '--measures', 'all');
  const reader = await explore();
  expect(await reader.download()).toBe(csv);
  for (const name of ['p', 'χ²', 'Odds ratio', 'Cosine', 'All-confidence', 'Imbalance', 'Phi', 'Improvement'])
    for (const control of [reader.control('button', name), reader.control('slider', `${name} from`)])
      expect(await control.isVisible()).toBe(true);

  const bounds = [];
  for (let step = 0; step < 6; step++) {
    await reader.control('slider', 'p to').press('PageDown');
    bounds.push(Number(await reader.control('textbox', 'p to').inputValue()));
  }
  expect(bounds[0]).toBeGreaterThan(0.01);
  expect(bounds.at(-1)).toBeLessThan(1e-6);
  await reader.control('button', 'p').click();
  const significant = rules
    .filter(({ p }) => Math.min(p, Number(p.toExponential(1))) <= bounds.at(-1))
    .sort((a, b) => a.p - b.p);
  expect(await reader.download()).toBe(csvOf(significant));
});

test('the download marks estimated counts, as the command does', async () => {
  const { csv, explore } = run(quest, '--support', '5%', '--confidence', '0.5', '--algorithm', 'sample');
  expect(csv).toContain(',approximate\n');
  expect(await (await explore()).download()).toBe(csv);
});

test('a result without rules says so', async () => {
  const { page } = await run(quest, '--support', '100%', '--confidence', '1').explore();
  expect(await page.locator('main').innerText()).toContain('Nothing reaches the thresholds');
  expect(await page.getByRole('slider').count()).toBe(0);
});
