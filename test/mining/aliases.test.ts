import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aliasQuestion } from '../../src/api/baskets/aliases.js';
import { write as writeAnswer } from '../../src/api/run/question.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { expectedAliases, proposalsIn } from './alias-oracle.mjs';

const { path, write } = scratchFolder();
const fileOf = (baskets) =>
  write(baskets.map((basket) => `${JSON.stringify(basket)}\n`).join(''), `${Math.random()}.jsonl`);
const repeated = (counts) => Object.entries(counts).flatMap(([item, count]) => Array(count).fill([item]));

test('it equals the comparison of all pairs', () => {
  const letter = fc.constantFrom(...'aaaabbbbA1é😀');
  const counted = fc.array(
    fc.tuple(fc.string({ unit: letter, minLength: 1, maxLength: 10, size: 'max' }), fc.integer({ min: 1, max: 5 })),
    { minLength: 300, maxLength: 500 },
  );
  const settings = fc.record({
    minCount: fc.integer({ min: 1, max: 5 }),
    distance: fc.constantFrom(1, 2),
    partitions: fc.integer({ min: 1, max: 5 }),
  });
  const property = fc.asyncProperty(counted, settings, async (items, options) => {
    const baskets = items.flatMap(([item, count]) => Array(count).fill([item]));
    const output = path();
    const { proposals } = await writeAnswer(aliasQuestion([fileOf(baskets)], { ...options, workers: 2 }), { output });
    const expected = expectedAliases(baskets, options.minCount, options.distance);
    expect([proposalsIn(parse(readFileSync(output))), proposals]).toEqual([expected, expected.length]);
  });
  return fc.assert(property, { seed: 2, numRuns: Number(process.env.PROPERTY_RUNS ?? 12) });
});

const skills = fileOf(
  repeated({
    ...{ Python: 9, python: 3, Pyton: 2, Pyhton: 1, 'Java 8': 6, 'Java 9': 1, Java8: 1, C: 7, R: 1, SQL: 5, SQS: 1 },
    ...{ '=SUM(a, "b")': 5, '=SUM(a,"b")': 1, '\'=SUM(a, "b")': 1 },
  }),
);

test('the file shows the counts, keeps formulas as text, and leaves digits and short items alone', () => {
  expect(cli(['aliases', skills, '--min-count', '5', '--distance', '2']).stdout.split('\n')).toEqual([
    'alias,item,alias baskets,item baskets,edits',
    'python,Python,3,9,0',
    'Pyton,Python,2,9,1',
    'Pyhton,Python,1,9,2',
    'Java8,Java 8,1,6,1',
    `"''=SUM(a, ""b"")","'=SUM(a, ""b"")",1,5,1`,
    `"'=SUM(a,""b"")","'=SUM(a, ""b"")",1,5,1`,
    '',
  ]);
});

test.each([
  ['as it is', (text) => text, []],
  ['with --lowercase', (text) => text, ['--lowercase']],
  ['without its header, and with a line added', (text) => `${text.replace(/.*\n/, '')}none,other\n`, []],
  [
    'saved with semicolons',
    (text) =>
      `\uFEFF${parse(text)
        .map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(';'))
        .join('\r\n')}`,
    [],
  ],
])('--aliases reads it %s', (_, edit, flags) => {
  const file = write(edit(cli(['aliases', skills, '--min-count', '5']).stdout));
  const mined = cli(['mine', skills, '--min-count', '6', '--aliases', file, '--format', 'jsonl', ...flags]);
  expect(jsonLines(mined.stdout).map(({ items, count }) => `${items} ${count}`.toLowerCase())).toEqual([
    'python 14',
    '=sum(a, "b") 7',
    'c 7',
    'java 8 7',
  ]);
});

test('with nothing to propose it writes the header, and it refuses bad flags', () => {
  expect(cli(['aliases', skills, '--min-count', '50']).stdout).toBe('alias,item,alias baskets,item baskets,edits\n');
  for (const flags of [[], ['--min-count', '5', '--distance', '3'], ['--min-count', '5', '--output', skills]]) {
    expect(cli(['aliases', skills, ...flags]).status).toBe(2);
  }
});
