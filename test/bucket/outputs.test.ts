import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createContext, mine, writeItemsets } from '../../src/index.js';
import { indexes } from '../../src/model/arrays.js';
import { FAULTS } from '../cluster/setup/proxy.mjs';
import { awsEnv } from '../cluster/setup/s3.mjs';
import { CLI, cli, scratchFolder } from '../helpers.js';
import { refusal } from '../input/formats-helpers.js';
import { contentsOf, get, newFolder, proxy, put, remove, watching } from './helpers.js';

const { path, write } = scratchFolder();
const SHOP = 'datasets/shop.csv';
/** Its 2^18 itemsets take more than one part of an upload. */
const LONG_BASKET = write(
  indexes(18)
    .map((n) => `product${n}`)
    .join(','),
);
const MINE_MANY = ['mine', LONG_BASKET, '--min-count', '1', '--quiet'];

const requestsSeen = (isAwaited) =>
  vi.waitFor(async () => expect((await proxy.take()).some(isAwaited)).toBe(true), 60_000);

function start(args) {
  const child = spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, status: once(child, 'exit').then(([code]) => code) };
}

describe('an output', () => {
  test.each(['a.csv', 'a.parquet', 'a.jsonl.gz'])(
    '%s has the bytes of a file, and a report is a page',
    async (name) => {
      const folder = newFolder();
      await writeItemsets(SHOP, { support: '2%', output: path(name) });
      await writeItemsets(SHOP, { support: '2%', output: `${folder}/${name}`, report: `${folder}/page.html` });
      expect((await get(`${folder}/${name}`)).bytes).toEqual(readFileSync(path(name)));
      expect((await get(`${folder}/page.html`)).type).toMatch('text/html');
    },
  );

  test.each([2, 3])('of many parts is whole though one request in %d fails', async (every) => {
    const [folder, file] = [newFolder(), path()];
    cli([...MINE_MANY, '--output', file]);
    await proxy.set({ faults: FAULTS, every });
    const [{ status, stderr }, requests] = await watching(() => cli([...MINE_MANY, '--output', `${folder}/a`]));
    expect(status, stderr).toBe(0);
    expect(requests.some(({ path }) => path.includes('partNumber=2'))).toBe(true);
    expect((await get(`${folder}/a`)).bytes.equals(readFileSync(file))).toBe(true);
    expect(await contentsOf(folder)).toEqual([`${folder}/a`]);
  });

  test('is whole though the first answer to every request is lost', async () => {
    const folder = newFolder();
    await proxy.set({ faults: ['loseReply'] });
    const { status, stderr } = cli([...MINE_MANY, '--output', `${folder}/a`]);
    expect(status, stderr).toBe(0);
    expect(await contentsOf(folder)).toEqual([`${folder}/a`]);
  });

  test('whose upload fails is aborted, leaves the old one, and is kept on disk', async () => {
    const [folder, temporary] = [newFolder(), scratchFolder().folder];
    await put(`${folder}/a.csv`, 'old');
    await proxy.set({ refuse: 'partNumber=2' });
    const { status, stderr } = cli([...MINE_MANY, '--output', `${folder}/a.csv`], {
      env: { ...process.env, TMPDIR: temporary },
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/Cannot write .*a.csv.*The finished result is kept as/),
    ]);
    expect(readFileSync(/kept as (.*)\./.exec(stderr)[1], 'utf8').split('\n')).toHaveLength(2 ** 18 + 1);
    expect(readdirSync(temporary)).toHaveLength(1);
    expect([await contentsOf(folder), `${(await get(`${folder}/a.csv`)).bytes}`]).toEqual([[`${folder}/a.csv`], 'old']);
  });

  test('is aborted by Ctrl-C', async () => {
    const folder = newFolder();
    await proxy.set({ hold: 'partNumber=2' });
    const { child, status } = start([...MINE_MANY, '--output', `${folder}/a`]);
    await requestsSeen(({ fault }) => fault === 'hold');
    child.kill('SIGINT');
    expect([await status, await contentsOf(folder)]).toEqual([130, []]);
  });

  test('is not written by a run that fails, nor over an input', async () => {
    const folder = newFolder();
    const input = await put(`${folder}/a.csv`, readFileSync(SHOP));
    await refusal(writeItemsets(input, { minCount: 1, maxResults: 5, output: `${folder}/b.csv` }));
    const output = input.replace('s3:', 's3a:');
    expect(await refusal(writeItemsets(folder, { top: 1, output }))).toMatch('is also an input');
    expect(await contentsOf(folder)).toEqual([input]);
  });
});

