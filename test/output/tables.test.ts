// The table writer on real threads: every type of column in every format.
import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { registerPackageFunctions } from '../../src/api/run/context.js';
import { Context, Runtime, withOutput } from '../../src/engine/index.js';
import { TABLE_FORMATS } from '../../src/model/options/choices.js';
import { RowsBuilder } from '../../src/model/rows.js';
import { chooseFormat } from '../../src/output/choose-format.js';
import { writeTable } from '../../src/output/tables/write-table.js';
import { encodeTexts } from '../../src/wasm/write/format.js';
import { scratchFolder } from '../helpers.js';
import { AWKWARD, asHeldBy, readBack } from './read-back.js';

const { path } = scratchFolder();
registerPackageFunctions();
const runtime = await Runtime.start({ workers: 2 });
const context = new Context(runtime);
afterAll(() => runtime.close());

const ENDINGS = [...TABLE_FORMATS, 'csv.gz', 'json.gz'];
const COLUMNS = [
  { name: 'key', type: 'text' },
  { name: 'items', type: 'items' },
  { name: 'count', type: 'integer' },
  { name: 'score', type: 'double' },
  { name: 'flag', type: 'boolean' },
];

function batchOf(rows, places) {
  const lists = new RowsBuilder(places.size);
  for (const { items } of rows) {
    for (const item of items) lists.push(places.get(item));
    lists.endRow();
  }
  const numbers = (Type, name) => Type.from(rows, (row) => row[name]);
  const keys = encodeTexts(rows.map(({ key }) => key));
  return [
    keys,
    lists.take(),
    numbers(Float64Array, 'count'),
    numbers(Float64Array, 'score'),
    numbers(Uint8Array, 'flag'),
  ];
}

async function writeBatches(ending, batches, names, columns = COLUMNS) {
  const file = path(`table.${ending}`);
  const table = { title: 'Rows', columns, names, batches: context.parallelize(batches, 3) };
  const chosen = chooseFormat('baskets', file, undefined);
  await withOutput(runtime, file, (output) => writeTable(table, output, chosen));
  return file;
}

async function expectRoundTrip(groups, endings = ENDINGS) {
  const names = [...new Set(groups.flat().flatMap(({ items }) => items))];
  const places = new Map(names.map((name, place) => [name, place]));
  const batches = groups.map((rows) => batchOf(rows, places));
  for (const ending of endings) {
    const found = await readBack(await writeBatches(ending, batches, names));
    expect(found, ending).toEqual(asHeldBy(ending, groups.flat()));
  }
}

const row = (key, items, count = 1, score = 0.5) => ({ key, items, count, score, flag: count % 2 === 0 });

test('any rows come back from every format, with empty batches and empty lists among them', async () => {
  const text = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary', minLength: 1, maxLength: 6 }));
  const anyRow = fc.record(
    {
      key: fc.oneof(text, fc.constant('')),
      items: fc.array(text, { maxLength: 4 }),
      count: fc.maxSafeNat(),
      score: fc.oneof(fc.double(), fc.constantFrom(0.25, Infinity, -Infinity, NaN)).map((score) => score + 0),
      flag: fc.boolean(),
    },
    { noNullPrototype: true },
  );
  const groups = fc.array(fc.array(anyRow, { maxLength: 12 }), { maxLength: 6 });
  const property = fc.asyncProperty(groups, (rows) => expectRoundTrip(rows));
  await fc.assert(property, { seed: 17, numRuns: Number(process.env.PROPERTY_RUNS ?? 25), examples: [[[]], [[[]]]] });
});

test('a dictionary may grow past one byte and past two within a row group', async () => {
  const rows = (from, to) => Array.from({ length: to - from }, (_, n) => row(`k${n}`, [`i${from + n}`, 'i0'], n));
  await expectRoundTrip(
    [rows(0, 200), rows(200, 900), rows(900, 67_000), ...Array(6).fill([])],
    ['parquet', 'json.gz'],
  );
});

test('rows may be longer than a chunk, and batches larger than a record batch', async () => {
  const long = 'x'.repeat(3 << 20);
  const rows = [row('a', ['b']), row(long, [long, 'b']), row('c', [long, long]), row('d', [long]), row('e', [])];
  await expectRoundTrip([rows], ['jsonl', 'json', 'parquet', 'arrow']);
});

test('bytes that are not UTF-8 spoil no file', async () => {
  const keys = { bytes: Uint8Array.of(0x61, 0xc3, 0xa9, 0x62), offsets: Uint32Array.of(0, 2, 4) };
  for (const ending of ENDINGS) {
    const file = await writeBatches(ending, [[keys]], [], COLUMNS.slice(0, 1));
    expect(await readBack(file), ending).toEqual([{ key: 'a\ufffd' }, { key: '\ufffdb' }]);
  }
});

test('a workbook takes the longest cell that Excel does, and refuses a longer one', async () => {
  const [key, half] = ['é'.repeat(32_767), '&'.repeat(16_382)];
  await expectRoundTrip([[row(key, [half, `${half}!`])]], ['xlsx']);
  for (const tooLong of [row(`${key}!`, []), row('', [`${half}?`, `${half}!`])])
    await expect(expectRoundTrip([[tooLong]], ['xlsx'])).rejects.toThrow(/has 32,768 characters/);
});

test('a workbook refuses more rows than a sheet holds, and leaves no file', async () => {
  const batches = [[new Uint32Array(2 ** 19)], [new Uint32Array(2 ** 19)]];
  await writeBatches('full.xlsx', [batches[0], [new Uint32Array(2 ** 19 - 1)]], [], [COLUMNS[2]]);
  await expect(writeBatches('over.xlsx', batches, [], [COLUMNS[2]])).rejects.toThrow(/more than 1,048,575 rows/);
  expect([existsSync(path('table.full.xlsx')), existsSync(path('table.over.xlsx'))]).toEqual([true, false]);
});

test('a Parquet file without rows says that its row groups would be structs, as arrow-rs demands', async () => {
  const bytes = readFileSync(await writeBatches('parquet', [], []));
  const [noRows, noGroups, writer] = ['\x16\0', '\x19\x0c', '\x28\x0abasketmill'];
  expect(bytes.toString('latin1')).toContain(noRows + noGroups + writer);
});
