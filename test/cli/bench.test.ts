import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, test, vi } from 'vitest';
import { CLI, cli, jsonLines, scratchFolder } from '../helpers.js';
import { ENDLESS_BASKETS, ENDLESS_FLAGS } from './endless.js';

const { path, write } = scratchFolder();
const quest = path('quest.txt');
beforeAll(() => void cli(['generate', 'T10I4D2K', '--output', quest]));

const ONCE = ['--repeats', '1', '--warmups', '0'];
const endless = write(ENDLESS_BASKETS);

function emptyFolder() {
  const folder = path();
  mkdirSync(folder);
  return folder;
}

test('a row for each cell has the result that mine gives, and its measurements', () => {
  const grid = [
    '--support',
    '2%',
    '--algorithm',
    'son,apriori',
    '--local-miner',
    'eclat',
    '--partitions',
    '2',
    '--workers',
    '1,2',
  ];
  const { status, stdout, stderr } = cli([
    'bench',
    quest,
    ...grid,
    '--repeats',
    '2',
    '--warmups',
    '0',
    '--format',
    'jsonl',
  ]);
  expect(status, stderr).toBe(0);
  const mined = cli(['mine', quest, '--support', '2%', '--format', 'jsonl']).stdout;
  const rows = jsonLines(stdout);
  expect(rows.map(({ algorithm, workers }) => `${algorithm} ${workers}`)).toEqual([
    'son 1',
    'son 2',
    'apriori 1',
    'apriori 2',
  ]);
  for (const row of rows) {
    expect(row).toMatchObject({ version: 1, status: 'ok', partitions: 2, baskets: 2000, minCount: 40, input: [quest] });
    expect(row.itemsets).toBe(jsonLines(mined).length);
    expect(row.digest).toBe(createHash('sha1').update(mined).digest('hex'));
    expect(row.medianMs).toBeCloseTo((row.timesMs[0] + row.timesMs[1]) / 2);
    expect(row.peakMemoryBytes).toBeGreaterThan(2 ** 24);
    expect(row.cpuMs).toBeGreaterThan(0);
    expect(row.stages.length).toBeGreaterThan(1);
    expect(row.machine.node).toBe(process.versions.node);
  }
  expect(rows[0].candidates - rows[0].falsePositives).toBe(rows[0].itemsets);
  expect(rows[1].efficiency).toBeCloseTo(rows[0].medianMs / rows[1].medianMs / 2);
  expect(stderr).toMatch(/At --support 2%, the best setting is .* the noise/);
});

test('a list goes to the algorithms that take it', () => {
  const lists = ['--algorithm', 'son,pcy', '--local-miner', 'pcy,eclat', '--buckets', '7,auto', '--memory', '64M'];
  const rows = jsonLines(cli(['bench', quest, '--support', '2%', ...lists, ...ONCE, '--format', 'jsonl']).stdout);
  expect(rows).toMatchObject([
    { localMiner: 'pcy', buckets: null, memory: '64M', plan: 'son with pcy in each partition' },
    { localMiner: 'eclat', buckets: null, plan: 'son with eclat in each partition' },
    { localMiner: null, buckets: 7, plan: 'pcy with 7 buckets' },
    { localMiner: null, buckets: 'auto' },
  ]);
  expect(rows[2].falsePositives).toBeGreaterThan(rows[3].falsePositives);
});

test('partitions that cannot be kept are a row, and the sweep goes on', () => {
  const flags = ['--min-count', '39', '--algorithm', 'son', '--keep-partitions', '--partitions', '60,2', ...ONCE];
  // At a local count of 1, the long basket makes 2 ** 40 itemsets frequent there.
  const items = Array.from({ length: 40 }, (_, item) => `i${item}`);
  const input = write([items.join(' '), ...items.flatMap((item) => Array(40).fill(item))].join('\n'));
  const { status, stdout } = cli(['bench', input, '--separator', 'space', ...flags, '--format', 'jsonl']);
  expect([status, jsonLines(stdout)]).toMatchObject([
    0,
    [
      {
        status: 'failed',
        partitionsUsed: null,
        error: expect.stringMatching(/keep 60 partitions.*too many candidates/),
      },
      { status: 'ok', partitionsUsed: 2, keepPartitions: true, itemsets: 40 },
    ],
  ]);
});

