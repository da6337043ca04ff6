// Compressed files and pipes, small and large. One that is larger than a few MiB is scanned while it arrives.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createContext, inspect, mine, rules } from '../../src/index.js';
import { CLI, cli, scratchFolder } from '../helpers.js';
import { arrow, zip, zstd } from './stored-files.js';

const { write } = scratchFolder();
const gzip = (contents) => gzipSync(contents, { level: 1 });
const counts = ({ itemsets }) => Object.fromEntries(itemsets.map(({ items, count }) => [items.join(' '), count]));
const stageNames = ({ summary }) => summary.stages.map(({ name }) => name);
const ARRIVED = 'read what has arrived';

/** About 20 MB. The padding varies, so that inflating takes a while. */
const ROWS = 200_000;
const padding = (row) => `${Math.imul(row, 0x9e3779b1) >>> 0}`.repeat(9);
const text = (lineOf, header = '') => header + Array.from({ length: ROWS }, (_, row) => `${lineOf(row)}\n`).join('');
const TABLE = text((row) => `${row % 1000},${padding(row)},${row % 2 ? 'tea' : 'jam'}`, 'order,note,item\n');
const ITEMS = { items: 'item', minCount: 2 };

/** Runs the command, and has `feed` write to its standard input until it ends. */
async function piped(args, feed) {
  const child = spawn(process.execPath, [CLI, ...args]);
  onTestFinished(() => void child.kill());
  const run = { stdout: '', stderr: '', bytes: 0 };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (run[name] += data));
  child.stdin.on('error', () => {});
  const closed = once(child, 'close');
  for (const chunk of feed) {
    if (child.exitCode !== null || child.stdin.destroyed) break;
    run.bytes += chunk.length;
    await new Promise((resolve) => child.stdin.write(chunk, resolve));
  }
  child.stdin.end();
  const [status] = await closed;
  return { ...run, status };
}

function* forEver(first, chunk) {
  for (yield first; ; ) yield chunk;
}

