// What a condition makes of typed values and of dates, and the doubts that only a whole pass can raise.
import * as flechette from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, describe, expect, test } from 'vitest';
import { createContext, mine, rules } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { csv, parquet } from './stored-files.js';

const { write } = scratchFolder();
const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const ROWS = ['a', 'b', 'c'];
const kept = async (file, wanted, options = {}) =>
  (await (await context.baskets(file, { items: 'row', where: { cell: wanted }, ...options })).collect())
    .flat()
    .join('');
const warningsOf = async (file, options) => (await mine(file, { minCount: 1, ...options })).summary.warnings;

describe('a typed column is compared by value', () => {
  const times = ['2024-01-01T00:00Z', '2024-01-01T10:00:00.5Z', '2024-01-02T00:00Z'].map((time) => new Date(time));
  const COLUMNS = {
    decimal: [
      [0, 2, 2.5],
      flechette.decimal(9, 2),
      { type: 'INT32', converted_type: 'DECIMAL', precision: 9, scale: 2 },
    ],
    integer: [[-7, 100, 7], flechette.int32(), { type: 'INT32' }],
    float32: [[0.1, 0.2, 0.3], flechette.float32(), { type: 'FLOAT' }],
    double: [[1e-7, 2.5, Number.POSITIVE_INFINITY], flechette.float64(), { type: 'DOUBLE' }],
    time: [times, flechette.timestamp(), { type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' }],
    clock: [[0, 34_200_000, 1500], flechette.timeMillisecond(), { type: 'INT32', converted_type: 'TIME_MILLIS' }],
    truth: [[true, false, true], flechette.bool(), { type: 'BOOLEAN' }],
    text: [['07', '7', '7.00'], flechette.utf8(), { type: 'BYTE_ARRAY', converted_type: 'UTF8' }],
  };
  const filesOf = ([cell, arrowType, element]) => {
    const schema = [
      { name: 'root', num_children: 2 },
      { name: 'row', repetition_type: 'REQUIRED', type: 'BYTE_ARRAY', converted_type: 'UTF8' },
      { name: 'cell', repetition_type: 'REQUIRED', ...element },
    ];
    const columnData = Object.entries({ row: ROWS, cell }).map(([name, data]) => ({ name, data }));
    const table = flechette.tableFromArrays({ row: ROWS, cell }, { types: { cell: arrowType } });
    // With a row group for each row, a wrong pruning loses that row.
    return [Buffer.from(parquetWriteBuffer({ columnData, schema, rowGroupSize: 1 })), flechette.tableToIPC(table, {})];
  };

  test.each([
    ['decimal', { '!=': 0 }, 'bc'],
    ['decimal', [2, '+25e-1'], 'bc'],
    ['decimal', '2.501', ''],
    ['integer', ['007.00', '1e2'], 'bc'],
    ['float32', [Math.fround(0.1), '0.30'], 'ac'],
    ['float32', { '>=': Math.fround(0.1), '<': Math.fround(0.3) }, 'ab'],
    ['double', ['0.0000001', 'inf'], 'ac'],
    ['double', { '>': 2 }, 'bc'],
    ['time', ['2024-01-01T00:00:00', '2024-01-01 11:00:00.500+01:00'], 'ab'],
    ['time', { '!=': '2024-01-02 00:00' }, 'ab'],
    ['time', '2024-01', ''],
    ['clock', ['9:30', '00:00:01.5'], 'bc'],
    ['truth', { '!=': 'True' }, 'b'],
    ['truth', 0, 'b'],
    ['text', 7, 'b'],
  ])('%s %j keeps "%s"', async (type, wanted, rows) => {
    for (const bytes of filesOf(COLUMNS[type])) expect(await kept(write(bytes), wanted)).toBe(rows);
  });
});

describe('a column of dates', () => {
  const fileOf = (cell) => write(csv({ row: ROWS, cell }), 'dates.csv');
  const FROM_MARCH = { '>=': '2015-03-01' };

  test.each([
    [['01-03-2015', '03-01-2015', '21-07-2015'], 'ac'],
    [['1/3/2015 8:26', '3/1/2015 12:00 AM', '2/28/2015 11:59:59 PM'], 'b'],
    [['', '28.02.2015', '1.3.2015, 00:00'], 'c'],
    [['01/01/2015', '03/03/2015', 'NA'], 'b'],
    [['2015/3/1', '2015.02.28', '2015-03-02'], 'ac'],
  ])('%j shows its order', async (cells, rows) => {
    expect(await kept(fileOf(cells), FROM_MARCH)).toBe(rows);
  });

  test.each([
    [
      ['01/03/2015', '03/01/2015', ''],
      /line 2: "01\/03\/2015" in column cell may have the day or the month first/,
      'a',
    ],
    [['01-03-2015', '21/07/2015', ''], /"01-03-2015" in column cell may have/, 'ab'],
    [['21/07/15', '01/03/69', ''], /which of its numbers is the year/, 'a'],
    [['2015-03-01', '21/07/2015', ''], /line 3: "21\/07\/2015" in column cell is not an ISO date/, 'ab'],
    [['21/07/2015', '07/21/2015', ''], /line 2: .* has the day first, and "07\/21\/2015" .*line 3/, 'a'],
  ])('%j needs the option', async (cells, problem, rows) => {
    const file = fileOf(cells);
    await expect(kept(file, FROM_MARCH)).rejects.toThrow(new RegExp(`${problem.source}.*--date-order dmy`));
    expect(await kept(file, FROM_MARCH, { dateOrder: 'dmy', skipBadRows: true })).toBe(rows);
  });

  test('has no date that contradicts the option', async () => {
    const refused = kept(fileOf(['21/07/2015', '', '']), FROM_MARCH, { dateOrder: 'mdy' });
    await expect(refused).rejects.toThrow('is not a date under --date-order mdy');
  });

  test('is decided by its last row, though a limit and a condition rule that out', async () => {
    const file = write(`row,cell\n${'a,01/03/2015\nb,03/01/2015\n'.repeat(5000)}z,12/31/2015\n`, 'late.csv');
    expect(await kept(file, 0, { where: { row: { '!=': 'z' }, cell: FROM_MARCH }, limit: 2 })).toBe('bb');
  });

  test('is read alike in a joined table and as records', async () => {
    const [join, where] = [fileOf(['01/03/2015', '03/01/2015', '21/07/2015']), { cell: FROM_MARCH }];
    const options = { basket: 'row', items: 'row', where: {}, join, joinWhere: where };
    const file = write(csv({ row: ROWS, other: ROWS }), 'main.csv');
    expect([...(await kept(file, 0, options))].sort()).toEqual(['a', 'c']);
    expect((await (await context.records(join, { where })).collect()).map(({ row }) => row)).toEqual(['a', 'c']);
    const unclear = { ...options, join: fileOf(['01/03/2015', '03/01/2015', '']), dateOrder: 'mdy' };
    expect(await kept(file, 0, unclear)).toBe('b');
  });
});

describe('a value that no row has', () => {
  const columns = {
    row: ROWS,
    town: ['Bath', 'Évry', 'New York'],
    qty: ['0.00', '1', '2'],
    day: ['21/07/2015', '', ''],
  };
  const file = write(csv(columns), 'towns.csv');

  test.each([
    [{ town: { '!=': 'evry' } }, /no row has "evry" in column town\. Did you mean "Évry"\?/],
    [{ town: ['Bath', 'Oslo', 'New Yrok'] }, /"New Yrok" in column town, nor 1 more .* "New York"/],
    [{ town: 'Oslo' }, /values such as "Bath"/],
    [{ qty: { '!=': 0 } }, /Did you mean "0.00"/],
    [{ day: '2015-07-21' }, /Did you mean "21\/07\/2015"/],
  ])('%j is a doubt', async (where, doubt) => {
    expect(await warningsOf(file, { items: 'row', where })).toEqual([expect.stringMatching(doubt)]);
  });

  test('is one in a joined table, in records, and where row groups are passed over', async () => {
    const [where, doubt] = [{ town: 'bath' }, [expect.stringContaining('Did you mean "Bath"')]];
    expect(
      await warningsOf(file, { basket: 'row', items: 'qty', join: file, joinWhere: where, verbatim: true }),
    ).toEqual(doubt);
    expect(await warningsOf(write(parquet(columns, { rowGroupSize: 1 })), { items: 'row', where })).toEqual(doubt);
  });

  test('is none in a list as the command gives it, whole and in parts', async () => {
    const listed = write(csv({ row: ROWS, town: ['Bath', 'York', 'Paris, Texas'] }), 'listed.csv');
    for (const list of ['Bath,York', 'Paris, Texas'])
      expect(await warningsOf(listed, { items: 'row', where: { town: [list, ...list.split(',')] } })).toEqual([]);
  });

  test('is none if another condition or a limit rules its rows out', async () => {
    const where = { row: 'a', town: { '!=': 'New York' } };
    for (const each of [file, write(parquet(columns, { rowGroupSize: 1 }))])
      expect(await warningsOf(each, { items: 'row', where })).toEqual([]);
    expect(await warningsOf(file, { items: 'row', where: { town: where.town }, limit: 1 })).toEqual([]);
  });
});

describe('the numbers of a one-hot table', () => {
  const column = (valueAt) => Array.from({ length: 3000 }, (_, row) => valueAt(row));
  const flags = { tea: column((row) => row % 2), jam: column((row) => Number(row % 7 > 0)) };
  const counts = { ...flags, bun: column((row) => row % 3), milk: column((row) => 1 + (row % 5)) };
  const doubtsAbout = (columns, options = {}) =>
    warningsOf(write(csv(columns), 'wide.csv'), { oneHot: true, ...options });

  test.each([
    ['flags', flags, {}],
    ['counts', counts, {}],
    ['ratings', { a: column((row) => (row % 11) - 5), b: column((row) => row % 6) }, { atLeast: 4 }],
  ])('are no doubt if they are %s', async (_, columns, options) => {
    expect(await doubtsAbout(columns, options)).toEqual([]);
  });

  test.each([
    [
      { ...flags, d: column((row) => row % 7) },
      /d is taken for an item in 2,571 of 3,000 rows.* about 3.5.* --ignore d,/,
    ],
    [{ ...counts, h: column((row) => row % 24), a: column((row) => 18 + (row % 60)) }, /--ignore h,a,/],
    [{ ...counts, month: column((row) => 1 + (row % 12)) }, /--ignore month,/],
    [{ ...counts, figs: column((row) => (row < 2998 ? 0 : -2)) }, /2 cells such as -2 in column figs.*--at-least 1/],
  ])('are a doubt, case %#', async (columns, doubt) => {
    expect(await doubtsAbout(columns)).toEqual([expect.stringMatching(doubt)]);
  });
});

test('rules of baskets that have one item each, or a test that points the other way, are a doubt', async () => {
  const file = write('order,item\n1,tea\n1,jam\n2,tea\n', 'orders.csv');
  const doubtsOf = async (options) =>
    (await rules(file, { items: 'item', minCount: 1, confidence: 0, ...options })).summary.warnings;
  expect(await doubtsOf({})).toEqual([expect.stringMatching(/None of the 3 baskets .* --basket COLUMN/)]);
  expect(await doubtsOf({ basket: 'order', significance: 0.01, max: { lift: 2 } })).toEqual([]);
  expect(await doubtsOf({ basket: 'order', significance: 0.01, max: { leverage: 0 } })).toEqual([
    expect.stringContaining('one-sided'),
  ]);
});
