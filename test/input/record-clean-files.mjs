// node test/input/record-clean-files.mjs CHECKOUT: prints a built release's line for clean-files.json.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cleanFile, readBy } from './clean-files.mjs';

const { mine } = await import(pathToFileURL(resolve(process.argv[2], 'dist/index.js')));
const folder = mkdtempSync(join(tmpdir(), 'basketmill-test-'));
for (let seed = 0; seed < 2000; seed++) {
  const { outcome, said } = await readBy(mine, cleanFile(folder, seed));
  process.stdout.write(outcome !== 'right' ? '-' : said ? 'R' : 'Q');
}
rmSync(folder, { recursive: true });