test('nothing is written where it would hide or replace something else', async () => {
  const folder = newFolder();
  const object = await put(`${folder}/old/a.csv`, 'tea');
  const refusalOf = (options) => refusal(writeItemsets(SHOP, { top: 1, output: `${folder}/b`, ...options }));
  expect(await refusalOf({ output: `${folder}/old` })).toMatch('it is a folder');
  expect(await refusalOf({ workDir: object })).toMatch('it is an object');
  expect(await refusalOf({ report: `${folder.replace('s3:', 's3a:')}/b` })).toMatch('both the output and the report');
  expect(await refusalOf({ workDir: 's3:/lake/tmp' })).toMatch('lacks a slash');
  expect(await contentsOf(folder)).toEqual([object]);
});

test.each([
  ['--output', 's3://lake/a.csv', 'reader', 'access is denied.*s3:PutObject'],
  ['--work-dir', 's3://lake/tmp', 'reader', 'access is denied.*s3:PutObject'],
  ['--report', 's3://lake/', 'driver', 'Add the name of a file'],
  ['--output', 's3://absent/a.csv', 'reader', 'no bucket named absent|access is denied'],
])('%s %s is refused to the %s before any work', (flag, url, identity, message) => {
  const args = ['mine', write('"broken'), '--items', 'absent', '--top', '1', flag, url];
  const { status, stderr } = cli(args, { env: awsEnv(proxy.endpoint, identity) });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describe('a work folder in a bucket', () => {
  const wide = (context) =>
    context
      .parallelize(indexes(6), 6)
      .flatMap((n) => Array.from({ length: 30_000 }, (_, key) => [key, `${n}`.repeat(100)]));

  test.each(['son', 'pcy', 'auto'])('gives the answer of %s, through faults, and is left empty', async (algorithm) => {
    const [workDir, options] = [newFolder(), { support: '2%', algorithm, partitions: 3 }];
    await proxy.set({ faults: FAULTS, every: 3 });
    expect((await mine(SHOP, { ...options, workDir })).itemsets).toEqual((await mine(SHOP, options)).itemsets);
    expect(await contentsOf(workDir)).toEqual([]);
  });

  test('takes one object from a map task, and gives a reducer its part in one request', async () => {
    const workDir = newFolder();
    const context = await createContext({ workDir, workers: 2, memory: '16M' });
    const sizes = wide(context)
      .groupByKey(4)
      .map(([, values]) => values.length);
    const [total, requests] = await watching(() => sizes.sum());
    expect(total).toBe(180_000);
    const count = (kind) => requests.filter(({ path }) => path.endsWith(kind)).length;
    expect([count('PutObject'), count('GetObject')]).toEqual([6, 6 * 4]);

    await remove((await contentsOf(workDir))[0]);
    expect(await sizes.sum()).toBe(180_000);
    expect(context.stages.at(-2).tasks).toHaveLength(1);
    await context.close();
    expect(await contentsOf(workDir)).toEqual([]);
  });

  test('takes a shuffle of many small blocks in two hops', async () => {
    const context = await createContext({ workDir: newFolder(), workers: 2 });
    const dealt = context.parallelize(indexes(17_000), 17).repartition(1000);
    const [first, requests] = await watching(() => dealt.take(17));
    await context.close();
    expect(first).toEqual(indexes(17).map((map) => 1000 * map + ((1000 - map) % 1000)));
    expect(requests.length).toBeLessThan(1000);
  });

  test('holds the caches and results that do not fit in memory', async () => {
    const context = await createContext({ workDir: newFolder(), workers: 2, memory: '16M' });
    const kept = wide(context).cache();
    const [, requests] = await watching(() => kept.count());
    expect(requests.some(({ method }) => method === 'PUT')).toBe(true);
    const pairs = await kept.collect();
    expect(pairs.every(([key, text], row) => key === row % 30_000 && text[99] === `${Math.floor(row / 30_000)}`)).toBe(
      true,
    );
    expect(pairs).toHaveLength(180_000);
    await context.close();
  });

  test.each([
    ['a worker', 'blocks.x-id=GetObject'],
    ['the driver', 'GET .*shop.csv'],
  ])('is emptied after Ctrl-C while %s waits for an answer', async (_, hold) => {
    const [workDir, input] = [newFolder(), await put(`${newFolder()}/shop.csv`, readFileSync(SHOP))];
    const job = `export default async (context, [input]) => {
      await context.parallelize([1, 2]).repartition(2).count();
      context.textFile(input);
    }`;
    await proxy.set({ hold });
    const { child, status } = start(['run', write(job, 'job.mjs'), input, '--work-dir', workDir]);
    await requestsSeen(({ fault }) => fault === 'hold');
    expect(await contentsOf(workDir)).not.toEqual([]);
    await vi.waitFor(() => expect(child.kill('SIGINT')).toBe(false), { timeout: 20_000, interval: 2000 });
    expect([await status, await contentsOf(workDir)]).toEqual([130, []]);
  });
});
