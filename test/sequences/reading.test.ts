// How times, limits and the kinds of input become sequences, and what is refused.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { createContext, prepare, sequences } from '../../src/index.js';
import { cli, scratchFolder } from '../helpers.js';
import { asCsv, byPosition, COLUMNS, drawRows, eventsOf, patternsIn } from './naive.js';

const { write } = scratchFolder();
const rows = drawRows({ seed: 1, sequences: 40, items: 5, longest: 10, times: 40 });
const LIMITS = { minGap: 2, maxGap: 9, maxSpan: 14 };
const expected = patternsIn(eventsOf(rows), { minCount: 3, ...LIMITS });
const scaled = (spell) => Object.fromEntries(Object.entries(LIMITS).map(([name, limit]) => [name, spell(limit)]));
const iso = (milliseconds) => new Date(Date.UTC(2024, 1, 10) + milliseconds).toISOString();
const day = (time) => iso(time * 864e5).slice(0, 10);
const found = async (input, options) => (await sequences(input, { minCount: 1, ...options })).patterns;
const shown = async (input, options) =>
  (await found(input, options)).map(
    ({ events, count }) => `${events.map((items) => items.join('')).join(' ')}:${count}`,
  );

test.each([
  ['tenths, which doubles would round', (time) => time / 10, (limit) => limit / 10],
  ['decimal commas', (time) => `"${(time / 10).toFixed(1).replace('.', ',')}"`, (limit) => `${limit / 10}`],
  ['nanoseconds since 1970', (time) => 1_700_000_000_000_000_000n + BigInt(time), String],
  [
    'tiny steps of a large number',
    (time) => `1700000000.${String(time + 3).padStart(12, '0')}`,
    (limit) => `${limit}e-12`,
  ],
  ['ISO days', day, (limit) => `${limit}d`],
  ['days before their months', (time) => day(time).split('-').reverse().join('.'), (limit) => `${24 * limit}h`],
  ['months before their days', (time) => day(time).replace(/(.{4})-(..)-(..)/, '$2/$3/$1'), (limit) => `${limit}d`],
  [
    'minutes',
    (time) =>
      iso(time * 6e4)
        .slice(0, 19)
        .replace('T', ' '),
    (limit) => `${limit}m`,
  ],
  ['milliseconds', iso, (limit) => `${limit / 1000}s`],
  [
    'changing zones',
    (time) => (time % 2 ? iso(time * 36e5) : iso((time + 2) * 36e5).replace('Z', '+02:00')),
    (limit) => `${limit}h`,
  ],
])('times may be %s', async (_, spellTime, spellLimit) => {
  expect(expected.length).toBeGreaterThan(20);
  expect(await found(write(asCsv(rows, spellTime)), { ...COLUMNS, minCount: 3, ...scaled(spellLimit) })).toEqual(
    expected,
  );
});

test("Parquet's timestamps, JSON Lines, several files and a pipe give the same", async () => {
  const options = { ...COLUMNS, minCount: 3, ...scaled((limit) => `${limit}d`) };
  const columnData = [
    { name: 'who', data: rows.map(([key]) => key), type: 'INT32' },
    { name: 'when', data: rows.map(([, time]) => new Date(day(time))), type: 'TIMESTAMP' },
    { name: 'what', data: rows.map(([, , item]) => item), type: 'STRING' },
  ];
  const json = rows.map(([who, time, what]) => `${JSON.stringify({ who, when: day(time), what: [what] })}\n`).join('');
  const halves = [rows.slice(0, 99), rows.slice(99)].map((half) => write(asCsv(half, day)));
  for (const input of [
    write(new Uint8Array(parquetWriteBuffer({ columnData })), 'e.parquet'),
    write(json, 'e.jsonl'),
    halves,
  ])
    expect(await found(input, options)).toEqual(expected);
  const flags = '--sequence who --time when --items what --min-count 3 --min-gap 2d --max-gap 9d --max-span 14d';
  const piped = cli(['sequences', '-', ...flags.split(' '), '--format', 'json'], { input: asCsv(rows, day) });
  expect(JSON.parse(piped.stdout)).toEqual(expected);
});

