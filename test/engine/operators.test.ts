import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const contexts = await Promise.all([1, 3].map((workers) => createContext({ workers })));
afterAll(() => Promise.all(contexts.map((each) => each.close())));
const [context] = contexts;

const anyContext = fc.nat(1);
const partitions = fc.integer({ min: 1, max: 7 });
const numbers = fc.array(fc.integer({ min: -50, max: 50 }), { size: 'medium' });
const scalar = fc.oneof(
  fc.constantFrom('', '1', 'a', 'a,b', '__proto__', '\0[1,]', 'é'),
  fc.constantFrom(1, 2, 0.5, -7, 2 ** 40),
);
const key = fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }));
const pairs = fc.array(fc.tuple(key, fc.nat(99)), { size: 'medium' });
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns: 30 });
const unordered = (records) => records.map((record) => JSON.stringify(record)).sort();

function groups(records) {
  const byKey = new Map();
  for (const [k, value] of records) byKey.set(JSON.stringify(k), [...(byKey.get(JSON.stringify(k)) ?? []), value]);
  return [...byKey].map(([k, values]) => [JSON.parse(k), values]);
}

describe('against plain array code', () => {
  test('narrow steps and actions', () =>
    holds(anyContext, numbers, partitions, fc.nat(20), async (which, values, count, limit) => {
      const steps = (records) =>
        records
          .map((n) => n + 1)
          .filter((n) => n % 3)
          .flatMap((n) => [n, -2 * n]);
      const dataset = steps(contexts[which].parallelize(values, count));
      const expected = steps(values);
      expect(await dataset.collect()).toEqual(expected);
      expect(await dataset.count()).toBe(expected.length);
      expect(await dataset.take(limit)).toEqual(expected.slice(0, limit));
      expect(await dataset.coalesce(2).cache().collect()).toEqual(expected);
      const glommed = await dataset.glom().collect();
      expect([glommed.length, glommed.flat()]).toEqual([count, expected]);
      expect(await dataset.mapPartitionsWithIndex((index, part) => [[index, [...part]]]).collect()).toEqual([
        ...glommed.entries(),
      ]);
      if (expected.length > 0) expect(await dataset.map(String).reduce((a, b) => a + b)).toBe(expected.join(''));
    }));

  test('union, cartesian and repartition', () =>
    holds(
      anyContext,
      numbers,
      fc.array(fc.nat(), { maxLength: 5 }),
      partitions,
      partitions,
      async (which, a, b, m, n) => {
        const [left, right] = [contexts[which].parallelize(a, m), contexts[which].parallelize(b, n)];
        const product = unordered(a.flatMap((x) => b.map((y) => [x, y])));
        expect(await left.union(right).collect()).toEqual([...a, ...b]);
        expect(await contexts[which].union([left, right, left]).collect()).toEqual([...a, ...b, ...a]);
        expect(unordered(await left.cartesian(right).collect())).toEqual(product);
        expect(unordered(await left.cartesian(await contexts[which].broadcast(b)).collect())).toEqual(product);
        const dealt = await left.repartition(n).glom().collect();
        expect([dealt.length, unordered(dealt.flat())]).toEqual([n, unordered(a)]);
      },
    ));

  test('steps by key', () =>
    holds(anyContext, pairs, pairs, partitions, partitions, async (which, a, b, m, n) => {
      const dataset = contexts[which].parallelize(a, m);
      const sums = groups(a).map(([k, values]) => [k, values.reduce((x, y) => x + y)]);
      const joined = a.flatMap(([k, v]) =>
        b.filter(([l]) => JSON.stringify(k) === JSON.stringify(l)).map(([, w]) => [k, [v, w]]),
      );
      expect(unordered(await dataset.groupByKey(n).collect())).toEqual(unordered(groups(a)));
      expect(unordered(await dataset.reduceByKey((x, y) => x + y, n).collect())).toEqual(unordered(sums));
      expect(
        unordered(
          await dataset
            .map(([k]) => k)
            .distinct(n)
            .collect(),
        ),
      ).toEqual(unordered(sums.map(([k]) => k)));
      expect(unordered(await dataset.join(contexts[which].parallelize(b, n)).collect())).toEqual(unordered(joined));
    }));

  test('sum, fold, min, max, foreach and zipWithUniqueId', () =>
    holds(anyContext, numbers, partitions, async (which, values, count) => {
      const dataset = contexts[which].parallelize(values, count);
      const parts = await dataset.glom().collect();
      const sum = values.reduce((a, b) => a + b, 0);
      expect(await dataset.sum()).toBe(sum);
      // As in PySpark, each partition starts from zero, and so does their merge.
      expect(await dataset.map((n) => [n]).fold(['zero'], (a, b) => Object.assign(a, [...a, ...b]))).toEqual([
        'zero',
        ...parts.flatMap((part) => ['zero', ...part]),
      ]);
      expect(await dataset.zipWithUniqueId().collect()).toEqual(
        parts.flatMap((part, k) => part.map((n, i) => [n, i * count + k])),
      );
      const counters = contexts[which].counters();
      await dataset.foreach((n, counters) => counters.add('sum', n), counters);
      expect(counters.get('sum')).toBe(sum);
      if (values.length === 0) return;
      expect([await dataset.min(), await dataset.max()]).toEqual([Math.min(...values), Math.max(...values)]);
      const firstWith = (extreme) => values.find((n) => n % 5 === extreme(...values.map((each) => each % 5)));
      expect([await dataset.min((n) => n % 5), await dataset.max((n) => n % 5)]).toEqual(
        [Math.min, Math.max].map(firstWith),
      );
    }));

  test('groupBy, subtractByKey and collectAsMap', () =>
    holds(anyContext, pairs, pairs, partitions, partitions, async (which, a, b, m, n) => {
      const dataset = contexts[which].parallelize(a, m);
      const unwanted = new Set(b.slice(0, 5).map(([k]) => JSON.stringify(k)));
      const other = contexts[which].parallelize(b.slice(0, 5), n).mapValues(() => null);
      expect(unordered(await dataset.groupBy(([k]) => k, n).collect())).toEqual(
        unordered(groups(a.map((pair) => [pair[0], pair]))),
      );
      expect(unordered(await dataset.subtractByKey(other).collect())).toEqual(
        unordered(a.filter(([k]) => !unwanted.has(JSON.stringify(k)))),
      );
      expect([...(await dataset.collectAsMap())]).toEqual(groups(a).map(([k, values]) => [k, values.at(-1)]));
    }));

  test('sortBy is stable', () =>
    holds(anyContext, numbers, partitions, partitions, fc.boolean(), async (which, values, m, n, descending) => {
      const sorted = contexts[which].parallelize(values, m).sortBy((x) => Math.abs(x), { descending, partitions: n });
      expect(await sorted.collect()).toEqual(
        values.toSorted((a, b) => (descending ? -1 : 1) * (Math.abs(a) - Math.abs(b))),
      );
    }));

  test('textFile gives every line once, wherever it is cut', () => {
    const line = fc.string({ unit: fc.constantFrom('a', 'é', '😀', ' '), maxLength: 6 });
    return holds(
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 1, max: 30 }),
      async (lines, ending, count) => {
        const file = write(`\uFEFFfirst${ending}${lines.map((each) => each + ending).join('')}last`);
        expect(await context.textFile([file, file], count).collect()).toEqual(
          [0, 1].flatMap(() => ['first', ...lines, 'last']),
        );
      },
    );
  });
});

