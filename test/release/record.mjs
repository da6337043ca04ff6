// node test/release/record.mjs CHECKOUT RELEASE PYTHON: records what the built CHECKOUT prints and saves, in a new
// folder RELEASE. PYTHON is an interpreter that has Polars and the wheel of that checkout.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CASES, runCase, STORED } from './cases.mjs';

const [checkout, release, python] = process.argv.slice(2);
const folder = new URL(`${release}/`, import.meta.url);
const run = (line) => runCase(line, resolve(checkout), release);
const save = (name, contents) => writeFileSync(new URL(name, folder), contents);

// This fails if the folder is there, since a recording is never edited.
mkdirSync(folder);
for (const [name, line] of Object.entries(STORED)) save(name, run(line).bytes);
const printed = Object.fromEntries([...CASES].map(([line, keep]) => [line, keep(run(line))]));
save('printed.json', `${JSON.stringify(printed, null, 1)}\n`);
save('python.json', execFileSync(python, [fileURLToPath(new URL('program.py', import.meta.url)), release]));
