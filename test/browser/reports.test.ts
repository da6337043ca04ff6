import { describe, expect, test } from 'vitest';
import { cli, scratchFolder } from '../helpers.js';
import { unreadable, useBrowser } from './browser.js';
import { useExplorer } from './explorer-page.js';

const { path, write } = scratchFolder();
const open = useBrowser();
const mine = useExplorer('mine');

const HOSTILE = ['</script><b>', '</title><img src=x onerror=alert(1)>', '&amp;', '=1+1'];
const shop = write(
  [...Array(10).fill('Milk,bread'), ...Array(9).fill('tea,jam'), 'Milk,tea', 'bread,jam,tea', 'Milk'].join('\n'),
);

async function report(command, input, flags, width?) {
  const file = `${path()}.html`;
  const { status, stderr } = cli([command, input, ...flags, '--report', file]);
  expect(status, stderr).toBe(0);
  return open(file, width);
}

const charts = (page) => page.locator('section:has(svg) h2').allTextContents();
const listed = async (reader) => (await reader.table()).map(([items]) => items.join(' '));

describe('the page of itemsets', () => {
  test('shows the result and its charts, and how to read it', async () => {
    const { rules: rows, csv, explore } = mine(shop, '--min-count', '2');
    const reader = await explore();
    expect(await listed(reader)).toEqual(rows.map(({ items }) => items.join(' ')));
    expect(await charts(reader.page)).toEqual(['Top items', 'Itemsets by size', 'Tasks by worker and stage']);
    expect(await reader.page.locator('.example').textContent()).toMatch(
      /54.55% of the baskets .* hold .Milk.\. That is 12/,
    );
    expect(await reader.download()).toBe(csv);
  });

  test('aligns each heading as its cells', async () => {
    const { page } = await mine(shop, '--min-count', '2').explore();
    const alignments = (selector) =>
      page.locator(selector).evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).textAlign));
    const ofCells = await alignments('tbody tr:first-child td');
    expect(ofCells).toEqual(['left', 'right', 'right', 'right']);
    expect(await alignments('th')).toEqual(ofCells);
  });

  test('bounds the size, and sorts numbers as numbers and text as text, both ways', async () => {
    const reader = await mine(shop, '--min-count', '1').explore();
    for (const end of ['from', 'to']) await reader.type(`Size ${end}`, '2');
    await reader.control('button', 'Count').click();
    expect(await reader.column('Count')).toEqual(['10', '10', '1', '1', '1']);
    await reader.control('button', 'Count ▼').click();
    expect(await reader.column('Count')).toEqual(['1', '1', '1', '10', '10']);
    await reader.control('button', 'Items').click();
    expect(await listed(reader)).toEqual(['bread jam', 'bread tea', 'jam tea', 'Milk bread', 'Milk tea']);
  });

  test('searches as the page of rules does, and downloads what it finds', async () => {
    const { rules: rows, csvOf, explore } = mine(shop, '--min-count', '2');
    const reader = await explore();
    await reader.search('BRÉAD, mil');
    expect(await reader.status()).toBe(`1 of ${rows.length} itemsets selected`);
    expect(await reader.download()).toBe(csvOf(rows.filter(({ items }) => items.join() === 'Milk,bread')));
    await reader.search('milk bread');
    expect(await listed(reader)).toEqual([]);
  });

  test('says that an empty result is empty', async () => {
    const { page } = await mine(shop, '--support', '100%').explore();
    expect(await page.locator('main').textContent()).toContain('Nothing reaches the thresholds');
  });

  test.each([390, 900, 1400])('can be read at %i px', async (width) => {
    const names = [
      'WHITE HANGING HEART T-LIGHT HOLDER',
      'KNITTED UNION FLAG HOT WATER BOTTLE',
      'PAPER CHAIN KIT VINTAGE CHRISTMAS '.repeat(3),
    ];
    const { page } = await mine(write(`${names}\n`.repeat(3)), '--separator', ',', '--min-count', '2').explore(width);
    expect(await unreadable(page.locator('.half svg:visible'))).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });

  test('shows markup in items as text, with and without its script', async () => {
    const input = write(`${HOSTILE.join('\t')}\n`.repeat(3), '<b>&lt;.txt');
    const { explore, plain } = mine(input, '--separator', '\t', '--min-count', '2');
    const [{ page, search, status }, unscripted] = [await explore(), await plain()];
    expect(new Set(await page.locator('td .item').allTextContents())).toEqual(new Set(HOSTILE));
    expect(new Set(await unscripted.locator('td span').allTextContents())).toEqual(new Set(HOSTILE));
    const labels = await page.locator('svg text').evaluateAll((all) => all.map((text) => text.firstChild.data));
    expect(labels).toEqual(expect.arrayContaining(['</script><b>', '&amp;']));
    expect(await page.title()).toContain('<b>&lt;.txt');
    for (const each of [page, unscripted]) expect(await each.locator('b, img').count()).toBe(0);
    await search('</script>');
    expect(await status()).toMatch(/^8 of 15/);
  });
});

