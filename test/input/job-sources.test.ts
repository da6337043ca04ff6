import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { createContext } from '../../src/index.js';
import { cli, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const context = await createContext({ workers: 2, partitions: 5 });
afterAll(() => context.close());

const warningsOf = (file) => context.warnings.filter((warning) => warning.includes(file));

describe('textFile', () => {
  const lines = (...args) => context.textFile(...args).collect();

  test('reads a folder of plain, gzipped and UTF-16 files, in order', async () => {
    const folder = path('folder');
    mkdirSync(folder);
    write('one\0\0\0\0\n\n', 'folder/a.txt');
    write(gzipSync('two\r\nthree'), 'folder/b.gz');
    write(gzipSync(Buffer.from('\uFEFFfür\n', 'utf16le')), 'folder/c.gz');
    write('', 'folder/_SUCCESS');
    expect(context.textFile(folder, 3).partitions).toBe(3);
    expect(await lines(folder)).toEqual(['one\0\0\0\0', '', 'two', 'three', 'für']);
  });

  test.each([0, 50_000])('reads Western text that shows after %i lines, and warns', async (plain) => {
    const last = [...Array(32).keys()].map((n) => iconv.decode(Buffer.of(0x61, 0x80 + n), 'windows-1252')).join(' ');
    const file = write(Buffer.concat([Buffer.from('plain\n'.repeat(plain)), iconv.encode(last, 'windows-1252')]));
    expect(await lines(file)).toEqual([...Array(plain).fill('plain'), last]);
    expect(warningsOf(file)).toEqual([expect.stringContaining('read as windows-1252')]);
    await expect(lines(file, { encoding: 'utf-8' })).rejects.toThrow(`${file}, line ${plain + 1}`);
  });

  test.each([0, 50_000])('refuses another script after %i lines, until it is named', async (plain) => {
    const file = write(iconv.encode(`${'plain\n'.repeat(plain)}молоко и хлеб\n`, 'windows-1251'));
    await expect(lines(file)).rejects.toThrow(`${file}, line ${plain + 1}: the text is not UTF-8`);
    expect((await lines(file, { encoding: 'windows-1251' })).at(-1)).toBe('молоко и хлеб');
  });

  test('refuses Parquet, and an option that it lacks', async () => {
    const file = write(Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'a', data: ['x'] }] })));
    await expect(lines(file)).rejects.toThrow('context.records');
    expect(() => context.textFile(file, { encodng: 'x' })).toThrow('has no option encodng');
  });

  test('reads standard input, and run prints its warning', () => {
    const job = write("export default async (c) => console.log(await c.textFile('-').collect());", 'stdin.mjs');
    const { stdout, stderr } = cli(['run', job], { input: gzipSync(Buffer.from('caf\xe9\n', 'latin1')) });
    expect([stdout, stderr]).toEqual(["[ 'café' ]\n", expect.stringMatching(/^Warning: standard input is not UTF-8/)]);
  });
});

