// Columns beside the usual ones: a data frame's own, groups and values.
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { explorerPage } from '../../src/python/rule-table.js';
import { scratchFolder } from '../helpers.js';
import { useBrowser } from './browser.js';
import { readerOf, useExplorer } from './explorer-page.js';

const { write } = scratchFolder();
const open = useBrowser();
const run = { mine: useExplorer('mine'), rules: useExplorer('rules') };

describe("a data frame's own columns", () => {
  const pageOf = (own, title = 'Rules') => {
    const each = (cell) => Object.values(own)[0].map((_, row) => cell(row));
    const usual = {
      ...{ antecedent: each((row) => [`item ${row}`]), consequent: each(() => ['<i>']), count: each(() => 2) },
      ...{ support: each((row) => 1 / (row + 2)), confidence: each(() => 1), lift: each(() => 2) },
    };
    return explorerPage({ table: write(tableToIPC(tableFromArrays({ ...usual, ...own }), {})) }, title);
  };
  async function explore(html, width?) {
    const page = await open(write(html, `${html.length}.html`), width);
    await page.locator('.status').waitFor();
    return readerOf(page);
  }
  const OWN = { '<b>note': ['<img src=x>', '=1+1', null, 'a, "b"'], margin: [1234.5, null, -2.25, 0.5] };

  test('are shown, sorted, filtered and saved, and stay text', async () => {
    const reader = await explore(await pageOf(OWN, '</title><b>Spring'));
    expect(await reader.page.title()).toBe('</title><b>Spring');
    expect(await reader.column('<b>note')).toEqual(['<img src=x>', '=1+1', '', 'a, "b"']);
    expect(await reader.page.locator('b, img').count()).toBe(0);
    await reader.control('button', 'Margin').click();
    expect(await reader.column('Margin')).toEqual(['1,234.50', '0.50', '-2.25', '–']);
    expect((await reader.download()).split('\n')).toEqual([
      'antecedent,consequent,count,support,confidence,lift,<b>note,margin',
      '"{item 0}","{<i>}",2,0.5,1,2,<img src=x>,1234.5',
      '"{item 3}","{<i>}",2,0.2,1,2,"a, ""b""",0.5',
      '"{item 2}","{<i>}",2,0.25,1,2,,-2.25',
      '"{item 1}","{<i>}",2,0.3333333333333333,1,2,"""=1+1""",',
      '',
    ]);
    await reader.control('button', 'Margin ▼').click();
    expect(await reader.column('Margin')).toEqual(['-2.25', '0.50', '1,234.50', '–']);
    await reader.control('combobox', 'Vertical axis').selectOption('Margin');
    await reader.type('Margin to', '1,234.50');
    expect(await reader.status()).toMatch(/^3 of 4/);
    await reader.control('combobox', '<b>note').selectOption('(empty) (1 rule)');
    await reader.page.reload();
    await expect.poll(() => reader.column('Margin'), { timeout: 10_000 }).toEqual(['-2.25']);
  });

  test('of very many values are searched, and a whole value finds only itself', async () => {
    const reader = await explore(await pageOf({ shop: Array.from({ length: 400 }, (_, n) => `Shop ${n}`) }), 390);
    await reader.control('searchbox', 'Shop').fill('op 39');
    expect(await reader.status()).toMatch(/^11 of 400/);
    await reader.control('searchbox', 'Shop').fill('Shop 39');
    expect(await reader.column('Shop')).toEqual(['Shop 39']);
    expect(await reader.page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });

  test("are filtered in a notebook's sandboxed frame, which leaves the history alone", async () => {
    const escaped = (await pageOf(OWN)).replaceAll('&', '&amp;').replaceAll('"', '&quot;');
    const frame = `<iframe sandbox="allow-scripts allow-downloads" width="1100" height="850" srcdoc="${escaped}"></iframe>`;
    const page = await open(write(`<meta charset="utf-8">${frame}`, 'notebook.html'));
    const before = await page.evaluate(() => history.length);
    const reader = readerOf(page.frameLocator('iframe'));
    await reader.search('item 2');
    expect([await reader.status(), await page.evaluate(() => history.length)]).toEqual([
      '1 of 4 rules selected',
      before,
    ]);
  });
});

describe.each([
  ['mine', [], 'itemset'],
  ['rules', ['--confidence', '0.1'], 'rule'],
])('groups and values in the page of %s', (command, more, noun) => {
  const SHOPS = ['</script><b>', '<img src=x onerror=alert(1)>', '=A1'];
  const ITEMS = ['<i>tea', 'jam', '&amp;'];
  const lines = Array.from({ length: 36 }, (_, order) =>
    ITEMS.filter((_, item) => (order + item) % 5 > 0).map(
      (name, item) => `${order},${SHOPS[order % 3]},${name},${item === 2 ? -0.35 : (order * 37.25).toFixed(2)}`,
    ),
  );
  const input = write(['order,shop,item,price', ...lines.flat()].join('\n'), `${command}.csv`);
  const flags = [
    '--basket',
    'order',
    '--items',
    'item',
    '--by',
    'shop',
    '--value',
    'price',
    '--min-count',
    '3',
    ...more,
  ];

  test.each([390, 1200])('are shown, filtered, sorted and saved at %i px, and stay text', async (width) => {
    const { rules: rows, csv, csvOf, explore } = run[command](input, ...flags);
    const reader = await explore(width);
    expect(await reader.page.locator('.origin code').allTextContents()).toEqual(
      expect.arrayContaining(['--by shop', '--value price']),
    );
    expect(await reader.column('Group')).toEqual(rows.slice(0, 20).map(({ group }) => group));
    expect(await reader.download()).toBe(csv);

    const own = rows.filter(({ group }) => group === SHOPS[1]).sort((a, b) => b.value - a.value);
    await reader.control('combobox', 'Group').selectOption(`${SHOPS[1]} (${own.length} ${noun}s)`);
    await reader.control('button', 'Value').click();
    const values = await reader.column('Value');
    expect(values).toEqual(own.map(({ value }) => value.toLocaleString('en', { minimumFractionDigits: 2 })));
    expect(await reader.page.locator('.example').textContent()).toContain(SHOPS[1]);
    await reader.type('Value from', values[2]);
    expect(await reader.download()).toBe(csvOf(own.filter(({ value }) => value >= own[2].value)));
    expect(await reader.page.locator('b, img, td i').count()).toBe(0);
    expect(await reader.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });

  test('are named in a cut, and shown without a script', async () => {
    const { rules: rows, plain } = run[command](input, ...flags, '--top', '2', '--sort-by', 'value');
    const page = await plain();
    expect(await page.locator('aside').textContent()).toContain(`2 ${noun}s with the highest value in each group`);
    expect(await page.locator('td:first-child').allTextContents()).toEqual(rows.map(({ group }) => group));
    expect(await page.locator('b, img, td i').count()).toBe(0);
  });
});
