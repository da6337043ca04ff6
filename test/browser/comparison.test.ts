import { expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { unreadable, useBrowser } from './browser.js';

const { path, write } = scratchFolder();
const open = useBrowser();

const [GROUP, OTHER, ITEM] = ['<img src=x onerror=alert(1)>', '</script><b>', '</svg><i>&amp;'];
const lines = [
  `${GROUP};${ITEM},tea\n`.repeat(30),
  `${GROUP};tea\n${OTHER};tea,jam\n`.repeat(20),
  `${OTHER};${ITEM},tea\n`,
];
const input = write(`shop\titems\n${lines.join('').replace(/>;/g, '>\t')}`, 'shops.tsv');

async function report(width, ...flags) {
  const file = `${path()}.html`;
  const words = ['compare', input, '--items', 'items', '--by', 'shop', '--support', '10%', ...flags];
  const { status, stdout, stderr } = cli([...words, '--format', 'jsonl', '--report', file]);
  expect(status, stderr).toBe(0);
  return { page: await open(file, width), rows: jsonLines(stdout) };
}

test.each([
  [1200, []],
  [390, []],
  [390, ['--confidence', '0.5']],
])('at %i px with %j, the strongest differences are drawn, and HTML stays text', async (width, flags) => {
  const { page, rows } = await report(width, ...flags);
  const labels = await page.locator('section:has-text("The strongest differences") svg:visible text').allTextContents();
  expect(labels.filter((label) => /^(the same|never applies) in/.test(label))).toHaveLength(Math.min(6, rows.length));
  expect(labels).toContainEqual(expect.stringContaining(`${rows[0].group}: {`));
  expect(await page.locator('aside.finding').first().textContent()).toContain(`"${rows[0].group}"`);
  await page.locator('.explorer').getByText(ITEM).first().waitFor();
  expect(await page.locator('main img, main b, svg i').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
});

test('a page without a difference says so, and does not advise lower thresholds', async () => {
  const { page } = await report(1200, '--significance', '1e-30');
  const said = (await page.locator('aside').allTextContents()).join(' ');
  expect(said).toContain('No difference between the groups is significant');
  expect(said).not.toContain('Lower');
});

const LONG = ['JAM MAKING SET WITH PRINTED JARS', 'KNITTED UNION FLAG HOT WATER BOTTLE'];
const named = write(`shop\titems\n${`Germany\t${LONG}\n`.repeat(20)}${'France\ttea\n'.repeat(20)}`, 'named.tsv');

function pageOf(width, command, ...flags) {
  const file = `${path()}.html`;
  expect(cli([command, ...flags, '--report', file]).status).toBe(0);
  return open(file, width);
}

test('a phone shows long patterns in full', async () => {
  const page = await pageOf(390, 'compare', named, '--items', 'items', '--by', 'shop', '--support', '10%');
  const chart = page.locator('section:has-text("The strongest differences") svg:visible');
  expect(await chart.locator('text').allTextContents()).toContain(`Germany: {${LONG.join(', ')}}`);
  expect(await unreadable(chart)).toEqual([]);
});

test('a laptop shows every column of compared rules, and says what the rest lacks', async () => {
  const flags = ['--items', 'items', '--by', 'shop', '--support', '10%', '--confidence', '0.5'];
  const page = await pageOf(1280, 'compare', named, ...flags);
  expect(await page.locator('.example').textContent()).toContain('In the other groups no basket holds the left side.');
  expect(await page.locator('svg:visible text').allTextContents()).toContain('never applies in France');
  expect(await page.locator('.rows').evaluate((rows) => rows.scrollWidth - rows.clientWidth)).toBe(0);
});

test('of two tallest bars that stand close, only one has its figure', async () => {
  const page = await pageOf(390, 'mine', write('a b c d e f g h i j k l m\n'.repeat(2)), '--min-count', '2');
  const texts = await page.locator('section:has-text("Itemsets by size") svg:visible text').allTextContents();
  expect(texts.filter((text) => text === '1,716')).toHaveLength(1);
});