test("a key's rows keep their order through a shuffle of many blocks", async () => {
  const steps = Array.from({ length: 60 }, (_, step) => Array.from({ length: 3000 }, (_, key) => `${key},s${step}\n`));
  const table = write(`who,what\n${steps.flat().join('')}`);
  const pairs = await found(table, {
    sequence: 'who',
    items: 'what',
    maxGap: 1,
    minSize: 2,
    maxSize: 2,
    partitions: 9,
    memory: '16M',
  });
  expect(pairs.map(({ count }) => count)).toEqual(Array(59).fill(3000));
});

test("SPMF's events, names and repeats", async () => {
  const lists = [
    [['1', '2'], ['3'], ['1']],
    [['2'], ['1', '3']],
    [['1', '2'], ['3']],
  ];
  const lines = lists.map((events) => `${events.map((items) => `${items.join(' ')} -1 `).join('')}-2\n`).join('');
  const plain = patternsIn(byPosition(lists), { maxGap: 1 });
  expect(await found(write(lines), { maxGap: 1 })).toEqual(plain);
  expect(await found(write(lines.replaceAll('3', '03').replaceAll('\n', ' \r\n')), { maxGap: 1 })).toEqual(plain);
  expect(
    await shown(write(`@ITEM=1=a\n@ITEM=2=b\n@ITEM=3=c\n@ITEM=-1=|\n${lines}`), { minCount: 2, minSize: 3 }),
  ).toEqual(['ab c:2']);
  const timed = await sequences(write('<0> 1 -1 <5> 2 -1 -2\n<0> 1 -1 <9> 2 -1 -2\n'), { minCount: 2 });
  expect(timed.summary.warnings.join()).toContain('its position');
  expect(cli(['mine', write(lines), '--min-count', '1']).stderr).toContain('`basketmill sequences`');
});

test('a rare item takes up a position, and an empty or excluded one does not', async () => {
  const file = write('a,rare,b\na,,b\na,x,b\n,,\nA, b\n');
  const options = { header: false, maxGap: 1, minSize: 2, minCount: 2, lowercase: true };
  expect(await shown(file, options)).toEqual(['a b:2']);
  expect(await shown(file, { ...options, exclude: ['x'] })).toEqual(['a b:3']);
  expect((await sequences(file, options)).summary.sequences).toBe(4);
});

test('a cell may hold a sequence, with items that are not ASCII, or text', async () => {
  const table = write('id,path\n1,é>b>é\n2,é>b\n');
  expect(await shown(table, { items: 'path', split: '>', minSize: 2 })).toEqual(['é b:2', 'b é:1', 'é é:1', 'é b é:1']);
  const texts = write('text\nThe cat sat\nthe CAT ran\n');
  expect(await shown(texts, { items: 'text', tokenize: 'words', lowercase: true, minCount: 2, minSize: 2 })).toEqual([
    'the cat:2',
  ]);
});

test('filters, names, aliases, a join and a limit apply', async () => {
  const table = write('who,when,what,ok\n1,1,x,y\n1,2,2,y\n2,5,1,y\n2,6,2,y\n2,7,1,n\n3,1,1,y\n3,2,2,y\n,1,1,y\n');
  const names = write('what,name\n1,tea\n2,jam\n');
  const options = { ...COLUMNS, where: { ok: 'y' }, aliases: write('x,1\n'), names, minSize: 2 };
  expect(await shown(table, options)).toEqual(['tea jam:3']);
  expect(await shown(table, { ...options, limit: 2 })).toEqual(['tea jam:2']);
  expect(await shown(table, { ...options, join: write('who\n3\n') })).toEqual(['tea jam:1']);
  expect((await sequences(table, { ...options, minCount: 1 })).summary.warnings.join()).toContain(
    'empty --sequence cell',
  );
});

test("a job's dataset is sequences, and prepared baskets are not", async () => {
  const context = await createContext({ workers: 1 });
  expect(await shown(context.parallelize([['a', 'b', 'a']], 2), { minSize: 3 })).toEqual(['a b a:1']);
  await context.close();
  const prepared = await prepare([['a', 'b']]);
  await expect(found(prepared)).rejects.toThrow('have lost the order');
  await prepared.close();
});

