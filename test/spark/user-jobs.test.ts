import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { cli, scratchFolder } from '../helpers.js';
import { eventually, executors, job, master, onSpark, outputOf, sparkEnv } from './helpers.js';

const scratch = scratchFolder();

function newFolder(name) {
  mkdirSync(scratch.path(name));
  return scratch.path(name);
}

test('word count prints the same bytes, explains its stages and leaves no files', () => {
  const workDir = newFolder(`it's a "$(folder)" #1`);
  const args = ['run', 'jobs/word-count.mjs', 'LICENSE', '--partitions', '5', '--explain', '--work-dir', workDir];
  const run = onSpark(args);
  expect(outputOf(run)).toBe(outputOf(cli(args)));
  expect(run.stderr).toMatch(/^Stage 1: .* \(5 tasks/);
  expect(readdirSync(workDir)).toEqual([]);
});

test('a script hears of each task as it ends, keeps to `workers`, and exits with its context open', async () => {
  const workDir = newFolder('script');
  const args = [job('forgets-to-close.mjs'), master, workDir, scratch.path()];
  const run = spawnSync(process.execPath, args, { env: sparkEnv, encoding: 'utf8', timeout: 200_000 });
  expect(JSON.parse(outputOf(run))).toEqual([1, [0, 2]]);
  await eventually(() => expect([...executors(), ...readdirSync(workDir)]).toEqual([]));
});

describe.each([
  ['the cluster', 'cluster', []],
  ['a local master', 'local', ['--master', 'local[2]']],
])('a job of many parts, on %s', (_, name, flags) => {
  let found = {};
  let onThreads = {};
  beforeAll(() => {
    const tour = (folder) => ['run', job('tour.mjs'), newFolder(folder), '--retries', '1'];
    onThreads = JSON.parse(outputOf(cli([...tour(`${name}-threads`), '--workers', '2'])));
    const chatter = ['--conf', 'spark.executorEnv.CHATTER=1'];
    found = JSON.parse(
      outputOf(onSpark([...tour(name), ...flags, ...chatter], { env: { ...sparkEnv, CHATTER: '1' } })),
    );
  });

  test('finds what it finds on threads', () => expect(found).toEqual(onThreads));
  test("counts the cluster's cores", () => expect(found.workers).toBe(2));
  test('ships modules with their packages, each once', () => expect(found.stems).toEqual(['app', 'app', 'pea']));
  test('routes, iterates and counts', () => {
    expect([found.iterated, found.left]).toEqual([[0, 1, 1, 1, 2, 1], 0]);
    expect(found.counters).toEqual([0, 1, 2, 3].map((partition) => [`partition ${partition}`, 15_000]));
  });
  test('lets a task print', () => expect(found.chatter).toEqual([7]));
  test('goes on after a stage is stopped', () => expect(found.refused).toEqual(['UsageError', 'TOO_BIG', 60_000]));
  test('retries a task whose process dies', () => expect(found.died).toEqual([[7], 2]));
  test('gives up after --retries', () => expect(found.lost).toEqual(['TaskError', 'Gave up after 2 attempts', 60_000]));
  test('does not retry a function that throws, and names its line', () => {
    expect(found.thrown).toMatchObject({ runs: 1, place: expect.stringMatching(/^tour\.mjs:\d+$/) });
  });
});