describe('the page of an evaluation', () => {
  const FLAGS = ['--support', '2%,10%', '--confidence', '0.9,0.3', '--exclude', '<b>'];

  test.each([390, 900, 1280])('marks the setting that its finding names, and can be read at %i px', async (width) => {
    const page = await report('evaluate', 'datasets/shop.csv', FLAGS, width);
    const [, support, confidence] = /--support (\S+) --confidence ([\d.]+)/.exec(
      await page.locator('.finding').textContent(),
    );
    const best = `★ support ${support}, confidence ${confidence}`;
    expect(await page.locator('mark').allTextContents()).toEqual([best.slice(2)]);
    expect(await page.locator('mark').evaluate((mark) => getComputedStyle(mark, '::before').content)).toContain('★');
    expect(await page.locator('svg:visible text', { hasText: '★' }).allTextContents()).toEqual(Array(4).fill(best));
    expect(await unreadable(page.locator('svg:visible'))).toEqual([]);
    expect(await page.locator('.rows').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });

  test('says what made it, explains each column, and keeps its search and order', async () => {
    const page = await report('evaluate', 'datasets/shop.csv', FLAGS);
    expect(await page.locator('.origin code').allTextContents()).toEqual([
      '--support 2%,10%',
      '--confidence 0.9,0.3',
      "--exclude '<b>'",
    ]);
    expect(await page.locator('.glossary strong').allTextContents()).toEqual(
      await page.locator('th').allTextContents(),
    );
    const rules = async () => (await page.locator('tr:visible td[data-label=rules]').allTextContents()).map(Number);
    await page.getByRole('searchbox').fill('0.3, SUPPORT');
    const found = await rules();
    expect(found).toHaveLength(2);
    for (let click = 0; click < 2; click++) await page.getByRole('button', { name: 'rules' }).click();
    await page.reload();
    expect(await rules()).toEqual(found.toReversed());
    await page.evaluate(() => history.go(-3));
    await expect.poll(rules).toHaveLength(5);
  });
});

test.each([
  ['mine', [], ['top-items.svg', 'itemsets-by-size.svg', 'tasks-by-worker-and-stage.svg']],
  ['rules', ['--confidence', '0.5'], ['tasks-by-worker-and-stage.svg']],
])('the charts of %s are saved, and the timeline with its legend', async (command, flags, names) => {
  const page = await report(command, shop, ['--min-count', '2', ...flags]);
  const downloads = [];
  for (const button of await page.getByText('Save as SVG').all())
    downloads.push((await Promise.all([page.waitForEvent('download'), button.click()]))[0]);
  expect(downloads.map((download) => download.suggestedFilename())).toEqual(names);

  const file = `${path()}.svg`;
  await downloads.at(-1).saveAs(file);
  const saved = await open(file);
  const legend = await page.locator('figure .legend li').allTextContents();
  expect(legend.length).toBeGreaterThan(1);
  expect((await saved.locator('text').allTextContents()).slice(-legend.length)).toEqual(legend);
  const [whole, last] = await Promise.all(['svg', 'text'].map((tag) => saved.locator(tag).last().boundingBox()));
  expect(last.y + last.height).toBeLessThanOrEqual(whole.y + whole.height);
});
