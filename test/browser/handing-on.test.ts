// The explorer in the hands of someone who has only the page.
import { beforeAll, describe, expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { useExplorer } from './explorer-page.js';

const { path, write } = scratchFolder();
const run = useExplorer();

const PHONE = { hasTouch: true, isMobile: true };
const quest = path('quest.txt');
let result: ReturnType<typeof run>;
beforeAll(() => {
  cli(['generate', 'T8I3D2KN60L40', '--output', quest]);
  result = run(quest, '--support', '4%', '--confidence', '0.5');
});

const selected = async (reader) => Number.parseInt((await reader.status()).replace(',', ''), 10) || 0;

describe('a page says', () => {
  test('what made it', async () => {
    const people = write(`Sex,Class,Saved\n${'Male,<b>1,No\nFemale,2,Yes\nMale,3,No\n'.repeat(3)}`, 'people.csv');
    const flags = ['--categorical', '--where', 'Sex=Male', '--where', 'Class!=<img src=x>', '--min-count', '2'];
    const { page } = await run(people, ...flags, '--confidence', '0.8', '--min-lift', '1').explore();
    const told = await page.locator('.origin').innerText();
    for (const words of [
      'people.csv',
      "--where Sex=Male --where 'Class!=<img src=x>' Keep",
      '--confidence 0.8 The least',
      '--min-lift 1',
    ])
      expect(told).toContain(words);
    expect(await page.locator('b, img').count()).toBe(0);
  });

  test('by what it was cut, and how many rules are significant', async () => {
    const flags = ['--support', '6%', '--confidence', '0.1'];
    const rows = (...more) => jsonLines(cli(['rules', quest, ...flags, ...more, '--format', 'jsonl']).stdout).length;
    const [tested, significant] = [rows(), rows('--significance', '0.01')].map((count) => count.toLocaleString('en'));
    expect(significant).not.toBe(tested);
    const reader = await run(
      quest,
      ...flags,
      '--significance',
      '0.01',
      '--top',
      '50',
      '--sort-by',
      'confidence',
    ).explore();
    expect(await reader.page.locator('aside').allTextContents()).toEqual([
      expect.stringMatching(`^Of ${tested} rules tested, ${significant} with .* The result keeps 50 of them`),
      expect.stringContaining('--top 50 kept only the 50 rules with the highest confidence. The best by another'),
    ]);
    expect(await reader.status()).toBe('50 of the first 50 rules selected');
  });

  test('nothing of a cut that left nothing out', async () => {
    const { page } = await run(quest, '--support', '10%', '--confidence', '0.5', '--top', '100000').explore();
    expect(await page.locator('aside').count()).toBe(0);
  });

  test('how to read a rule, and what each measure means where it is shown', async () => {
    const { rules, explore, plain } = run(quest, '--support', '8%', '--confidence', '0.5', '--measures', 'all');
    const { page, control } = await explore();
    const [{ antecedent, consequent, confidence }] = rules;
    expect((await page.locator('.example').textContent()).replace(/[\u2068\u2069]/g, '')).toContain(
      `${(100 * confidence).toFixed(2)}% of the baskets with ${antecedent} also hold ${consequent}`,
    );
    await control('checkbox', 'All measures').check();
    await control('combobox', 'Vertical axis').selectOption('Phi');
    const texts = (selector) => page.locator(selector).allTextContents();
    expect(await texts('.rules .glossary strong')).toEqual(await texts('th.number'));
    expect(await texts('.scatter .glossary strong')).toEqual(['Phi', 'Support', 'Lift']);
    expect(await texts('.slider small')).not.toContain('');
    expect(await (await plain()).locator('.glossary').textContent()).toContain('Lift: How many times');
  });
});

describe('a bound', () => {
  test('of a share is in percent, whatever its size, and may have a decimal comma', async () => {
    const reader = await result.explore();
    for (const [text, shown, least] of [
      ['0.5', '0.5%', 0.005],
      ['4,5', '4.5%', 0.045],
      ['6 %', '6%', 0.06],
    ]) {
      await reader.type('Support from', text);
      expect(await reader.control('textbox', 'Support from').inputValue()).toBe(shown);
      expect(await reader.download()).toBe(result.csvOf(result.rules.filter(({ support }) => support >= least)));
    }
  });

  test.each(['Confidence', 'Lift'])(
    'of %s that is copied from the table keeps its rule, at either end',
    async (label) => {
      const reader = await result.explore();
      const [rows, cells] = [await reader.table(), await reader.column(label)];
      for (let row = 0; row < 5; row++) {
        for (const end of ['from', 'to']) await reader.type(`${label} ${end}`, cells[row]);
        expect(await reader.table()).toContainEqual(rows[row]);
        expect(new Set(await reader.column(label))).toEqual(new Set([cells[row]]));
      }
    },
  );

  test('at the end of its scale loses no rule', async () => {
    const reader = await result.explore();
    for (const label of ['Support from', 'Support to', 'Lift from', 'Lift to'])
      await reader.type(label, await reader.control('textbox', label).getAttribute('placeholder'));
    expect(await reader.download()).toBe(result.csv);
  });

  test('that is no number is named, and nothing is saved until it is mended', async () => {
    const reader = await result.explore();
    await reader.type('Lift from', 'high');
    expect(await reader.status()).toMatch(/^None of .* the bound of Lift is not a number/);
    expect(await reader.control('button', 'Download CSV').isDisabled()).toBe(true);
    await reader.control('button', 'Reset').click();
    expect([await reader.control('textbox', 'Lift from').inputValue(), await reader.download()]).toEqual([
      '',
      result.csv,
    ]);
  });

  test('applies as it is typed, and the click that follows counts', async () => {
    const reader = await result.explore();
    await reader.control('textbox', 'Support from').pressSequentially('5.5');
    const item = reader.page.locator('.rules .item').first();
    const name = await item.textContent();
    await item.click();
    const has = ({ antecedent, consequent }) => [...antecedent, ...consequent].includes(name);
    expect(await reader.download()).toBe(
      result.csvOf(result.rules.filter((rule) => rule.support >= 0.055 && has(rule))),
    );
  });
});

describe('a dot of the scatter', () => {
  /** The rules with the least support and the highest confidence share the upper left corner. */
  const CORNER = { x: 56, y: 8 };

  test('selects as many rules as it names on a click, and another dot its own', async () => {
    const reader = await result.explore();
    const canvas = reader.page.locator('canvas');
    const downloads = [];
    for (const position of [CORNER, { x: 70, y: 200 }]) {
      await canvas.hover({ position });
      const [, more = 0] = /and (\d+) more/.exec(await reader.page.getByRole('tooltip').textContent()) ?? [];
      await canvas.click({ position });
      expect(await selected(reader)).toBe(1 + Number(more));
      downloads.push(await reader.download());
    }
    const inCorner = result.rules.filter(({ count, confidence }) => count === 80 && confidence === 1);
    expect(inCorner.length).toBeGreaterThan(1);
    expect(downloads).toEqual([result.csvOf(inCorner), expect.not.stringContaining(inCorner[0].line)]);
  });

  test('leads to its rules on a phone', async () => {
    const reader = await result.explore(390, PHONE);
    await reader.page.locator('canvas').tap({ position: CORNER });
    const count = await selected(reader);
    expect(count).toBeLessThan(result.rules.length / 10);
    await reader.page.getByRole('button', { name: `Go to the table of ${count} rules` }).tap();
    expect((await reader.page.locator('tbody tr').first().boundingBox()).y).toBeLessThan(450);
  });
});

test.each(['.graph .item', '.rules .item', '.offered button'])(
  'a double click on %s picks that item alone',
  async (part) => {
    const reader = await result.explore();
    for (const place of [1, 3, 4]) {
      const button = reader.page.locator(part).nth(place);
      const name = await button.evaluate((node) => (node.querySelector('bdi') ?? node).textContent);
      await button.dblclick();
      expect(await reader.page.locator('.pinned bdi').allTextContents()).toEqual([name]);
      await reader.control('button', 'Reset').click();
    }
  },
);

test.each([390, 1200])('the graph has long names in full at %i px', async (width) => {
  const names = [
    'WHITE HANGING HEART T-LIGHT HOLDER',
    'KNITTED UNION FLAG HOT WATER BOTTLE',
    'SET OF 3 CAKE TINS PANTRY DESIGN',
  ];
  const input = write(`${JSON.stringify(names)}\n`.repeat(2), 'names.jsonl');
  const { page } = await run(input, '--min-count', '2', '--confidence', '1').explore(width);
  const hidden = await page
    .locator('.graph .item')
    .evaluateAll((items) =>
      items.map((item) => item.scrollWidth - item.clientWidth + item.scrollHeight - item.clientHeight),
    );
  expect(hidden).toEqual(Array(6).fill(0));
});

test('Back undoes a step at a time, and a reload keeps the selection', async () => {
  const reader = await result.explore();
  const { page, control } = reader;
  const state = async () => [
    await reader.status(),
    await reader.table(),
    await page
      .locator('input[type=search], input[type=text], select')
      .evaluateAll((all) => all.map(({ value }) => value)),
  ];
  const steps = [
    () => page.locator('.rules .item').first().click(),
    () => control('searchbox', 'Search items').pressSequentially('1, 2'),
    () => control('textbox', 'Lift from').pressSequentially('1.25'),
    () => control('button', 'Confidence').click(),
    () => control('combobox', 'Vertical axis').selectOption('Jaccard'),
  ];
  const states = [await state()];
  for (const step of steps) {
    await step();
    states.push(await state());
  }
  expect(await selected(reader)).toBeGreaterThan(0);
  await page.reload();
  await page.locator('.status').waitFor();
  expect(await state()).toEqual(states.pop());
  for (const earlier of states.toReversed()) {
    await page.goBack();
    await expect.poll(state, { timeout: 10_000 }).toEqual(earlier);
  }
});