describe('a large stream', () => {
  test.each([
    ['gzip', gzip],
    ['zstd', zstd],
    ['zip', (contents) => zip({ 'README.md': 'About', 'data/orders.csv': contents })],
  ])('of %s is scanned as it arrives', async (name, pack) => {
    const file = write(pack(TABLE));
    const byRow = await mine(file, { ...ITEMS, support: 0.1, minCount: undefined });
    const byOrder = await mine(file, { ...ITEMS, basket: 'order' });
    expect([counts(byRow), counts(byOrder)]).toEqual([
      { jam: ROWS / 2, tea: ROWS / 2 },
      { jam: 500, tea: 500 },
    ]);
    // The other run first takes a sample, during which all of the stream may arrive.
    expect(stageNames(byOrder)).toContain(ARRIVED);
    expect(await inspect(file, { items: 'item' })).toMatchObject({
      baskets: ROWS,
      emptyBaskets: 0,
      inputs: [{ format: `${name}, text, split on commas` }],
    });
  });

  test.each(['pcy', 'apriori', 'fpgrowth'])('gives %s what the plain file gives', async (algorithm) => {
    const lines = text((row) => `${padding(row)} a${row % 3} b${row % 5}${row > 0.9 * ROWS ? ' late' : ''}`);
    const options = { algorithm, minCount: 5000, confidence: 0.3 };
    const found = await rules(write(gzip(lines)), options);
    expect(found.rules).toEqual((await rules(write(lines), options)).rules);
    expect(found.rules.some(({ antecedent }) => antecedent.includes('late'))).toBe(true);
  });

  const late = (row) => row > 0.6 * ROWS;
  test.each([
    [
      'line breaks in quotes',
      text((row) => `"${late(row) ? `${padding(row)}\n`.repeat(2) : padding(row)}",tea`, 'note,item\n'),
      ITEMS,
      { tea: ROWS },
    ],
    [
      'a quote that stays open for a while',
      `${TABLE}1,"${'x\n'.repeat(5e6)}",tea\n`,
      { ...ITEMS, skipBadRows: true },
      { jam: ROWS / 2, tea: ROWS / 2 + 1 },
    ],
    [
      'Windows-1252',
      iconv.encode(`${TABLE}1,,café\n2,,café\n`, 'windows-1252'),
      ITEMS,
      { jam: ROWS / 2, tea: ROWS / 2, café: 2 },
    ],
    [
      'its first separator',
      `${text((row) => `whole milk${' '.repeat(90 + (row % 2))}`)}${'whole milk,tea\n'.repeat(400)}`,
      { minCount: 500 },
      { 'whole milk': ROWS + 400 },
    ],
    [
      'its first line',
      `${'\n'.repeat(6 << 20)}${text((row) => `${padding(row).slice(0, 40)}-${row},tea`)}`,
      { minCount: 2 },
      { tea: ROWS },
    ],
    [
      'a new field',
      text((row) => `{"${late(row) ? 'coupon' : 'note'}":"${padding(row)}","items":["tea"]}`),
      { minCount: 2 },
      { tea: ROWS },
    ],
    [
      'the field that is named',
      text((row) => `{"note":"${padding(row)}"${row >= ROWS - 3 ? ',"item":"tea"' : ''}}`),
      ITEMS,
      { tea: 3 },
    ],
  ])('is read right when it has %s late', async (_, contents, options, expected) => {
    expect(counts(await mine(write(gzip(contents)), options))).toEqual(expected);
  });

  test('is refused when a second list comes late, or a bad row, or damage', async () => {
    const lists = text((row) => `{"note":"${padding(row)}","items":["tea"]${late(row) ? ',"tags":[]' : ''}}`);
    for (const contents of [lists, gzip(lists)])
      await expect(mine(write(contents), { minCount: 2 })).rejects.toThrow('--items');
    await expect(mine(write(gzip(`${TABLE}1\n`)), ITEMS)).rejects.toThrow(
      `line ${ROWS + 2}: the row has too few cells`,
    );
    for (const [name, packed] of Object.entries({ gzip: gzip(TABLE), zstd: zstd(TABLE) }))
      await expect(mine(write(packed.subarray(0, -9)), ITEMS)).rejects.toThrow(`incomplete ${name} file`);
  });

  test.each([
    ['plain', (contents) => contents],
    ['gzipped', gzip],
    ['in a zip archive', (contents) => zip({ 'a.csv': contents })],
  ])('comes through a pipe, %s', async (_, pack) => {
    const { stdout, stderr } = await piped(
      ['mine', '-', '--basket', 'order', '--items', 'item', '--top', '2', '--format', 'csv'],
      [pack(TABLE)],
    );
    expect(stdout, stderr).toBe('items,count,support\n"{jam}",500,0.5\n"{tea}",500,0.5\n');
  });

  test('is read only as far as --limit', async () => {
    const feed = forEver('', 'tea jam\n'.repeat(1e5));
    const { status, stdout } = await piped(['mine', '-', '--limit', '700000', '--top', '1', '--format', 'csv'], feed);
    expect([status, stdout]).toEqual([0, 'items,count,support\n"{jam}",700000,1\n']);
  });
});

describe('a line over the limit', () => {
  test.each([
    ['a b\n', 'line 2: the row is longer than 16 MiB'],
    ['{"items":["a"]}\n{"items":["b"]}\n{"items":["', 'line 3: the row is longer than 16 MiB'],
    ['[{"items":["a"]},{"items":["', 'line 1: the record is longer than 16 MiB'],
  ])('after %j is refused before it ends', async (start, message) => {
    const { status, stderr, bytes } = await piped(['mine', '-', '--top', '1'], forEver(start, 'x'.repeat(1 << 20)));
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(bytes).toBeLessThan(20 << 20);
  });

  test('is refused before the damage that follows it, alone or among other files, and can be skipped', async () => {
    const packed = Buffer.concat([gzip('a b\n'), ...Array(24).fill(gzip('x'.repeat(1 << 20))), gzip('\na\n')]);
    const damaged = write(packed.subarray(0, -4));
    for (const input of [damaged, [damaged, write('a\n')]])
      await expect(mine(input, { minCount: 1 })).rejects.toThrow('line 2: the row is longer');
    expect(counts(await mine(write(packed), { minCount: 2, skipBadRows: true }))).toEqual({ a: 2 });
  });

  test('is no fault in a JSON document of many records', async () => {
    const document = JSON.stringify(Array.from({ length: ROWS }, (_, row) => ({ note: padding(row), items: ['tea'] })));
    for (const contents of [document, gzip(document)])
      expect(counts(await mine(write(contents), { minCount: 2 }))).toEqual({ tea: ROWS });
  });
});

