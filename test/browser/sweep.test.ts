import { beforeAll, expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { unreadable, useBrowser } from './browser.js';

const { path, write } = scratchFolder();
const open = useBrowser();

function sweep(...args) {
  const file = `${path()}.html`;
  const { status, stdout, stderr } = cli([
    'bench',
    ...args,
    '--repeats=1',
    '--warmups=0',
    '--format=jsonl',
    '--report',
    file,
  ]);
  expect(status, stderr).toBe(0);
  return { file, rows: jsonLines(stdout) };
}

let mining: ReturnType<typeof sweep>;
beforeAll(() => {
  cli(['generate', 'T10I4D5K', '--output', path('quest.txt')]);
  const grid = ['--algorithm', 'apriori,son', '--partitions', '1,8,64', '--workers', '1,2', '--share', '50%,100%'];
  mining = sweep(path('quest.txt'), '--support', '2%', ...grid);
}, 120_000);

const headings = (page) => page.locator('section:has(svg) h2').allTextContents();
const drawing = (page, name) => page.locator(`svg[aria-label="${name}"]:visible`);

test('there is a chart for each thing that varied, and the table sorts', async () => {
  const page = await open(mining.file);
  expect(await headings(page)).toEqual([
    'Time against partitions',
    'False candidates against partitions',
    'Speed-up against workers',
    'Time against data size',
  ]);
  await page.getByRole('button', { name: 'median' }).click();
  const slowest = await page.locator('tbody tr:first-child td:nth-child(7)').getAttribute('data-value');
  expect(Number(slowest)).toBe(Math.max(...mining.rows.map(({ medianMs }) => medianMs)));
});

test('partitions are drawn as they ran', async () => {
  const page = await open(mining.file);
  const chart = drawing(page, 'False candidates against partitions');
  expect(await chart.locator('[aria-label="x-axis tick label"] text').allTextContents()).toEqual(['1', '8', '20']);
  expect(await chart.locator('[fill="white"] title').allTextContents()).toEqual([expect.stringContaining('64 part')]);
});

test('an algorithm has one colour, even in a chart that lacks the other', async () => {
  const page = await open(mining.file);
  const dots = await page
    .locator('g:not([fill="white"]) > * > title')
    .evaluateAll((all) => all.map((title) => `${title.textContent.split(',')[0]} ${getComputedStyle(title).fill}`));
  expect([...new Set(dots)]).toEqual(['apriori rgb(53, 101, 192)', 'son rgb(232, 163, 23)']);
});

test('the fastest setting of each algorithm is named and marked', async () => {
  const page = await open(mining.file);
  const fastest = [0.5, 1].flatMap((share) =>
    ['apriori', 'son'].map((algorithm) =>
      Math.min(
        ...mining.rows.filter((row) => row.share === share && row.algorithm === algorithm).map((row) => row.medianMs),
      ),
    ),
  );
  const marked = page.locator('tr:has(mark) td:nth-child(7)');
  expect(await marked.evaluateAll((cells) => cells.map((cell) => Number(cell.dataset.value)))).toEqual(fastest);
  expect(await page.getByText(/the fastest setting of (son|apriori) is/).count()).toBe(4);
  // A ring for each algorithm, and the legend's.
  expect(await drawing(page, 'Time against partitions').locator('[stroke="#1c2430"] circle').count()).toBe(3);
});

test('at 1280 px no row or column is hidden, and each column is explained', async () => {
  const page = await open(mining.file, 1280);
  const hidden = await page
    .locator('.rows')
    .evaluate((box) => [box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth]);
  expect(hidden).toEqual([0, 0]);
  expect(await page.locator('.glossary strong').allTextContents()).toEqual(await page.locator('th').allTextContents());
});

test.each([390, 900, 1280])('at %i px the text of the charts can be read', async (width) => {
  const page = await open(mining.file, width);
  expect(await page.locator('svg:visible').count()).toBe(4);
  expect(await unreadable(page.locator('svg:visible'))).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
});

test("a saved chart is a whole picture with its legend, in which a user's text stays text", async () => {
  const job = write('export default (context) => context.parallelize([1, 2]).count();', 'a&b.mjs');
  const page = await open(sweep('--job', job, '--vary', 'k=</svg><b>,&nbsp;\u00a0é', '--partitions', '1,2').file, 390);
  expect(await headings(page)).toEqual(['Time against partitions', 'Time against k']);
  expect([await unreadable(page.locator('svg:visible')), await page.locator('b').count()]).toEqual([[], 0]);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save as SVG').first().click()]);
  expect(download.suggestedFilename()).toBe('time-against-partitions.svg');
  await download.saveAs(path('saved.svg'));

  const saved = await open(path('saved.svg'));
  expect(await saved.evaluate(() => document.documentElement instanceof SVGSVGElement)).toBe(true);
  expect(await saved.locator('text').allTextContents()).toEqual(
    expect.arrayContaining(['Median time', 'Partitions that ran', 'a&b.mjs, k </svg><b>', 'a&b.mjs, k &nbsp;\u00a0é']),
  );
  expect(await unreadable(saved)).toEqual([]);
});

test('it says what was measured, and its table fits a phone', async () => {
  const page = await open(mining.file, 390);
  expect(await page.locator('.origin h2').textContent()).toContain('quest.txt');
  expect(await page.locator('.origin code').allTextContents()).toEqual(
    expect.arrayContaining(['--support 2%', '--workers 1,2', '--repeats 1']),
  );
  expect(await page.locator('.rows').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
});

test("a job's arguments are told, but not its secrets", async () => {
  const job = write('export default (context) => context.parallelize([1]).count();', 'count.mjs');
  const words = ['mongodb://ann:hush@localhost/shop', '--password', 'hush', '--api-key=hush', '--least', '7'];
  const page = await open(sweep('--job', job, ...words).file);
  expect(await page.locator('.origin').textContent()).toContain(
    'ann:***@localhost/shop --password *** --api-key=*** --least 7',
  );
  expect(await page.content()).not.toContain('hush');
});
