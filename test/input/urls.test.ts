// Inputs that are named by http:// and file:// URLs. Those in a bucket are in test/bucket.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { afterAll, expect, test } from 'vitest';
import { createContext, mine, writeItemsets } from '../../src/index.js';
import { indexes } from '../../src/model/arrays.js';
import { cli, scratchFolder } from '../helpers.js';
import { refusal } from './formats-helpers.js';
import { csv, parquet, zip } from './stored-files.js';

const { folder, path, write } = scratchFolder();

// The driver waits in place for its requests, so the server needs a thread of its own.
const server = new Worker(new URL('web-server.mjs', import.meta.url), { workerData: folder });
const [port] = await once(server, 'message');
afterAll(() => server.terminate());
const urlOf = (name, manner = 'ranges') => `http://127.0.0.1:${port}/${manner}/${name}?token=hush`;

const ORDERS = {
  order: indexes(60_000).map((n) => `o${n % 9973}`),
  item: indexes(60_000).map((n) => `item ${(n * n) % 31}`),
};
const BY_ORDER = { basket: 'order', items: 'item', support: '5%', partitions: 3 };
write(csv(ORDERS), 'a.csv');
write(parquet(ORDERS, { rowGroupSize: 7000 }), 'a.parquet');
const { itemsets } = await mine(path('a.csv'), BY_ORDER);

test.each(['ranges', 'short', 'whole', 'once', 'gzip', 'moved', 'flaky'])(
  'a server that is "%s" gives what the file does',
  async (manner) => {
    expect(itemsets.length).toBeGreaterThan(20);
    for (const name of ['a.csv', 'a.parquet'])
      expect((await mine(urlOf(name, manner), BY_ORDER)).itemsets).toEqual(itemsets);
  },
);

test.each([
  ['ranges', 'tea\nfig\n'],
  ['careless', 'tea\njam\nfig\n'],
])('a file that changes on a server that is "%s" is an error', async (manner, later) => {
  write('tea\njam\n', 'b.txt');
  const context = await createContext({ workers: 1 });
  const lines = context.textFile(urlOf('b.txt', manner));
  write(later, 'b.txt');
  expect(await refusal(lines.collect())).toMatch(/b.txt changed while it was being read/);
  await context.close();
});

test.each([
  ['cut', 'the requests to its server fail'],
  ['gzip-cut', 'unexpected end'],
  ['later', 'its server answers 202'],
])('an answer that is "%s" is no file', (manner, message) =>
  expect(mine(urlOf('a.csv', manner), BY_ORDER)).rejects.toThrow(message),
);

test('no message, summary or report shows the secret of a link', () => {
  const said = (...args) => {
    const { stdout, stderr } = cli(args);
    expect(stdout + stderr).not.toMatch('hush');
    return stdout + stderr;
  };
  expect(said('mine', urlOf('absent.csv'), '--top', '1')).toMatch('absent.csv: its server answers 404');
  expect(said('mine', urlOf('absent.csv').replace('//', '//me:hush@'), '--top', '1')).toMatch('***@127.0.0.1');
  write(zip({ 'a.csv': 'tea\n', 'b.csv': 'jam\n' }), 'two.zip');
  expect(said('mine', urlOf('two.zip/b.csv'), '--top', '1')).toMatch('jam');
  expect(said('mine', urlOf('two.zip/c.csv'), '--top', '1')).toMatch('has no file "c.csv"');
  expect(said('mine', urlOf('a.csv'), '--top', '1', '--items', 'absent')).toMatch('/a.csv');
  expect(said('inspect', urlOf('a.csv'))).toMatch('/a.csv');
  said(
    'mine',
    urlOf('a.parquet'),
    '--items',
    'item',
    '--top',
    '1',
    '--explain',
    '--report',
    path('page.html'),
    '--save',
    path('saved'),
  );
  said('bench', urlOf('a.parquet'), '--items', 'item', '--top', '1', '--repeats', '1', '--output', path('rows.jsonl'));
  for (const name of ['page.html', 'saved', 'rows.jsonl']) expect(readFileSync(path(name), 'utf8')).not.toMatch('hush');
});

test('file:// names a file, a pattern, an output or a work folder', async () => {
  write(csv(ORDERS), 'with a space 100%.csv');
  const { href } = pathToFileURL(folder);
  for (const name of ['with%20a%20space%20100%25.csv', 'with a space 100%.csv', 'with*10?%.csv'])
    expect((await mine(`${href}/${name}`, { ...BY_ORDER, workDir: href })).itemsets).toEqual(itemsets);
  await writeItemsets([['tea']], { minCount: 1, output: `${href}/out.csv` });
  expect(readFileSync(path('out.csv'), 'utf8')).toMatch('tea');
  expect(await refusal(mine('hdfs://host/a.csv', { top: 1 }))).toMatch('only s3://, https://, file:// and mongodb://');
});
