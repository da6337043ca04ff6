// Itemsets and rules in every format, and how the name of an output and --format decide it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { mine, rules, writeItemsets, writeRules } from '../../src/index.js';
import { cli, scratchFolder } from '../helpers.js';
import { AWKWARD, asHeldBy, awkwardBaskets, readBack, unzipped } from './read-back.js';

const { folder, path, write } = scratchFolder();
const ENDINGS = ['xlsx', 'parquet', 'arrow', 'feather', 'arrows', 'json', 'tsv', 'csv.gz', 'jsonl.gz', 'json.gz'];
const input = write(awkwardBaskets(), 'baskets.jsonl');
const SHOP = ['mine', 'datasets/shop.csv', '--support', '5%', '--quiet'];

const inAnyOrder = (rows) =>
  rows.map((row) => JSON.stringify(Object.values(row).map((cell) => cell?.toSorted?.() ?? String(cell)))).sort();

describe.each([
  ['itemsets', mine, writeItemsets, { minCount: 2 }],
  ['rules', rules, writeRules, { minCount: 2, confidence: 0.5, measures: ['phi', 'oddsRatio', 'improvement'] }],
])('%s', (noun, list, writeTo, thresholds) => {
  async function expectEveryFormat({ sort, ...options }, comparable = (rows) => rows) {
    const listed = await list(input, { ...thresholds, ...options });
    const wanted = listed[noun].map((row) => (listed.summary.approximate ? { ...row, approximate: true } : row));
    for (const ending of ENDINGS) {
      const output = path(`${noun}.${ending}`);
      const summary = await writeTo(input, { ...thresholds, ...options, sort, output });
      expect(comparable(await readBack(output)), ending).toEqual(comparable(asHeldBy(ending, wanted)));
      expect(summary.rows).toBe(wanted.length);
    }
    return wanted;
  }

  test('come back from every format as the library lists them', async () => {
    const rows = await expectEveryFormat({});
    expect(rows.flatMap((row) => row.items ?? row.antecedent)).toEqual(expect.arrayContaining(AWKWARD));
    if (noun === 'rules') expect(rows.map(({ conviction }) => conviction)).toContain(Infinity);
  });

  test('unsorted', () => expectEveryFormat({ sort: false }, inAnyOrder));

  test('the first few', async () => expect(await expectEveryFormat({ top: 7 })).toHaveLength(7));

  test('none', async () => expect(await expectEveryFormat({ minCount: 1000 })).toEqual([]));

  test('estimated', async () => {
    const [first] = await expectEveryFormat({ algorithm: 'sample', sample: 0.9, seed: 1 });
    expect(first.approximate).toBe(true);
  });
});

test('a result of many ranges is in order in every format, within little memory', async () => {
  const items = Array.from({ length: 16 }, (_, item) => `item${item}`);
  const baskets = write([items, ...items.map((_, left) => items.toSpliced(left, 1))].join('\n'), 'dense.csv');
  const options = { minCount: 1, header: false, memory: 64 << 20, workers: 2 };
  const wanted = JSON.stringify((await mine(baskets, options)).itemsets);
  for (const ending of ['xlsx', 'parquet', 'arrow', 'json', 'jsonl.gz']) {
    const { rows } = await writeItemsets(baskets, { ...options, output: path(`dense.${ending}`) });
    expect(rows).toBe(2 ** 16 - 1);
    expect(JSON.stringify(await readBack(path(`dense.${ending}`))) === wanted, ending).toBe(true);
  }
});

test('a workbook has its headings frozen, and no formula', async () => {
  await writeItemsets(input, { minCount: 2, output: path('book.xlsx') });
  const sheet = (await unzipped(readFileSync(path('book.xlsx'))))['xl/worksheets/sheet1.xml'];
  expect(sheet).toMatch(/<pane ySplit="1" [^>]*state="frozen"/);
  expect(sheet).toContain('<t xml:space="preserve">=1+1</t>');
  expect(sheet).not.toContain('<f>');
});

