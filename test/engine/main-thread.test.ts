import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { itemsetQuestion } from '../../src/api/itemsets/mine.js';
import { withContext } from '../../src/api/run/context.js';
import { list } from '../../src/api/run/question.js';
import { withOutput, writeBytes } from '../../src/engine/output/output.js';
import { mine } from '../../src/index.js';
import { looksLong } from '../../src/planning/search-plan.js';
import { scratchFolder } from '../helpers.js';

const { write } = scratchFolder();
const workersOf = (stage) => stage.tasks.map(({ worker }) => worker.split(' ')[0]);

test('a task that overruns on the main thread runs again on a worker, and no line is written twice', async () => {
  const path = write('');
  const stages = await withContext({ workers: 2 }, async (context, runtime) => {
    runtime.expect('brief');
    const lines = context.parallelize([0, 1, 2], 3).flatMap(function* (part) {
      yield Buffer.from(`${part} begins\n`);
      if (part === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
      yield Buffer.from(`${part} ends\n`);
    });
    await withOutput(runtime, path, (output) => writeBytes(lines, output, { ordered: false, header: 'header\n' }));
    return context.stages;
  });
  expect(readFileSync(path, 'utf8').trim().split('\n').sort()).toEqual([
    ...[0, 1, 2].flatMap((part) => [`${part} begins`, `${part} ends`]),
    'header',
  ]);
  expect(stages).toHaveLength(1);
  expect(workersOf(stages[0]).slice(1)).toEqual(['thread', 'thread']);
});

test('an abort stops a stage on the main thread between its tasks', async () => {
  const stop = new AbortController();
  const done = [];
  const onProgress = (progress) => done.push(progress.done) > 1 && stop.abort();
  const job = (context, runtime) => {
    runtime.expect('brief');
    return context.parallelize([0, 1, 2], 3).collect();
  };
  await expect(withContext({ workers: 1, signal: stop.signal, onProgress }, job)).rejects.toThrow();
  expect(done).toEqual([0, 1]);
});

test('one row that stands for millions of itemsets does not keep the main thread busy', async () => {
  const basket = [...Array(23).keys()];
  const { summary } = await list(itemsetQuestion([basket, basket], { minCount: 2 }), 5);
  expect([summary.rows, workersOf(summary.stages.at(-1)).includes('thread')]).toEqual([2 ** 23 - 1, true]);
});

test('a small input starts on the main thread, unless the algorithm or the partitions are chosen', async () => {
  const firstWorker = async (options) =>
    workersOf((await mine([['a', 'b'], ['a']], { minCount: 1, ...options })).summary.stages[0])[0];
  // The clock stands still, or a busy machine could push a run past its deadline.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  onTestFinished(() => clock.mockRestore());
  expect([await firstWorker({}), await firstWorker({ workers: 2 })]).toEqual(['main', 'main']);
  expect([await firstWorker({ partitions: 1 }), await firstWorker({ algorithm: 'son' })]).toEqual(['thread', 'thread']);
});

test('a search looks long if its items are many, or common enough to make many itemsets', () => {
  const problem = (items, count, more) => ({
    ...{ itemCounts: new Uint32Array(items).fill(count), rows: 1000, minCount: 100, maxSize: 100 },
    ...more,
  });
  const long = [problem(30, 800), problem(30, 1000, { minCount: 1000 }), problem(2000, 100)];
  const brief = [problem(30, 200), problem(10, 800), problem(30, 800, { maxSize: 2 })];
  expect([long.map(looksLong), brief.map(looksLong)]).toEqual([Array(3).fill(true), Array(3).fill(false)]);
});
