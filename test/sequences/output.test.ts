// Patterns and their rules in every format, results that are too large, and the commands of docs/sequences.md.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { tableFromIPC } from '@uwdata/flechette';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { createContext, sequences, writeSequences } from '../../src/index.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asCsv, COLUMNS, drawRows } from './naive.js';

const { folder, path, write } = scratchFolder();
const odd = write('who,when,what\n1,1,a b\n1,1,=x\n1,2,p -> q\n1,3,-1\n2,1,-1\n');

async function written(input, options, format) {
  const output = path();
  await writeSequences(input, { ...options, format, output });
  return readFileSync(output);
}

test.each([
  [
    'table',
    '    1    50.00%  =x, a b -> "p -> q" -> -1',
    '    1    50.00%       1.000       1.000  =x, a b -> "p -> q" => -1',
  ],
  ['fimi', '=x "a b" -> "p -> q" -> -1 (1)', '=x "a b" -> "p -> q" ==> -1 (1, 1)'],
  ['spmf', '=x "a b" -1 "p -> q" -1 "-1" -1 #SUP: 1', '=x "a b" -1 "p -> q" -1 ==> "-1" -1 #SUP: 1 #CONF: 1 #LIFT: 1'],
  ['csv', '"{""=x"", a b} -> {p -> q} -> {""-1""}",1,0.5', '"{""=x"", a b} -> {p -> q}","{""-1""}",1,0.5,1,1'],
])('in %s, an item stays text', async (format, pattern, rule) => {
  const options = { ...COLUMNS, minCount: 1, minSize: 4 };
  const lastLine = async (more) =>
    String(await written(odd, { ...options, ...more }, format))
      .trimEnd()
      .split('\n')
      .at(-1);
  expect([await lastLine({}), await lastLine({ confidence: 0 })]).toEqual([pattern, rule]);
});

test('a workbook parts the events by arrows', async () => {
  const book = write(await written(odd, { ...COLUMNS, minCount: 1, minSize: 4 }, 'xlsx'), 'patterns.xlsx');
  const context = await createContext({ workers: 1 });
  const [row] = await (await context.records(book)).collect();
  await context.close();
  expect(row.events).toBe('=x, a b -> "p -> q" -> -1');
});

const many = write(asCsv(drawRows({ seed: 3, sequences: 60, items: 12, longest: 40, times: 25 })));

test.each([{}, { confidence: 0.3 }])(
  'typed formats hold the rows of the library, on any workers: %j',
  async (more) => {
    const options = { ...COLUMNS, minCount: 6, ...more };
    const { summary, ...found } = await sequences(many, { ...options, workers: 1 });
    const rows = found.patterns ?? found.rules;
    expect(summary.rows).toBeGreaterThan(50_000);
    const sameRows = (others) => expect(JSON.stringify(others) === JSON.stringify(rows)).toBe(true);
    const as = (format, sort = true) => written(many, { ...options, partitions: 3, workers: 2, sort }, format);
    sameRows(jsonLines(String(await as('jsonl'))));
    sameRows(JSON.parse(await as('json')));
    sameRows(tableFromIPC(await as('arrow')).toArray());
    const objects = await parquetReadObjects({ file: new Uint8Array(await as('parquet')).buffer });
    sameRows(objects.map((row) => ({ ...row, count: Number(row.count) })));
    const linesOf = async (sort) =>
      String(await as('csv', sort))
        .split('\n')
        .sort()
        .join();
    expect((await linesOf(false)) === (await linesOf(true))).toBe(true);
  },
  60_000,
);

test('an empty result has its columns', async () => {
  const options = { ...COLUMNS, minCount: 99 };
  expect(String(await written(odd, options, 'csv'))).toBe('events,count,support\n');
  expect(tableFromIPC(await written(odd, { ...options, confidence: 0 }, 'arrow')).names).toContain('lift');
  expect(await parquetReadObjects({ file: new Uint8Array(await written(odd, options, 'parquet')).buffer })).toEqual([]);
});

const long = Array.from({ length: 70 }, (_, step) => `s${step}`);
const twins = write(`${`${long.join(',')}\n`.repeat(3)}${'s1,s2\n'.repeat(5)}`);

test.each([[[]], [['--max-gap', '3']]])(
  'a threshold that is far too low is refused, with a better one: %j',
  (flags) => {
    const { status, stdout, stderr } = cli([
      'sequences',
      twins,
      '--no-header',
      '--min-count',
      '2',
      '--format',
      'spmf',
      ...flags,
    ]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/more than 200,000,000 results.*--max-size.*patterns\. --min-count 4 /);
  },
);

test('a large result gets a note first, and the first rows of a boundless one are found', async () => {
  const file = write(`${long.slice(0, 23).join(',')}\n`.repeat(2));
  const flags = ['--no-header', '--min-count', '2', '--format', 'spmf', '--output', '/dev/null'];
  expect(cli(['sequences', file, ...flags]).stderr).toMatch(/^Note: The result looks like.*\n8,388,607 patterns/);
  const { patterns } = await sequences(twins, { header: false, top: 80 });
  expect(patterns.at(-1)).toEqual({ events: [['s0'], ['s17']], count: 3, support: 3 / 8 });
}, 60_000);

test('the commands of the page answer its questions', () => {
  const page = readFileSync('docs/sequences.md', 'utf8');
  const outputs = Array.from(page.matchAll(/^basketmill ((?:.*\\\n)*.*)/gm), ([, line]) => {
    const words = line
      .replace(/\\\n|'/g, '')
      .replace('datasets', resolve('datasets'))
      .split(/ +/);
    const { status, stdout, stderr } = cli([...words, '--quiet'], { cwd: folder });
    expect([status, stderr]).toEqual([0, '']);
    return stdout;
  });
  expect(page).toContain(`\n${outputs[0]}`);
  expect(outputs[1].split('\n')[1]).toMatch(/complaint.* => cancellation$/);
  expect(outputs[2].split('\n')[1]).toMatch(/printer -> ink -> ink$/);
});