test('shares mine the first baskets, warm-ups are not counted, and csv has a line a cell', () => {
  const flags = [
    '--support',
    '5%',
    '--share',
    '25%,1',
    '--repeats',
    '1',
    '--format',
    'csv',
    '--output',
    path('rows.csv'),
  ];
  expect(cli(['bench', quest, ...flags, '--quiet'])).toMatchObject({ status: 0, stdout: '', stderr: '' });
  const rows = parse(readFileSync(path('rows.csv')), { columns: true });
  expect(rows.map(({ share, baskets, timesMs }) => [share, baskets, JSON.parse(timesMs).length])).toEqual([
    ['0.25', '500', 1],
    ['1', '2000', 1],
  ]);
});

test('a cell that passes the time limit is recorded, leaves no files, and the sweep goes on', () => {
  const workDir = emptyFolder();
  const flags = ['--min-count', '1,39', '--workers', '1', '--time-limit', '4', '--work-dir', workDir, ...ONCE];
  const { status, stdout } = cli(['bench', endless, ...ENDLESS_FLAGS, ...flags]);
  expect(status).toBe(0);
  expect(stdout.split('\n').slice(1, 3)).toEqual([
    expect.stringMatching(/^min-count 1 .* timeout$/),
    expect.stringMatching(/^min-count 39 .* ok$/),
  ]);
  expect(readdirSync(workDir)).toEqual([]);
});

test.each(['SIGINT', 'SIGKILL'])('measured rows survive %s', async (signal) => {
  const [output, workDir] = [path(), emptyFolder()];
  const flags = [
    '--min-count',
    '39,1',
    '--workers',
    '1',
    '--format',
    'jsonl',
    '--output',
    output,
    '--work-dir',
    workDir,
  ];
  const child = spawn(process.execPath, [CLI, 'bench', endless, ...ENDLESS_FLAGS, ...flags, ...ONCE]);
  await vi.waitUntil(() => existsSync(output), { timeout: 60_000 });
  child.kill(signal);
  await once(child, 'exit');
  expect(jsonLines(readFileSync(output, 'utf8')).map(({ status }) => status)).toEqual(['ok', 'pending']);
  if (signal === 'SIGINT') expect([child.exitCode, readdirSync(workDir)]).toEqual([130, []]);
});

test.each([
  [[quest], '--support 1%'],
  [[quest, '--support', '1%', '--algorithm', 'son,eclat', '--buckets', '64'], '--buckets has no effect'],
  [[quest, '--support', '1%', '--keep-partitions'], '--keep-partitions has no effect'],
  [[quest, '--support', '1%', '--memory', '64M,1M'], 'at least 16M'],
  [[quest, '--support', '1%', '--vary', 'a=1,2'], 'is for the flags of a --job'],
  [['--support', '1%'], 'Name the'],
  [[path('missing'), '--support', '1%'], 'no such file'],
  [['-', '--support', '1%'], 'Save it to a file'],
  [[quest, '--support', '1%,5'], '5%'],
  [[quest, '--support', '1%', '--algorithm', 'son,quick'], '"quick"'],
  [[quest, '--support', '1%', '--partitions', '1,,2'], 'empty value'],
  [[quest, '--support', '1%', '--workers', '1,many'], '--workers takes a whole number'],
  [[quest, '--support', '1%', '--share', '50'], '--share takes'],
  [[quest, '--support', '1%', '--time-limit', '0'], '--time-limit takes'],
  [[quest, '--support', '1%', '--output', quest], 'also an input'],
  [[quest, '--support', '1%', '--report', path('missing/page.html')], 'Cannot write'],
])('refuses bad flags before it measures (%#)', (args, message) => {
  expect(cli(['bench', ...args])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