test('a character that lies across two chunks of a UTF-16 file stays whole', async () => {
  const file = write(iconv.encode('😀,x\n'.repeat(120_000), 'utf-16le', { addBOM: true }));
  expect(counts(await mine(file, { minCount: 1, maxSize: 1 }))).toEqual({ x: 120_000, '😀': 120_000 });
});

test('an Arrow stream comes through standard input', async () => {
  const { stdout } = await piped(
    ['mine', '-', '--min-count', '2', '--format', 'csv'],
    [arrow({ items: [['a', 'b'], ['a']] }, 'stream')],
  );
  expect(stdout).toBe('items,count,support\n"{a}",2,1\n');
});

describe('a zip archive', () => {
  const archive = write(
    zip({
      'ml/ratings.csv': 'user,movie\n1,7\n2,7\n',
      'ml/movies.csv.gz': gzip('movie,title\n7,Up\n'),
      'ml/stop.txt': 'x',
    }),
    'ml.zip',
  );

  test('gives the file that is named, wherever a file can be given', async () => {
    const options = {
      basket: 'user',
      items: 'movie',
      minCount: 2,
      names: `${archive}/ml/movies.csv.gz`,
      stopwords: `${archive}/ml/stop.txt`,
    };
    expect(counts(await mine(`${archive}/ml/ratings.csv`, options))).toEqual({ Up: 2 });
    const context = await createContext({ workers: 1 });
    onTestFinished(() => context.close());
    expect(await context.textFile(`${archive}/ml/stop.txt`).collect()).toEqual(['x']);
    expect(cli(['mine', `${archive}/ml/stop.txt`, '--top', '1', '--output', archive]).stderr).toContain('input');
  });

  test.each(['', '/absent.csv'])('lists its files when %j names none', (member) =>
    expect(mine(archive + member, { minCount: 1 })).rejects.toThrow(
      /ml\/ratings.csv, ml\/movies.csv.gz, ml\/stop.txt. Name one/,
    ),
  );

  test('with a wrong checksum is refused', async () => {
    const packed = zip({ 'a.dat': 'a b\n' });
    packed[packed.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    await expect(mine(write(packed), { minCount: 1 })).rejects.toThrow('damaged or incomplete zip file');
  });
});

test('a Zstandard file with a wrong checksum is refused, and one of several frames is read whole', async () => {
  const frame = Buffer.from('28b52ffd24a07d000040746561206a616d0a01009551850b726e5056', 'hex');
  expect(counts(await mine(write(Buffer.concat([frame, frame])), { minCount: 2, maxSize: 1 }))).toEqual({
    jam: 40,
    tea: 40,
  });
  frame[frame.length - 1] ^= 1;
  await expect(mine(write(frame), { minCount: 2 })).rejects.toThrow('damaged or incomplete zstd file');
});

test('a Zstandard window of up to 1 GiB is read, and a larger one is not called damage', async () => {
  const withWindow = (log) => write(zstd('tea\ntea\n').fill((log - 10) << 3, 5, 6));
  for (const log of [28, 30]) expect(counts(await mine(withWindow(log), { minCount: 1 }))).toEqual({ tea: 2 });
  await expect(mine(withWindow(31), { minCount: 1 })).rejects.toThrow(/window.*zstd -dc --long=31/);
});

test('gzip members are read past any padding, but other bytes after one are damage', async () => {
  const member = gzip('tea\n');
  // A file is read in chunks of 128 KiB, and the padding ends before, at and after the end of the first.
  for (const zeros of [1, 512, ...[-1, 0, 1, 1 << 17].map((more) => (1 << 17) - member.length + more)]) {
    const padded = Buffer.concat([member, Buffer.alloc(zeros)]);
    expect(counts(await mine(write(Buffer.concat([padded, member, padded, padded])), { minCount: 1 }))).toEqual({
      tea: 4,
    });
  }
  const followed = write(Buffer.concat([member, Buffer.from('\0\0jam\n')]));
  await expect(mine(followed, { minCount: 1 })).rejects.toThrow('damaged or incomplete gzip file');
});
