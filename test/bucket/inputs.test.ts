import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { createContext, mine, rules, writeItemsets } from '../../src/index.js';
import { indexes, sumOf } from '../../src/model/arrays.js';
import { Random } from '../../src/model/random.js';
import { FAULTS } from '../cluster/setup/proxy.mjs';
import { awsEnv } from '../cluster/setup/s3.mjs';
import { cli, scratchFolder } from '../helpers.js';
import { refusal } from '../input/formats-helpers.js';
import { csv, parquet, WRITERS, zip } from '../input/stored-files.js';
import { folderOf, newFolder, proxy, put, remove, watching } from './helpers.js';

const { write } = scratchFolder();

function orders(rows) {
  const random = new Random(rows, 0);
  const below = (end) => random.between(0, end - 1);
  return {
    order: indexes(rows).map(() => `o${below(rows / 4)}`),
    note: indexes(rows).map(() =>
      indexes(6)
        .map(() => below(1e9).toString(36))
        .join(''),
    ),
    item: indexes(rows).map(() => `item ${below(1 + below(40))}`),
  };
}

const BY_ORDER = { basket: 'order', items: 'item', support: '1%', partitions: 5 };
const LARGE = orders(150_000);
const SMALL = orders(2000);

async function read(input, options = {}) {
  const { itemsets, summary } = await mine(input, { items: 'item', minCount: 1, maxSize: 1, ...options });
  return [itemsets.map(({ items }) => items[0]).sort(), summary.warnings.join('\n')];
}

const part = (item) => parquet({ item: [item] });

describe('an object gives what the same file does', () => {
  const sheet = [Object.keys(SMALL), ...SMALL.order.map((order, row) => [order, SMALL.note[row], SMALL.item[row]])];
  test.each([
    ...Object.entries(WRITERS).map(([ending, writer]) => [`a.${ending}`, () => writer(LARGE, 9000)]),
    ['a.csv.gz', () => gzipSync(csv(LARGE))],
    ['a.zip', () => zip({ 'a.csv': csv(LARGE) })],
    ['utf-16.csv', () => Buffer.from(`\uFEFF${csv(SMALL)}`, 'utf16le')],
    ['a.xlsx', () => writeXlsxFile(sheet).toBuffer()],
    ['Å b+c%20#1@2&(3).csv', () => csv(SMALL)],
  ])('%s', async (name, contents) => {
    const bytes = await contents();
    const url = await put(`${newFolder()}/${name}`, bytes);
    const { itemsets } = await mine(write(bytes, name), BY_ORDER);
    expect(itemsets.length).toBeGreaterThan(30);
    const [found, requests] = await watching(() => mine(url, BY_ORDER));
    expect(found.itemsets).toEqual(itemsets);
    expect(requests.length).toBeLessThan(60);
  });

  test('behind a proxy that fails in every way', async () => {
    const bytes = parquet(LARGE, { rowGroupSize: 9000 });
    const folder = await folderOf({ 'a.parquet': bytes });
    await proxy.set({ faults: FAULTS, every: 2 });
    const [found, requests] = await watching(() => mine(folder, BY_ORDER));
    expect(found.itemsets).toEqual((await mine(write(bytes), BY_ORDER)).itemsets);
    expect(new Set(requests.map(({ fault }) => fault))).toEqual(new Set([undefined, ...FAULTS]));
  });

  test('as a side file, as saved itemsets, and in a job', async () => {
    const folder = await folderOf({
      'b.txt': '1 2 3\n1 2\n',
      'names.csv': 'id,name\n1,tea\n2,jam\n',
      'stop.txt': '3\n',
    });
    const options = { minCount: 2, names: `${folder}/names.csv`, stopwords: `${folder}/stop.txt` };
    await writeItemsets(`${folder.replace('s3:', 's3a:')}/b.txt`, {
      ...options,
      output: `${folder}/saved`,
      format: 'saved',
    });
    const found = await rules(`${folder}/saved`, { confidence: 1 });
    expect(found.rules.map(({ antecedent }) => antecedent)).toEqual([['jam'], ['tea']]);
    const context = await createContext({ workers: 1 });
    expect(await context.textFile(`${folder}/b.txt`, 2).collect()).toEqual(['1 2 3', '1 2']);
    await context.close();
  });
});

test('of Parquet, only the columns in use are fetched', async () => {
  const bytes = parquet(LARGE, { rowGroupSize: 30_000 });
  const url = await put(`${newFolder()}/a.parquet`, bytes);
  const inUse = parquet({ order: LARGE.order, item: LARGE.item }, { rowGroupSize: 30_000 }).length;
  const [, requests] = await watching(() => mine(url, BY_ORDER));
  expect(inUse).toBeLessThan(bytes.length / 4);
  expect(sumOf(requests.map(({ bytes }) => bytes))).toBeLessThan(1.5 * inUse);
});

