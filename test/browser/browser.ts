import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const OFFLINE_FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (feature) => `--disable-${feature}`,
);

function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!found) throw new Error('The browser tests need Chromium. Put it on PATH, or set CHROMIUM to its path.');
  return found;
}

/** Gives a way to open files. A test fails if its page logs an error, opens a dialog or requests anything. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE_FLAGS });
  });
  afterAll(() => browser?.close());

  return async function open(path, width = 1200, device = {}) {
    const url = pathToFileURL(path).href;
    const page = await browser.newPage({ viewport: { width, height: 900 }, ...device });
    const faults = [];
    page.on('console', (message) => faults.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => faults.push(`error: ${error.message}`));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on('request', (request) => request.url().split('#')[0] === url || faults.push(`request: ${request.url()}`));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** The texts that are under 11 px high, or not wholly inside their chart. */
export const unreadable = (charts) =>
  charts.locator('text').evaluateAll((texts) =>
    texts.flatMap((text) => {
      const [box, frame] = [text, text.ownerSVGElement].map((element) => element.getBoundingClientRect());
      const size =
        (Number.parseFloat(getComputedStyle(text).fontSize) * frame.width) / text.ownerSVGElement.viewBox.baseVal.width;
      const margins = [box.left - frame.left, box.top - frame.top, frame.right - box.right, frame.bottom - box.bottom];
      return size < 11 || Math.min(...margins) < -1 ? text.textContent : [];
    }),
  );
