import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { useBrowser } from './browser.js';

/** What a reader sees of an open explorer, and does with it. */
export function readerOf(page) {
  const control = (role, name) => page.getByRole(role, { name, exact: true });
  return {
    page,
    control,
    status: () => page.locator('output').textContent(),
    search: (text) => control('searchbox', 'Search items').fill(text),
    async type(name, text) {
      await control('textbox', name).fill(text);
      await page.keyboard.press('Enter');
    },
    /** Each row's left and right items. */
    table: () =>
      page
        .locator('tbody tr')
        .evaluateAll((rows) =>
          rows.map((row) =>
            [...row.querySelectorAll('.left, .right')].map((side) =>
              [...side.children].map((item) => item.textContent),
            ),
          ),
        ),
    column: (label) => page.locator(`td[data-label="${label}"]`).allTextContents(),
    graph: () =>
      page
        .locator('.hubs i')
        .evaluateAll((hubs) => hubs.map(({ title }) => title.split('\n')[0].replace(/[\u2068\u2069]/g, '')).sort()),
    /** The pixels of the scatter that are neither empty nor grey. */
    colouredPixels: () =>
      page.locator('canvas').evaluate((canvas) => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
        copy.drawImage(canvas, 0, 0);
        const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((alpha, at) => at % 4 === 3 && alpha > 0 && data[at - 2] < 200).length;
      }),
    async download() {
      const [file] = await Promise.all([page.waitForEvent('download'), control('button', 'Download CSV').click()]);
      return readFileSync(await file.path(), 'utf8');
    },
  };
}

/** Gives a way to run the command, for its rows, their lines as CSV, and an explorer of them. */
export function useExplorer(command = 'rules') {
  const { path } = scratchFolder();
  const open = useBrowser();
  return function run(input, ...flags) {
    const written = (...more) => {
      const { status, stdout, stderr } = cli([command, input, ...flags, ...more]);
      expect(status, stderr).toBe(0);
      return stdout;
    };
    const file = `${path()}.html`;
    const csv = written('--format', 'csv', '--report', file);
    const [header, ...lines] = csv.split(/(?<=\n)/);
    const rules = jsonLines(written('--format', 'jsonl')).map((rule, at) => ({ ...rule, line: lines[at] }));
    return {
      rules,
      csv,
      plain: (width?) => open(file, width, { javaScriptEnabled: false }),
      csvOf: (some) => header + some.map(({ line }) => line).join(''),
      async explore(width?, device?) {
        const page = await open(file, width, device);
        if (rules.length > 0)
          await page
            .locator(command === 'rules' ? '.plot text' : '.status')
            .first()
            .waitFor();
        return readerOf(page);
      },
    };
  };
}