describe('a prefix is a folder', () => {
  test('with its markers, hidden files and columns in names', async () => {
    const folder = await folderOf({
      't/day=1/a.parquet': part('tea'),
      't/day=2/b.parquet': part('jam'),
      't/day=2/': '',
      't/day=1_$folder$': '',
      't/_SUCCESS': '',
      't/.a.crc': 'x',
      't/_temporary/c.parquet': part('fig'),
      't2/d.parquet': part('rye'),
    });
    expect(await read(`${folder}/t`)).toEqual([['jam', 'tea'], expect.stringMatching(/_temporary is left out/)]);
    expect((await read(`${folder}/t/`, { where: { day: 2 } }))[0]).toEqual(['jam']);
    expect((await read(`${folder}/t/day=?/*.parquet`))[0]).toEqual(['jam', 'tea']);
    expect((await read(`${folder}/t*/d*.parquet`))[0]).toEqual(['rye']);
    expect((await read(`${folder}/**/b.parquet`))[0]).toEqual(['jam']);
    expect(await refusal(read(`${folder}/t/*.csv`))).toMatch('no file matches');
  });

  test('of more keys than a page of its listing holds', async () => {
    const folder = await folderOf(Object.fromEntries(indexes(1050).map((n) => [`${n}.txt`, `tea,jam,${n % 2}x\n`])));
    for (const input of [folder, `${folder}/*.txt`]) {
      const { summary } = await mine(input, { support: '50%' });
      expect(summary.baskets).toBe(1050);
    }
  });

  test('and a Delta table in it is checked against its log', async () => {
    const log = (...actions) => actions.map((action) => JSON.stringify(action)).join('\n');
    const folder = await folderOf({
      'd=1/a.parquet': part('tea'),
      'd=1/b.parquet': part('jam'),
      [`_delta_log/${'0'.repeat(20)}.json`]: log({ add: { path: 'd=1/a.parquet' } }),
    });
    expect(await read(folder)).toEqual([['tea'], expect.stringMatching('never added')]);
    const overwrite = log({ remove: { path: 'd=1/a.parquet' } }, { add: { path: 'd=1/b.parquet' } });
    await put(`${folder}/_delta_log/${'0'.repeat(19)}1.json`, overwrite);
    for (const input of [folder, `${folder}/d=1`])
      expect(await refusal(read(input))).toMatch(`${folder} is a Delta table whose log removes files`);
  });
});

test.each([
  ['replaced', (url) => put(url, 'tea\nfig\n')],
  ['removed', remove],
])('an object that is %s during the run is an error', async (_, change) => {
  const url = await put(`${newFolder()}/a.txt`, 'tea\njam\n');
  const context = await createContext({ workers: 1 });
  const lines = context.textFile(url);
  await change(url);
  expect(await refusal(lines.collect())).toMatch(`${url} changed while it was being read`);
  await context.close();
});

test('a bucket in another region is found once, with no region set', async () => {
  const url = await put(`${newFolder()}/a.parquet`, parquet(LARGE));
  await proxy.set({ region: 'eu-north-1' });
  vi.stubEnv('AWS_REGION', undefined);
  const [{ summary }, requests] = await watching(() => mine(url, { items: 'item', top: 1 }));
  expect([summary.baskets, requests.filter(({ fault }) => fault).length]).toEqual([150_000, 1]);
});

describe('a refusal says what is missing', () => {
  const failure = (input, variables = {}) => {
    const { status, stderr } = cli(['mine', input, '--support', '1%'], { env: { ...process.env, ...variables } });
    return `${status} ${stderr}`;
  };

  test.each([
    ['s3://absent/a.csv', {}, '2 .*no bucket named absent'],
    ['s3://lake/absent.csv', {}, '2 .*s3://lake/absent.csv: the bucket has no such key'],
    ['s3://lake/a.csv', { AWS_SECRET_ACCESS_KEY: 'hush' }, '2 .*does not accept the credentials'],
    ['s3://lake/a.csv', { AWS_ACCESS_KEY_ID: undefined }, '2 .*needs AWS credentials'],
    ['s3a://KEY:hush/hush@lake/a.csv', {}, '2 .*Leave the keys out'],
  ])('%s with %o', (input, variables, message) => {
    const said = failure(input, variables);
    expect(said).toMatch(new RegExp(message));
    expect(said).not.toMatch(/hush|dummy|\n./i);
  });

  test('or that the server keeps failing', async () => {
    await proxy.set({ refuse: 'GET' });
    expect(failure('s3://lake/a.csv')).toMatch(/^1 .*Cannot read s3:..lake.a.csv: the requests to its server fail/);
  });

  test('and other credentials hold from the next call on', async () => {
    const url = await put(`${newFolder()}/shop.csv`, readFileSync('datasets/shop.csv'));
    const keysOf = async () =>
      new Set((await watching(() => mine(url, { top: 1 })))[1].map(({ accessKey }) => accessKey));
    expect(await keysOf()).toEqual(new Set(['DRIVERDUMMYKEY']));
    for (const [name, value] of Object.entries(awsEnv(proxy.endpoint, 'reader', {}))) vi.stubEnv(name, value);
    expect(await keysOf()).toEqual(new Set(['READERDUMMYKEY']));
  });
});
