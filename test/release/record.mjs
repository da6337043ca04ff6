// node test/release/record.mjs CHECKOUT RELEASE: records what the built CHECKOUT prints and saves, in a folder RELEASE.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CASES, runCase, STORED } from './cases.mjs';

const [checkout, release] = process.argv.slice(2);
const folder = new URL(`${release}/`, import.meta.url);
const run = (line) => runCase(line, resolve(checkout), release);

mkdirSync(folder, { recursive: true });
for (const [name, line] of Object.entries(STORED)) writeFileSync(new URL(name, folder), run(line).file);
const printed = Object.fromEntries([...CASES].map(([line, keep]) => [line, keep(run(line))]));
writeFileSync(new URL('printed.json', folder), `${JSON.stringify(printed, null, 1)}\n`);
