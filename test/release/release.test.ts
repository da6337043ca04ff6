// A program written against a release keeps working, and what it stored keeps opening. A recording is never edited.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { jsonLines } from '../helpers.js';
import { CASES, runCase, STORED } from './cases.mjs';

const MEASURED =
  /Ms$|^(date|peakMemoryBytes|skew|shuffledBytes|stages|basketmill|machine|cpu|cores|memoryBytes|os|node)$/;

describe.each(['627a710'])('as in release %s', (release) => {
  const stored = (name) => readFileSync(`test/release/${release}/${name}`, 'utf8');
  const run = (line) => runCase(line, process.cwd(), release);

  test.each(Object.entries(JSON.parse(stored('printed.json'))))('%s', (line, recorded) => {
    const kept = CASES.get(line)(run(line));
    if (recorded.flags) expect(kept.flags).toEqual(expect.arrayContaining(recorded.flags));
    else expect(kept).toEqual(recorded);
  });

  test.each([
    ['bench.jsonl', jsonLines],
    ['bench.csv', (text) => parse(text, { columns: true })],
  ])('%s has every field, and the same values but for what is measured', (name, rowsOf) => {
    const steady = (row, fields) =>
      fields.map((field) => [field, MEASURED.test(field) ? typeof row[field] : row[field]]);
    const recorded = rowsOf(stored(name));
    const fields = Object.keys(recorded[0]);
    expect(rowsOf(run(STORED[name]).file).map((row) => steady(row, fields))).toEqual(
      recorded.map((row) => steady(row, fields)),
    );
  });
});
