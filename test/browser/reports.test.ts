import { beforeAll, describe, expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { useBrowser } from './browser.js';

const { path, write } = scratchFolder();
const open = useBrowser();

const HOSTILE = ['</script><b>', '</title><img src=x onerror=alert(1)>', '&amp;', '=1+1'];
const shop = write(
  [...Array(10).fill('Milk,bread'), ...Array(9).fill('tea,jam'), 'Milk,tea', 'bread,jam,tea', 'Milk'].join('\n'),
);
const quest = path('quest.txt');
beforeAll(() => void cli(['generate', 'T10I4D5K', '--output', quest]));

async function report(command, input, ...flags) {
  const file = `${path()}.html`;
  const { status, stdout, stderr } = cli([command, input, ...flags, '--format', 'jsonl', '--report', file]);
  expect(status, stderr).toBe(0);
  return { page: await open(file), rows: jsonLines(stdout) };
}

const column = (page, number) => page.locator(`tbody tr:not([hidden]) td:nth-child(${number})`).allTextContents();
const sortBy = (page, name) => page.getByRole('button', { name }).click();
const charts = (page) => page.locator('section:has(svg) h2').allTextContents();

describe('the page of itemsets', () => {
  test('shows the result and its charts', async () => {
    const { page, rows } = await report('mine', shop, '--min-count', '2');
    expect(await column(page, 1)).toEqual(rows.map(({ items }) => items.join(' ')));
    expect(await charts(page)).toEqual(['Top items', 'Itemsets by size', 'Tasks by worker and stage']);
  });

  test('aligns each heading as its cells', async () => {
    const { page } = await report('mine', shop, '--min-count', '2');
    const alignments = (selector) =>
      page.locator(selector).evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).textAlign));
    const ofCells = await alignments('tbody tr:first-child td');
    expect(ofCells).toEqual(['left', 'right', 'right', 'right']);
    expect(await alignments('th')).toEqual(ofCells);
  });

  test('sorts numbers as numbers and text as text, both ways', async () => {
    const { page } = await report('mine', shop, '--min-count', '1', '--min-size', '2', '--max-size', '2');
    await sortBy(page, 'Count');
    expect(await column(page, 3)).toEqual(['10', '10', '1', '1', '1']);
    await sortBy(page, 'Count');
    expect(await column(page, 3)).toEqual(['1', '1', '1', '10', '10']);
    await sortBy(page, 'Items');
    expect(await column(page, 1)).toEqual(['bread jam', 'bread tea', 'jam tea', 'Milk bread', 'Milk tea']);
  });

  test('searches for all the words, in any case and order', async () => {
    const { page, rows } = await report('mine', shop, '--min-count', '2');
    await page.getByRole('searchbox').fill('BREAD mil');
    expect(await column(page, 1)).toEqual(['Milk bread']);
    expect(await page.locator('output').textContent()).toBe(`1 of ${rows.length} rows match`);
    await page.getByRole('searchbox').fill('');
    expect(await page.locator('tbody tr:visible').count()).toBe(rows.length);
  });

  test('says what it left out of a large result', async () => {
    const { page, rows } = await report('mine', quest, '--support', '0.2%');
    expect(await page.locator('tbody tr').count()).toBe(2000);
    expect(await page.locator('main').textContent()).toContain(`first 2,000 of ${rows.length.toLocaleString('en')}`);
    await sortBy(page, 'Count');
    await sortBy(page, 'Count');
    const counts = (await column(page, 3)).map((count) => Number(count.replace(',', '')));
    expect(counts).toEqual(
      rows
        .slice(0, 2000)
        .map(({ count }) => count)
        .reverse(),
    );
  });

  test('says that an empty result is empty', async () => {
    const { page } = await report('mine', shop, '--support', '100%');
    expect(await page.locator('main').textContent()).toContain('Nothing reaches the thresholds');
  });
});

test('the page of itemsets shows markup in items as text', async () => {
  const input = write(`${HOSTILE.join('\t')}\n`.repeat(3), '<b>&lt;.txt');
  const { page } = await report('mine', input, '--separator', '\t', '--min-count', '2');
  expect(new Set(await page.locator('td span').allTextContents())).toEqual(new Set(HOSTILE));
  const labels = await page.locator('svg text').evaluateAll((all) => all.map((text) => text.firstChild.data));
  expect(labels).toEqual(expect.arrayContaining(['</script><b>', '&amp;']));
  expect(await page.title()).toContain('<b>&lt;.txt');
  expect(await page.locator('b, img').count()).toBe(0);
  await page.getByRole('searchbox').fill('</script>');
  expect(await page.locator('output').textContent()).toMatch(/^[1-9]\d* of/);
});

test.each([
  ['mine', [], ['top-items.svg', 'itemsets-by-size.svg', 'tasks-by-worker-and-stage.svg']],
  ['rules', ['--confidence', '0.5'], ['tasks-by-worker-and-stage.svg']],
])('the charts of %s are saved, and the timeline with its legend', async (command, flags, names) => {
  const { page } = await report(command, shop, '--min-count', '2', ...flags);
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