test('sample follows its seed and fraction', async () => {
  const dataset = context.parallelize(Array(5000).keys(), 4);
  const drawn = await dataset.sample(0.2, 1).collect();
  expect(Math.abs(drawn.length - 1000)).toBeLessThan(120);
  expect(await dataset.sample(0.2, 1).collect()).toEqual(drawn);
  expect(await dataset.sample(0.2, 2).collect()).not.toEqual(drawn);
});

test('what has no answer is refused', async () => {
  await expect(context.parallelize([]).max()).rejects.toThrow('max needs at least one record');
  await expect(context.parallelize(['1', '2']).sum()).rejects.toThrow('sum adds numbers, not string');
  await expect(context.parallelize([1]).collectAsMap()).rejects.toThrow('[key, value] pairs');
  expect(() => context.union([])).toThrow('at least one dataset');
  expect(() => context.union(context.parallelize([1]))).toThrow('takes an array');
  const forgotten = context.broadcast(1);
  const numbers = context.parallelize([1]);
  await expect(numbers.filter((n, most) => n < most, forgotten).count()).rejects.toThrow('Add await');
  await expect(numbers.map((n) => [Promise.resolve(n)]).collect()).rejects.toThrow('Add await');
});

test('records keep their types', async () => {
  const record = {
    map: new Map([['__proto__', 1]]),
    ids: Uint16Array.of(1, 2, 3),
    floats: Float64Array.of(0.1),
    big: 2n ** 70n,
    when: new Date(5),
  };
  expect(await context.parallelize([record]).repartition(2).cache().collect()).toEqual([record]);
});