describe('records', () => {
  const rows = async (...args) => (await context.records(...args)).collect();
  const TABLE = [
    { id: '1', 'full name': 'Ann, B', city: 'Köln' },
    { id: '2', 'full name': '["not a list"]', city: '' },
  ];

  test('every format gives the same rows', async () => {
    const columns = Object.keys(TABLE[0]);
    const csv = 'id,full name,city\n1,"Ann, B", Köln\n2,"[""not a list""]",\n';
    const workbook = path('table.xlsx');
    await writeExcelFile([columns, ...TABLE.map(Object.values)]).toFile(workbook);
    const columnData = columns.map((name) => ({ name, data: TABLE.map((row) => row[name] || null) }));
    for (const file of [
      write(csv),
      write(gzipSync(Buffer.from(`Orders\n${csv}`, 'latin1'))),
      write('id;full name;city\r\n1;Ann, B;Köln\r\n2;"[""not a list""]";\r\n'),
      write(TABLE.map((row) => JSON.stringify({ ...row, id: Number(row.id), city: row.city || null })).join('\n')),
      write(Buffer.from(parquetWriteBuffer({ columnData }))),
      workbook,
    ]) {
      expect(await rows(file), file).toEqual(TABLE);
    }
  });

  test('rows with quoted line breaks come whole, wherever the file is cut', () => {
    const cell = fc
      .string({ unit: fc.constantFrom('a', ',', '"', '\n', 'é'), maxLength: 8 })
      .map((text) => `<${text}>`);
    const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
    const property = fc.asyncProperty(fc.array(fc.tuple(cell, cell), { size: 'medium' }), async (cells) => {
      const all = [...Array(300).fill(['x', 'y']), ...cells.flatMap((row) => Array(30).fill(row))];
      const file = write(`a,b\n${all.map((row) => `${row.map(quoted)}\n`).join('')}`);
      expect(await rows(file)).toEqual(all.map(([a, b]) => ({ a, b })));
    });
    return fc.assert(property, { seed: 3, numRuns: 10 });
  });

  test('lists are arrays, and nested fields have dotted names', async () => {
    const file = write('{"tags":["a",2],"lines":[{"sku":"x"},{"sku":"y"}],"who":{"age":3}}\n{"tags":[]}\n');
    expect(await rows(file)).toEqual([
      { tags: ['a', '2'], 'lines.sku': ['x', 'y'], 'who.age': '3' },
      { tags: [], 'lines.sku': '', 'who.age': '' },
    ]);
    expect(await rows(write('["a","b"]\n["c"]\n'))).toEqual([{ items: ['a', 'b'] }, { items: ['c'] }]);
  });

  test('a header with unnamed columns is the header, and skipped titles get a warning', async () => {
    expect(await rows(write(',count\nmilk,5\ntea,7\n'))).toEqual([
      { _c0: 'milk', count: '5' },
      { _c0: 'tea', count: '7' },
    ]);
    const file = write('name,,\na,b,c\nd,e,f\n');
    expect(await rows(file, { header: true })).toMatchObject([{ name: 'a', _c2: 'c' }, { name: 'd' }]);
    expect(await rows(file)).toEqual([{ a: 'd', b: 'e', c: 'f' }]);
    expect(warningsOf(file)).toEqual([
      expect.stringContaining('1 row of titles'),
      expect.stringContaining('header: true'),
    ]);
  });

  test('a job that forgets await hears of that', () => {
    const job = write("export default (c) => c.records('datasets/orders.csv').count();", 'hasty.mjs');
    const { stderr } = cli(['run', job]);
    expect([stderr.includes('count is not a function'), stderr.includes('closed')]).toEqual([true, false]);
  });

  test('one column keeps its spaces, and a field may be called __proto__', async () => {
    expect(await rows(write('product name\nwhole milk\n'))).toEqual([{ 'product name': 'whole milk' }]);
    const records = await context.records(write('__proto__,b\nx,y\n'));
    expect(await records.map((row) => Object.entries(row)).first()).toEqual([
      ['__proto__', 'x'],
      ['b', 'y'],
    ]);
  });

  test('takes where, ignore and header, and doubts a header that looks like data', async () => {
    const file = write('1,tea\n2,jam\n3,tea\n4,bun\n');
    expect(await rows(file, { header: false, where: { 2: 'tea' }, ignore: '2' })).toEqual([{ 1: '1' }, { 1: '3' }]);
    expect(warningsOf(file)).toEqual([]);
    await rows(file);
    expect(warningsOf(file)).toEqual([expect.stringContaining('header: false')]);
  });

  test('refuses a bad row or skips it with a warning, and refuses two columns of one name', async () => {
    const file = write('a,b\n1,2\n1,2,3\n4,5\n');
    await expect(context.records(file)).rejects.toThrow(`${file}, line 3`);
    expect(await rows(file, { skipBadRows: true })).toEqual([
      { a: '1', b: '2' },
      { a: '4', b: '5' },
    ]);
    expect(context.warnings).toContain('Skipped 1 bad row.');
    await expect(context.records(write('a,a\n1,2\n'))).rejects.toThrow('2 columns named "a"');
  });

  test('its file cannot be written over', async () => {
    const file = write('a\n1\n');
    await expect((await context.records(file)).saveAsTextFile(file)).rejects.toThrow(/input/);
  });
});

describe('baskets', () => {
  const baskets = async (...args) => (await context.baskets(...args)).collect();

  test('keeps the order of the rows, empty baskets included, and cleans the items', async () => {
    const file = write('id,items\n1,"Tea, jam,tea"\n2,\n3,bag\n4,Äpfel\n');
    const options = { items: 'items', lowercase: true, exclude: ['bag'] };
    expect(await baskets(file, options)).toEqual([['tea', 'jam'], [], [], ['äpfel']]);
    expect(await baskets(file, { ...options, dropEmpty: true })).toEqual([['tea', 'jam'], ['äpfel']]);
  });

  test('groups rows and gives the items their names', async () => {
    const options = { basket: 'order', items: 'sku', names: write('sku,name\n7,tea\n') };
    const found = await baskets(write('order,sku\n1,7\n2,8\n1,8\n'), options);
    expect(found.map((basket) => basket.sort()).sort()).toEqual([['8'], ['8', 'tea']]);
  });

  test('under a small budget it scans in smaller parts, and keeps the order and the partitions', async () => {
    const small = await createContext({ workers: 2, partitions: 2, memory: '16M' });
    try {
      const lines = Array.from({ length: 200_000 }, (_, n) => [`item-${n}`, 'all']);
      const found = await small.baskets(write(lines.map((line) => `${line}\n`).join('')));
      expect(small.stages.at(-1).tasks.length).toBeGreaterThan(2);
      expect([found.partitions, String(await found.collect()) === String(lines)]).toEqual([2, true]);
    } finally {
      await small.close();
    }
  });

  test('a million empty baskets keep their places', async () => {
    const found = await context.baskets(write(`${'x\n'.repeat(1_500_000)}y\n`), { exclude: ['x'] });
    expect(
      await found
        .zipWithIndex()
        .filter(([basket]) => basket.length > 0)
        .collect(),
    ).toEqual([[['y'], 1_500_000]]);
  });
});