test.each([
  ['1,1,a\n1,soon,b\n', {}, /line 3: "soon" in column when is not a plain number.*--skip-bad-rows/],
  ['1,1,a\n1,,b\n', {}, /line 3: the row has no time/],
  ['1,2024-01-01,a\n1,7,b\n', {}, /line 3: "7" in column when is not a date/],
  ['1,1,a\n1,2024-01-01,b\n', {}, /line 3: "2024-01-01" in column when is not a plain number/],
  ['1,May,a\n', {}, /line 2: "May" in column when is neither a number nor a date/],
  ['1,09:30,a\n', {}, /is a time of day.*--time DATE,when/],
  ['1,2024-01-01,a\n', { time: 'when,what' }, /line 2: "a" in column what is not a time of day/],
  ['1,1,a\n', { confidence: 0.5, maxSize: 1 }, /at least two items/],
  ['1,5e18,a\n', {}, /line 2.*below 4e\+18/],
  ['1,01/02/2024,a\n1,03/02/2024,b\n', {}, /may have the day or the month first.*--date-order/],
  ['1,2024-01-01,a\n', { maxGap: 30 }, /holds dates.*--max-gap 30d/],
  ['1,1,a\n', { maxSpan: '30d' }, /holds numbers/],
  ['1,1,a\n', { maxGap: '1 month' }, /takes a number from 0 on/],
  ['1,1,a\n', { maxGap: -1 }, /takes a number from 0 on/],
  ['1,1,a\n', { minGap: 5, maxGap: 2 }, /no event could follow/],
  ['1,1,a\n', { time: undefined, maxGap: '2d' }, /needs --time/],
  ['1,1,a\n', { sequence: undefined }, /--time needs --sequence/],
  ['1,1,a\n', { right: 'a' }, /--right needs --confidence/],
  ['1,1,a\n', { minCount: undefined }, /Say which patterns are frequent/],
])('%j with %j is refused', async (lines, options, message) => {
  await expect(found(write(`who,when,what\n${lines}`), { ...COLUMNS, ...options })).rejects.toThrow(message);
});

test('tables that show no order are refused', async () => {
  await expect(found(write('tea,jam\n1,0\n1,1\n0,1\n'))).rejects.toThrow('shows no order');
  await expect(found(write('user_id,date,product\n1,2024-01-01,tea\n1,2024-01-02,jam\n'))).rejects.toThrow(
    /user_id, date, product.*--sequence, --time and --items/,
  );
});

test('broken times can be skipped, and numbers that look like dates get a warning', async () => {
  const table = write('who,when,what\n1,?,c\n1,20240131,a\n1,20240201,b\n');
  const { patterns, summary } = await sequences(table, { ...COLUMNS, minCount: 1, maxGap: 1, skipBadRows: true });
  expect(patterns.map(({ events }) => events)).toEqual([[['a']], [['b']]]);
  expect(summary.warnings.join()).toMatch(/Skipped 1 bad row.*If they stand for dates/);
});

test('a date and a time of day may be two columns', async () => {
  const moment = (time) =>
    iso(time * 36e5)
      .slice(0, 16)
      .replace('T', ',');
  const table = write(asCsv(rows, moment).replace('when', 'day,clock'));
  const options = { ...COLUMNS, minCount: 3, ...scaled((limit) => `${limit}h`) };
  for (const time of ['day,clock', ['day', 'clock']])
    expect(await found(table, { ...options, time })).toEqual(expected);
});

test("SPMF's lines may be long, and those that are not taken for its own get a message", async () => {
  expect(await shown(write(`${'10 20 -1 '.repeat(9000)}-2\n`.repeat(2)), { maxSize: 1 })).toEqual(['10:2', '20:2']);
  const { summary } = await sequences(write('1 -1 2 -1 -2\n1 -1 2\n'), { minCount: 2 });
  expect(summary.warnings.join()).toContain('is read as an item');
  await expect(found(write('1 -1 2 -1 -2 3 -1 -2\n'))).rejects.toThrow(/line 1: a sequence ends in the middle/);
});

test('advice names only what sequences has', async () => {
  const warningsOn = async (text, options) =>
    (await sequences(write(text), { minCount: 1, ...options })).summary.warnings.join();
  expect(await warningsOn('0 1 1 0\n1 1 0 0\n1 0 1 0\n')).toMatch(
    /shows no order\. If each line is a sequence, add --no-header\.$/,
  );
  expect(await warningsOn('id,path\n1,a>b\n2,b>c\n', { items: 'path' })).toMatch(/--sequence.*--split/);
  await expect(found(write('{"s":[["a","b"],["c"]]}\n', 'nested.jsonl'))).rejects.toThrow('Give each event a record');
  const arff = write('@relation r\n@attribute tea {t}\n@attribute jam {t}\n@data\nt,t\n?,t\n', 'flags.arff');
  await expect(found(arff)).rejects.toThrow('shows no order');
});
