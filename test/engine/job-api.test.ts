// The parts of the engine that the built-in jobs lean on, as a user's job meets them.
import { existsSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { createContext, currentTask } from '../../src/index.js';

const context = await createContext({ workers: 2 });
afterAll(() => context.close());
const upTo = (count) => [...Array(count).keys()];

test('partitionBy sends a pair where its function says, or equal keys to one place', async () => {
  const pairs = context.parallelize([-4, 0, 1, 2, 5, 6, 1], 3).map((n) => [n, `v${n}`]);
  expect(await pairs.partitionBy(3, Number).values().glom().collect()).toEqual([
    ['v0', 'v6'],
    ['v1', 'v1'],
    ['v-4', 'v2', 'v5'],
  ]);
  const hashed = await pairs.partitionBy(4).glom().collect();
  expect([hashed.flat().length, hashed.filter((part) => part.some(([key]) => key === 1)).length]).toEqual([7, 1]);
  await expect(pairs.partitionBy(2, () => 0.5).count()).rejects.toThrow('must return a whole number, not 0.5');
});

describe('for await', () => {
  test('gives the records in order, and other actions may run inside it', async () => {
    const seen = [];
    for await (const n of context.parallelize(upTo(12), 12))
      seen.push(await context.parallelize([n, n]).reduce((a, b) => a + b));
    expect(seen).toEqual(upTo(12).map((n) => 2 * n));
  });

  test('does not pile up later partitions behind a slow one', async () => {
    const small = await createContext({ workers: 2, memory: '64M' });
    const blocks = small.parallelize(upTo(100), 100).map((n) => {
      if (n === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
      return new Uint8Array(500_000);
    });
    const finished = [];
    for await (const _ of blocks) finished.push(small.stages[0].tasks.length);
    await small.close();
    expect([finished.length, finished[0] < 20]).toEqual([100, true]);
  });

  test('runs only a few tasks ahead, and leaving it stops the stage', async () => {
    const endless = context.parallelize(upTo(200), 200).map((n) => {
      while (n === 199);
      return n;
    });
    for await (const _ of endless) {
      const stage = context.stages.at(-1);
      await context.parallelize(upTo(300), 300).count();
      expect(stage.tasks.length).toBeLessThan(199);
      break;
    }
    const stuck = context.parallelize([0, 1], 2).map((n) => {
      while (n === 1);
      return n;
    });
    for (let round = 0; round < 3; round++) for await (const _ of stuck) break;
    expect(await context.parallelize(upTo(4), 4).count()).toBe(4);
  });
});

test('a step counts once for each partition, however often it is computed', async () => {
  const counters = context.counters();
  const counted = context.parallelize(upTo(100), 4).map((n, seen) => {
    seen.add(n % 2 ? 'odd' : 'even');
    seen.add('sum', n);
    return n;
  }, counters);
  await counted.take(1);
  expect(counters.get('even')).toBe(1);
  await counted
    .sortBy((n) => -n)
    .cartesian(counted)
    .count();
  await counted.take(1);
  expect([Object.fromEntries(counters), counters.get('absent')]).toEqual([{ even: 50, odd: 50, sum: 4950 }, 0]);
});

test('a whole run of a partition replaces a part of one, whatever the sums', async () => {
  const counters = context.counters();
  const summed = context.parallelize([100, -100, 5], 1).map((n, sums) => sums.add('sum', n), counters);
  await summed.take(1);
  await summed.count();
  expect(counters.get('sum')).toBe(5);
});

test('a task may await what does not keep a thread alive', async () => {
  const waiting = context.parallelize([1], 1).mapPartitions(async (records) => {
    await new Promise((resolve) => setTimeout(resolve, 30).unref());
    return records;
  });
  expect(await waiting.collect()).toEqual([1]);
});

test('notes go to the last stage, or to the one named', async () => {
  await context
    .fromPartitions('letters', [['a'], ['b']])
    .named('first')
    .repartition(2)
    .named('second')
    .count();
  context.note('last');
  context.note('named', 'first');
  expect(context.stages.slice(-2).map(({ notes }) => notes)).toEqual([['named'], ['last']]);
});

test('currentTask is refused on the driver', () => {
  expect(currentTask).toThrow("only inside a step's function");
});

test('the scratch folder and the signal end with the context', async () => {
  const own = await createContext();
  const folder = own.scratchFolder();
  expect([existsSync(folder), own.signal.aborted]).toEqual([true, false]);
  await own.close();
  expect([existsSync(folder), own.signal.aborted]).toEqual([false, true]);
  expect(() => own.scratchFolder()).toThrow('closed');
});

test('foreach refuses a generator, which nothing would run, and ignores any other result', async () => {
  const numbers = context.parallelize([1, 2]);
  const lazy = function* (n) {
    yield n;
  };
  const lazyAsync = async function* (n) {
    yield n;
  };
  for (const fn of [lazy, lazyAsync, context.bind(lazy)])
    await expect(numbers.foreach(fn)).rejects.toThrow('Nothing would run the generator');
  await numbers.foreach((n) => (n > 1 ? null : [n].keys()));
  expect(context.stages.at(-1).name).toBe('foreach');
});
