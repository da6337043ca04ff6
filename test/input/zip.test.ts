// Zip archives as they are downloaded, and as they are made to do harm.
import { existsSync, mkdirSync, readdirSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { constants, crc32, deflateRawSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { withContext } from '../../src/api/run/context.js';
import { mine } from '../../src/index.js';
import { decodeFiles } from '../../src/input/detect/plain-files.js';
import { checkInflation } from '../../src/input/sources/compression/zip-limit.js';
import { listFiles } from '../../src/input/sources/paths.js';
import { cli, scratchFolder } from '../helpers.js';
import { parquet, zip } from './stored-files.js';

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) };
});

const { folder, path, write } = scratchFolder();
const itemsOf = async (input, options = {}) =>
  (await mine(input, { minCount: 1, maxSize: 1, ...options })).itemsets.flatMap(({ items }) => items).sort();
const decoded = (input) => withContext({}, (context) => decodeFiles(context, listFiles(input)));
const archive = (files) => `${write(zip(files), `${Math.random()}.zip`)}`;

const fields = (...values: [value: number, bytes: number][]) =>
  Buffer.concat(
    values.map(([value, bytes]) =>
      Buffer.from(
        BigInt(value)
          .toString(16)
          .padStart(2 * bytes, '0'),
        'hex',
      ).reverse(),
    ),
  );

/** A zip64 archive of one file, whose header says what it is told to. */
function zip64({ name = Buffer.from('a.csv'), packed, size, checksum = 0, method = 8, flags = 0 }) {
  const UNKNOWN = 0xffffffff;
  const extra = fields([1, 2], [16, 2], [size, 8], [packed.length, 8]);
  const about = Buffer.concat([
    fields([45, 2], [flags, 2], [method, 2], [0, 4], [checksum, 4]),
    fields([UNKNOWN, 4], [UNKNOWN, 4], [name.length, 2], [extra.length, 2]),
  ]);
  const mark = (text) => Buffer.from(`PK${text}`, 'latin1');
  const body = Buffer.concat([mark('\x03\x04'), about, name, extra, packed]);
  const listing = Buffer.concat([mark('\x01\x02\x2d\0'), about, Buffer.alloc(14), name, extra]);
  return Buffer.concat([
    body,
    listing,
    mark('\x06\x06'),
    fields([44, 8], [45, 2], [45, 2], [0, 8], [1, 8], [1, 8], [listing.length, 8], [body.length, 8]),
    mark('\x06\x07'),
    fields([0, 4], [body.length + listing.length, 8], [1, 4]),
    mark('\x05\x06'),
    fields([0, 4], [0xffff, 2], [0xffff, 2], [UNKNOWN, 4], [UNKNOWN, 4], [0, 2]),
  ]);
}

const stored = (contents, more = {}) =>
  zip64({ packed: Buffer.from(contents), size: contents.length, checksum: crc32(contents), method: 0, ...more });

describe('the file that is meant', () => {
  const movies = archive({
    'ml/': '',
    'ml/ratings.csv': 'a\n',
    'ml/old/tags.csv': 'b\n',
    'ml/new/tags.csv': 'c\n',
    '__MACOSX/ml/._ratings.csv': 'x',
  });

  test.each(['ratings.csv', 'ml/ratings.csv', 'ml\\ratings.csv', 'Ratings.CSV'])('is found as %s', async (member) =>
    expect(await itemsOf(`${movies}/${member}`)).toEqual(['a']),
  );

  test.each([
    ['tags.csv', 'several files called "tags.csv": ml/old/tags.csv, ml/new/tags.csv. Name one'],
    ['ml/old/', 'a folder such as "ml/old" is not read whole. That holds: ml/old/tags.csv.'],
    ['*.csv', 'a pattern such as "*.csv" is not expanded'],
    ['ings.csv', 'has no file "ings.csv"'],
    ['', 'holds several files'],
    ['ratings.csv/x', 'has no file'],
  ])('is asked for after %j', (member, message) => expect(itemsOf(`${movies}/${member}`)).rejects.toThrow(message));

  test('is the one with the whole name, before one that ends so', async () =>
    expect(await itemsOf(`${archive({ 'old/a.csv': 'x\n', 'a.csv': 'a\n' })}/a.csv`)).toEqual(['a']));

  test('is not what comes with the data', async () => {
    const others = ['Index', 'iris.names', 'Thumbs.db', 'x/desktop.ini', 'paper.PDF', 'plot.png', '__MACOSX/iris.data'];
    const files = Object.fromEntries(others.map((name) => [name, 'x\n']));
    expect(await itemsOf(archive({ ...files, 'iris.data': 'a\n' }))).toEqual(['a']);
    expect(await itemsOf(archive({ 'first.names': 'a\n' }))).toEqual(['a']);
    await expect(itemsOf(archive({ 'Thumbs.db': 'x' }))).rejects.toThrow('no data files');
  });

  test.each([
    ['売上表.csv', 'shift_jis'],
    ['订单.csv', 'gbk'],
    ['заказы.csv', 'cp866'],
    ['Verkäufe.csv', 'cp437'],
    ['cafe\u0301.csv', 'utf-8'],
  ])('is called %s in unmarked %s', async (name, encoding) => {
    const file = write(stored('a\n', { name: iconv.encode(name, encoding) }), `${encoding}.zip`);
    for (const input of [file, `${file}/${name.normalize()}`]) expect(await itemsOf(input)).toEqual(['a']);
  });

  test('may be Parquet, a workbook or another archive', async () => {
    const book = await writeXlsxFile([
      ['a', 'b'],
      ['a', 'c'],
    ]).toBuffer();
    const inner = zip({ 'a.csv': 'a\n', 'b.csv': 'b\n' });
    const file = archive({ 't.parquet': parquet({ items: [['a', 'b']] }), 'book.xlsx': book, 'inner.zip': inner });
    expect(await itemsOf(`${file}/t.parquet`, { items: 'items' })).toEqual(['a', 'b']);
    expect(await itemsOf(`${file}/book.xlsx`, { header: false })).toEqual(['a', 'b', 'c']);
    expect(await itemsOf(`${file}/inner.zip/b.csv`)).toEqual(['b']);
    for (const each of [`${file}/book.xlsx`, write(book, 'book.xlsx'), write(book, 'book.XLSM')])
      expect(await decoded(`${each}/Sheet 2`)).toMatchObject([{ member: 'Sheet 2' }]);
    await expect(itemsOf(`${write('a\n', 'text.xlsx')}/Sheet1`)).rejects.toThrow('is not a folder, a zip archive or');
  });
});