test('an asynchronous partition function feeds later steps', async () => {
  const dataset = context.parallelize([1, 2, 3], 2).mapPartitions(async function* (part) {
    for (const n of part) yield await Promise.resolve(n * 2);
  });
  expect(await dataset.map((n) => n + 1).collect()).toEqual([3, 5, 7]);
  await expect(dataset.filter(async () => false).collect()).rejects.toThrow('Only the function given to mapPartitions');
});

test('saveAsTextFile writes strings as they are and the rest as JSON', async () => {
  const file = path();
  await context.parallelize(['a', [1, 'b'], { c: 2 }, [new Set([1]), new Map([['k', {}]])]], 2).saveAsTextFile(file);
  expect(readFileSync(file, 'utf8')).toBe('a\n[1,"b"]\n{"c":2}\n[[1],[["k",{}]]]\n');
});

test('saveAsTextFile writes all the digits of a BigInt', async () => {
  const file = path();
  await context.parallelize([-7n, { ids: new Set([2n ** 70n]), text: '12' }]).saveAsTextFile(file);
  expect(readFileSync(file, 'utf8')).toBe('-7\n{"ids":[1180591620717411303424],"text":"12"}\n');
});

test('narrow steps fuse, a shuffle cuts, and the map side combines', async () => {
  const before = context.stages.length;
  const counts = context
    .parallelize(Array(1000).keys(), 4)
    .map((n) => [n % 5, 1])
    .reduceByKey((a, b) => a + b, 2);
  expect(context.stages.length).toBe(before);
  await counts.filter(([, n]) => n > 0).collect();
  await counts.collect();
  const [map, reduce, again] = context.stages.slice(before);
  expect(map.tasks.map(({ recordsIn, recordsOut }) => [recordsIn, recordsOut])).toEqual(Array(4).fill([250, 5]));
  expect([map.shuffles, reduce.steps, again.steps]).toEqual([
    true,
    ['shuffle', 'reduceByKey', 'filter'],
    ['shuffle', 'reduceByKey'],
  ]);
});

test('a cache is computed once, until it is let go', async () => {
  const cached = context
    .parallelize([1, 2, 3])
    .map(() => Math.random())
    .cache();
  const first = await cached.collect();
  expect(await cached.collect()).toEqual(first);
  cached.uncache();
  expect(await cached.collect()).not.toEqual(first);
});

test('a worker decodes a broadcast once, not once a task', async () => {
  const seen = await context.broadcast({ tasks: 0 });
  expect(
    await context
      .parallelize([1, 2, 3], 3)
      .map((_, value) => ++value.tasks, seen)
      .collect(),
  ).toEqual([1, 2, 3]);
});

test('a function that captures a variable is shown the corrected call', async () => {
  const threshold = 2;
  await expect(
    context
      .parallelize([1])
      .filter((n) => n > 5 && threshold)
      .collect(),
  ).rejects.toThrow('.filter((n, threshold) => n > 5 && threshold, threshold)');
});
