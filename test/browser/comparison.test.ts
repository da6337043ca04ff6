import { expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { useBrowser } from './browser.js';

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
  expect(labels.filter((label) => label.startsWith('the same in'))).toHaveLength(Math.min(6, rows.length));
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