test.each(['../../x.csv', '..\\..\\x.csv', 'C:\\x.csv', path('x.csv')])(
  'the name %s is read, and is no path',
  async (name) => {
    const workDir = path();
    mkdirSync(workDir);
    const file = archive({ [name]: 'a\n' });
    for (const input of [file, `${file}/x.csv`]) expect(await itemsOf(input, { workDir })).toEqual(['a']);
    expect([readdirSync(workDir), existsSync(join(folder, 'x.csv'))]).toEqual([[], false]);
  },
);

describe('an archive is refused', () => {
  const LINES = Buffer.from('a\n'.repeat(5e6));
  const block = deflateRawSync(LINES, { finishFlush: constants.Z_FULL_FLUSH });
  /** 3 GB in 3 MB. */
  const packed = Buffer.concat([...Array(300).fill(block), deflateRawSync('')]);
  const LIMIT = 'more than 400 times its packed size';

  test.each([
    ['that says it is a bomb', () => zip64({ packed, size: 3e9 }), LIMIT],
    ['that says it is small', () => zip64({ packed, size: 1000 }), 'more than its header says'],
    ['that says it is just within the limit', () => zip64({ packed, size: 399 * packed.length }), LIMIT],
    ['with a bomb in a zip in it', () => zip({ 'in.zip': zip64({ packed, size: 3e9 }) }), LIMIT],
    ['with a bomb in a gzip in it', () => stored(Buffer.concat(Array(300).fill(gzipSync(LINES)))), LIMIT],
    ['that is cut off', () => zip({ 'a.csv': 'a b\n'.repeat(99) }).subarray(0, 50), 'its end is cut off'],
    ['whose data is cut off', () => zip64({ packed: block.subarray(0, 99), size: 1e7 }), 'damaged or incomplete'],
    ['that holds too little', () => stored('a\n', { packed: deflateRawSync('a'), method: 8 }), 'less than its header'],
    ['of another method', () => stored('a\n', { method: 9 }), 'Unzip it first'],
  ])('%s', (_, bytes, message) => {
    const { status, stderr } = cli(['mine', write(bytes()), '--support', '50%']);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test('for its layers together', async () => {
    // Each of them shrinks less than 400 times.
    const inner = gzipSync(`${'a,'.repeat(20)}${'bcdefghij'.repeat(9)}\n`.repeat(80_000));
    const file = write(zip({ 'a.gz': Buffer.concat(Array(30).fill(inner)) }));
    await expect(decoded(file)).rejects.toThrow(LIMIT);
  });

  test('for the room that it needs, unless only its start is read', async () => {
    vi.mocked(statfsSync).mockReturnValue({ blocks: 9, bavail: 1, bsize: 1e6 } as never);
    onTestFinished(() => void vi.mocked(statfsSync).mockReset());
    const file = archive({ 'a.csv': Buffer.concat([LINES, LINES]) });
    await expect(itemsOf(file)).rejects.toThrow(/unpacks to 20 MB, and the work folder has room for/);
    expect(await itemsOf(file, { limit: 10 })).toEqual(['a']);
  });

  test('but not for being large, or packed well', () => {
    for (const [bytes, inflation] of [
      [5e9, 2.5],
      [5e9, 300],
      [2e8, 1000],
    ])
      checkInflation('a.zip', bytes, inflation);
  });
});
