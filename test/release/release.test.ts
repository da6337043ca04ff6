// A program written against a release keeps working, and what it stored keeps opening. A recording is never edited.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { jsonLines } from '../helpers.js';
import { readBack } from '../output/read-back.js';
import { CASES, runCase, STORED } from './cases.mjs';
import { promised } from './promised.js';

const MEASURED =
  /Ms$|^(date|peakMemoryBytes|skew|shuffledBytes|stages|basketmill|machine|cpu|cores|memoryBytes|os|node)$/;
const PROSE = /^(plan|warnings)$/;
const BENCH_ROWS = /bench\./;
/** The bytes of these may change, so their rows are compared. */
const PACKED = /\.(arrows?|parquet|xlsx|gz)$/;

const runs = new Map();

/** One run serves every release, unless it opens the files of one. */
function runOnce(line, release) {
  const key = line.replaceAll('STORED', release);
  if (!runs.has(key)) runs.set(key, runCase(line, process.cwd(), release));
  return runs.get(key);
}

describe.each(['627a710', 'fe63668'])('as in release %s', (release) => {
  const folder = `test/release/${release}`;
  const stored = (name) => readFileSync(`${folder}/${name}`, 'utf8');
  const storedLike = (pattern) => readdirSync(folder).filter((name) => pattern.test(name));
  const run = (line) => runOnce(line, release);

  test.each(Object.entries(JSON.parse(stored('printed.json'))))('%s', (line, recorded) => {
    const kept = CASES.get(line)(run(line));
    if (recorded.flags) expect(kept.flags).toEqual(expect.arrayContaining(recorded.flags));
    else expect(promised(line, kept)).toMatchObject(promised(line, recorded));
  });

  test.each(storedLike(BENCH_ROWS))('%s has every field, and the same values but for what is measured', (name) => {
    const rowsOf = (text) => (name.endsWith('.csv') ? parse(text, { columns: true }) : jsonLines(text));
    const steady = (row, fields) =>
      fields.map((field) => [field, MEASURED.test(field) || PROSE.test(field) ? typeof row[field] : row[field]]);
    const recorded = rowsOf(stored(name));
    const fields = Object.keys(recorded[0]);
    expect(rowsOf(run(STORED[name]).file).map((row) => steady(row, fields))).toEqual(
      recorded.map((row) => steady(row, fields)),
    );
  });

  test.each(storedLike(PACKED))('%s has the same rows', async (name) => {
    expect(await readBack(name, run(STORED[name]).bytes)).toMatchObject(await readBack(`${folder}/${name}`));
  });
});