test('too many rows for a sheet are refused before they are sorted, and the old file stays', () => {
  const basket = Array.from({ length: 21 }, (_, item) => `item${item}`).join(' ');
  const [baskets, output] = [write(`${basket}\n${basket}\n`), write('old', 'large.xlsx')];
  for (const command of [['mine'], ['mine', '--no-sort'], ['rules', '--confidence', '1', '--max-size', '8']]) {
    const { status, stderr } = cli([...command, baskets, '--min-count', '2', '--output', output]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/more than 1,048,575 rows.*\.parquet.*--top/)]);
  }
  expect(readFileSync(output, 'utf8')).toBe('old');
  expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
});

describe('the choice of a format', () => {
  const bytesOf = (...flags) => cli([...SHOP, ...flags], { encoding: 'buffer' }).stdout;
  const written = (name, ...flags) => {
    const { stderr } = cli([...SHOP, '--output', path(name), ...flags]);
    return { bytes: readFileSync(path(name)), stderr };
  };

  test.each(['xlsx', 'parquet', 'arrow', 'arrows', 'json', 'csv.gz'])('a pipe gets the %s that a file does', (format) =>
    expect(written(`SHOP.${format.toUpperCase()}`)).toEqual({ bytes: bytesOf('--format', format), stderr: '' }),
  );

  test('a bare .gz is the table, gzipped', () => {
    expect(gunzipSync(written('shop.gz').bytes)).toEqual(bytesOf());
    expect(gunzipSync(written('shop.gz', '--format', 'json').bytes)).toEqual(bytesOf('--format', 'json'));
  });

  test.each([
    ['asked.parquet', 'csv', /written as csv, which is not what its name says/],
    ['asked.json', 'table', /written as table/],
    ['asked.html', 'table', /written as table/],
    ['asked.csv.gz', 'csv', /is not gzipped/],
    ['asked.csv', 'parquet', /written as parquet/],
    ['asked.txt', 'csv', /^$/],
  ])('%s with --format %s has that format', (name, format, warning) =>
    expect(written(name, '--format', format)).toEqual({
      bytes: bytesOf('--format', format),
      stderr: expect.stringMatching(warning),
    }),
  );

  test.each([
    [SHOP, 'no.xls', /\.xls is not a format of this output.*\.xlsx/],
    [SHOP, 'no.html', /--report/],
    [SHOP, 'no.csv.zip', /\.zip is not a format/],
    [['bench', ...SHOP.slice(1), '--repeats', '1'], 'no.xlsx', /End the name with \.csv, \.jsonl or \.txt/],
    [['aliases', 'datasets/shop.csv', '--min-count', '5'], 'no.json', /End the name with \.csv or \.txt\./],
    [['generate', 'T5I2D100'], 'no.parquet', /End the name with \.csv or \.txt\./],
  ])('%j writes text to %s, and says so', (command, name, message) => {
    const { status, stderr } = cli([...command, '--output', path(name)]);
    expect([status, stderr, existsSync(path(name))]).toEqual([0, expect.stringMatching(message), true]);
  });

  test('a binary format is not gzipped', () => {
    const { status, stderr } = cli([...SHOP, '--output', path('no.parquet.gz')]);
    expect([status, stderr, existsSync(path('no.parquet.gz'))]).toEqual([
      2,
      expect.stringContaining('Drop the .gz'),
      false,
    ]);
  });

  test('a terminal gets no binary', async () => {
    const output = { isTTY: true, write: () => expect.unreachable() };
    for (const format of ['xlsx', 'parquet', 'arrow', 'arrows', 'csv.gz'])
      await expect(writeItemsets(input, { minCount: 2, output, format })).rejects.toThrow(/A terminal cannot show/);
  });

  test('generate, aliases and bench gzip a .gz', () => {
    const gunzipped = (command) => {
      cli([...command, '--output', path('other.csv.gz')]);
      return gunzipSync(readFileSync(path('other.csv.gz'))).toString();
    };
    const misspelled = write(`${'banana,orange\n'.repeat(20)}bananna,orange\n`, 'fruit.csv');
    for (const command of [
      ['generate', 'T5I2D30K', '--layout', 'rows'],
      ['aliases', misspelled, '--min-count', '5'],
    ])
      expect(gunzipped(command)).toBe(cli(command).stdout);
    expect(gunzipped(['bench', ...SHOP.slice(1), '--repeats', '1', '--warmups', '0'])).toMatch(/^\w+,\w+,.*\n.+\n$/);
  });
});
