// The operators against plain array code, with ample memory and with so little that every shuffle spills and splits.
import fc from 'fast-check';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { createContext } from '../../src/index.js';

const TINY = 16 << 20;
vi.mock('../../src/engine/scheduling/settings.js', async (original) => {
  const settings = await original();
  const isTiny = ({ memory }) => memory === 16 << 20;
  return {
    ...settings,
    checkSettings: (options) => ({ ...settings.checkSettings(options), ...(isTiny(options) && { storageMemory: 0 }) }),
    taskMemory: (given, slots) => (isTiny(given) ? 2000 : settings.taskMemory(given, slots)),
  };
});

const [ample, tiny] = await Promise.all([createContext({ workers: 2 }), createContext({ workers: 2, memory: TINY })]);
afterAll(() => Promise.all([ample.close(), tiny.close()]));

const numRuns = Number(process.env.PROPERTY_RUNS ?? 15);
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 13, numRuns });
const partitions = fc.integer({ min: 1, max: 9 });
const scalar = fc.constantFrom(
  ...['', '1', 'a', 'ab', 'é', '€', '\0', '😀', 'a key that is too long for a cell', 'x'.repeat(50)],
  ...[0, 1, -7, 0.5, 2 ** 40, null, true, false],
);
const key = fc.oneof(fc.constant('hot'), scalar, fc.nat(60), fc.array(scalar, { maxLength: 3 }));
const listOf = (record) => fc.array(record, { maxLength: 150, size: 'max' });
const anyValue = fc.oneof(scalar, fc.tuple(scalar, fc.nat(9)), fc.record({ n: fc.nat(9) }, { noNullPrototype: true }));
/** Values of one kind are stored in another way than a mixture is. */
const pairs = fc.oneof(
  ...[anyValue, fc.string(), fc.tuple(fc.string(), fc.nat())].map((value) => listOf(fc.tuple(key, value))),
);
const numbered = listOf(fc.tuple(key, fc.nat(99)));

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const unordered = (records) => [...records].map((record) => JSON.stringify(record)).sort();
const distinct = (records) => records.filter((record, at) => records.findIndex((other) => same(record, other)) === at);
const valuesOf = (records, k) => records.filter(([other]) => same(k, other)).map(([, value]) => value);
const keysOf = (...lists) => distinct(lists.flat().map(([k]) => k));
const expectAnyOrder = async (dataset, expected) =>
  expect(unordered(await dataset.collect())).toEqual(unordered(expected));

const RANKS = ['null', 'boolean', 'number', 'string', 'object'];
function compare(a, b) {
  const [x, y] = [a, b].map((each) => RANKS.indexOf(each === null ? 'null' : typeof each));
  if (x !== y || !Array.isArray(a)) return x - y || Number(a > b) - Number(a < b);
  return a.length && b.length ? compare(a[0], b[0]) || compare(a.slice(1), b.slice(1)) : a.length - b.length;
}

describe.each([
  ['ample', ample],
  ['tiny', tiny],
])('with %s memory', (_, context) => {
  test('narrow steps on pairs, and zipWithIndex', () =>
    holds(numbered, partitions, async (a, m) => {
      const dataset = context.parallelize(a, m);
      expect(await dataset.keys().collect()).toEqual(a.map(([k]) => k));
      expect(await dataset.mapValues((v, by) => v * by, 3).collect()).toEqual(a.map(([k, v]) => [k, v * 3]));
      expect(await dataset.flatMapValues((v) => Array(v % 3).keys()).collect()).toEqual(
        a.flatMap(([k, v]) => [...Array(v % 3).keys()].map((i) => [k, i])),
      );
      expect(
        await dataset
          .values()
          .keyBy((v, by) => v % by, 5)
          .collect(),
      ).toEqual(a.map(([, v]) => [v % 5, v]));
      expect(
        await dataset
          .filter(([, v]) => v > 30)
          .zipWithIndex()
          .collect(),
      ).toEqual(a.filter(([, v]) => v > 30).map((pair, index) => [pair, index]));
    }));

  test('steps that combine by key', () =>
    holds(numbered, partitions, partitions, async (a, m, n) => {
      const dataset = context.parallelize(a, m);
      const lists = keysOf(a).map((k) => [k, valuesOf(a, k)]);
      const append = (list, value) => {
        list.push(value);
        return list;
      };
      const concat = (x, y) => x.concat(y);
      await expectAnyOrder(
        dataset.reduceByKey((x, y) => x + y, n),
        lists.map(([k, list]) => [k, list.reduce((x, y) => x + y)]),
      );
      await expectAnyOrder(dataset.aggregateByKey([], append, concat, n), lists);
      await expectAnyOrder(
        dataset.combineByKey((value) => [value], append, concat, n),
        lists,
      );
      expect(unordered(await dataset.countByKey())).toEqual(unordered(lists.map(([k, list]) => [k, list.length])));
    }));

  test('groups and joins', () =>
    holds(pairs, pairs, partitions, partitions, async (a, b, m, n) => {
      const [left, right] = [context.parallelize(a, m), context.parallelize(b, n)];
      const groups = keysOf(a, b).map((k) => [k, [valuesOf(a, k), valuesOf(b, k)]]);
      const padded = (values, pads) => (pads && values.length === 0 ? [null] : values);
      const joined = (keepsLeft, keepsRight) =>
        groups.flatMap(([k, [vs, ws]]) =>
          padded(vs, keepsRight).flatMap((v) => padded(ws, keepsLeft).map((w) => [k, [v, w]])),
        );
      await expectAnyOrder(
        left.groupByKey(n),
        keysOf(a).map((k) => [k, valuesOf(a, k)]),
      );
      await expectAnyOrder(left.cogroup(right), groups);
      await expectAnyOrder(left.join(right, m), joined(false, false));
      await expectAnyOrder(left.leftOuterJoin(right), joined(true, false));
      await expectAnyOrder(left.rightOuterJoin(right, n), joined(false, true));
      await expectAnyOrder(left.fullOuterJoin(right), joined(true, true));
    }));

  test('steps on whole records', () =>
    holds(listOf(key), listOf(key), partitions, partitions, async (a, b, m, n) => {
      const [left, right] = [context.parallelize(a, m), context.parallelize(b, n)];
      const isInB = (record) => b.some((other) => same(record, other));
      await expectAnyOrder(left.distinct(n), distinct(a));
      await expectAnyOrder(
        left.subtract(right, n),
        a.filter((record) => !isInB(record)),
      );
      await expectAnyOrder(left.intersection(right), distinct(a).filter(isInB));
      expect(unordered(await left.countByValue())).toEqual(
        unordered(distinct(a).map((record) => [record, a.filter((other) => same(record, other)).length])),
      );
    }));

  test('partitionBy puts each key in one partition', () =>
    holds(numbered, partitions, partitions, async (a, m, n) => {
      const parts = await context.parallelize(a, m).partitionBy(n).glom().collect();
      expect([parts.length, unordered(parts.flat())]).toEqual([n, unordered(a)]);
      expect(parts.flatMap((part) => keysOf(part)).length).toBe(keysOf(a).length);
    }));

  test('sorts are stable, and top and takeOrdered agree with them', () =>
    holds(pairs, partitions, partitions, fc.nat(20), async (a, m, n, limit) => {
      const dataset = context.parallelize(a, m);
      const [up, down] = [1, -1].map((direction) => a.toSorted(([x], [y]) => direction * compare(x, y)));
      expect(await dataset.sortByKey(true, n).collect()).toEqual(up);
      expect(await dataset.sortByKey({ descending: true }).collect()).toEqual(down);
      expect(await dataset.sortBy(([k]) => k, false, n).collect()).toEqual(down);
      expect(await dataset.takeOrdered(limit, ([k]) => k)).toEqual(up.slice(0, limit));
      expect(await dataset.top(limit, ([k]) => k)).toEqual(down.slice(0, limit));
      expect(await dataset.keys().top(limit)).toEqual(down.slice(0, limit).map(([k]) => k));
    }));

  test('first and aggregate', () =>
    holds(listOf(fc.nat(99)), partitions, async (a, m) => {
      const dataset = context.parallelize(a, m);
      const zero = { sum: 0, seen: [] };
      const add = (total, n) => Object.assign(total, { sum: total.sum + n, seen: [...total.seen, n] });
      const merge = (x, y) => Object.assign(x, { sum: x.sum + y.sum, seen: x.seen.concat(y.seen) });
      expect(await dataset.aggregate(zero, add, merge)).toEqual({ sum: a.reduce((x, y) => x + y, 0), seen: a });
      expect(zero).toEqual({ sum: 0, seen: [] });
      const late = dataset.filter((n) => n > 90).first();
      if (a.some((n) => n > 90)) expect(await late).toBe(a.find((n) => n > 90));
      else await expect(late).rejects.toThrow('the dataset is empty');
    }));
});

test('with tiny memory, reducers do cut their input, and count it once', async () => {
  const records = tiny.parallelize(Array(500).keys(), 1).keyBy((n) => n % 100);
  for (const wide of [records.groupByKey(), records.sortByKey()]) {
    await wide.count();
    const [{ recordsIn, bytesSpilled }] = tiny.stages.at(-1).tasks;
    expect([recordsIn, bytesSpilled > 0]).toEqual([500, true]);
  }
});

test('a key with millions of values is joined and aggregated in a heap that could not hold them', async () => {
  const context = await createContext({ workers: 2, memory: '32M', retries: 0 });
  try {
    const hot = context.parallelize([0, 1]).flatMap(function* () {
      for (let n = 0; n < 1_000_000; n++) yield ['hot', { parts: [[n], [n], [n], [n]] }];
    });
    const other = context.parallelize([
      ['hot', 'found'],
      ['cold', 'alone'],
    ]);
    expect(
      await other
        .fullOuterJoin(hot)
        .map(([, [label]]) => label)
        .countByValue(),
    ).toEqual(
      new Map([
        ['found', 2_000_000],
        ['alone', 1],
      ]),
    );
    expect(
      await hot
        .aggregateByKey(
          0,
          (n) => n + 1,
          (a, b) => a + b,
        )
        .collect(),
    ).toEqual([['hot', 2_000_000]]);
  } finally {
    await context.close();
  }
});

test('a key that is changed after it is given counts as it was', async () => {
  const reused = ample.parallelize([3], 1).flatMap(function* (count) {
    const key = [0];
    for (; key[0] < count; key[0]++) yield [key, 1];
  });
  await expectAnyOrder(reused.groupByKey().keys(), [[0], [1], [2]]);
});

test('sortByKey takes a function of the key', async () => {
  const words = ample.parallelize(['b', 'C', 'a']).keyBy(String);
  expect(
    await words
      .sortByKey(true, 2, (word) => word.toLowerCase())
      .keys()
      .collect(),
  ).toEqual(['a', 'b', 'C']);
});

test('an object without a prototype stays a dictionary', async () => {
  const count = (counts, word) => Object.assign(counts, { [word]: (counts[word] ?? 0) + 1 });
  const merge = (a, b) => {
    for (const word in b) a[word] = (a[word] ?? 0) + b[word];
    return a;
  };
  const words = ample.parallelize(['tea', 'tea', 'constructor', 'constructor'], 3).keyBy(() => 0);
  const [, counts] = await words.aggregateByKey(Object.create(null), count, merge).first();
  expect(Object.entries(counts)).toEqual([
    ['tea', 2],
    ['constructor', 2],
  ]);
});

test('halves of surrogate pairs, which look the same in a result, are one key', async () => {
  expect(
    await ample
      .parallelize(['😀', '🤖'])
      .map((text) => text[0])
      .countByValue(),
  ).toEqual(new Map([['\uFFFD', 2]]));
});

test('large values are weighed wherever in a row they are', async () => {
  const context = await createContext({ workers: 1, memory: '32M', retries: 0 });
  try {
    const rows = context.parallelize([0], 1).flatMap(function* () {
      for (let n = 0; n < 13_000; n++) {
        const body = n < 6000 ? '' : Buffer.alloc(50_000, n % 128).toString('latin1');
        yield [n, { ...Array(19).fill(n), body: { deep: { inside: body } } }];
      }
    });
    for (const wide of [rows.sortByKey(), rows.groupByKey(), rows.reduceByKey((first) => first)])
      expect(await wide.count()).toBe(13_000);
  } finally {
    await context.close();
  }
});

test('large values are let go by a sort that samples them, and by a combine that drops them', async () => {
  const context = await createContext({ workers: 1, memory: '16M' });
  try {
    const pairs = context.parallelize([0], 1).flatMap(function* () {
      const { getHeapStatistics } = process.getBuiltinModule('node:v8');
      const most = getHeapStatistics().used_heap_size + 30e6;
      for (let n = 0; n < 40; n++) yield [n % 2, Buffer.alloc(1e6, 97).toString()];
      if (getHeapStatistics().used_heap_size > most) throw new Error('The values are still held.');
    });
    expect([await pairs.sortByKey(true, 2).count(), await pairs.reduceByKey((first) => first).count()]).toEqual([
      40, 2,
    ]);
  } finally {
    await context.close();
  }
});

test('a join gives its pairs in one order, whether a key has few or many', async () => {
  const side = (count) => [...Array(count).keys()];
  for (const count of [3, 40]) {
    const pairs = ample.parallelize(side(count), 2).keyBy(() => 'key');
    expect(await pairs.join(pairs).values().collect()).toEqual(
      side(count).flatMap((a) => side(count).map((b) => [a, b])),
    );
  }
});

test('hundreds of steps fuse into one task', async () => {
  let numbers = ample.parallelize([0, 1], 1);
  for (let round = 0; round < 200; round++) numbers = numbers.flatMap((n) => [n + 1]).filter(Boolean);
  expect(await numbers.sortBy(Number, { ascending: false }).collect()).toEqual([201, 200]);
});

test('a partition function may take a record and pass the rest on', async () => {
  const skipFirst = (records) => {
    records.next();
    return records;
  };
  expect(
    await ample
      .parallelize([1, 2, 3], 1)
      .map((n) => -n)
      .mapPartitions(skipFirst)
      .map(String)
      .collect(),
  ).toEqual(['-2', '-3']);
});

test.each([
  [
    'an object as a key',
    (numbers) =>
      numbers
        .map((n) => ({ n }))
        .distinct()
        .collect(),
    'Use an array of its fields',
  ],
  ['a missing field as a key', (numbers) => numbers.sortBy((n) => n.size).collect(), 'not undefined'],
  ['records that are no pairs', (numbers) => numbers.mapValues(String).collect(), '[key, value] pairs'],
  ['an array to join with', async (numbers) => numbers.join([[1, 2]]), 'takes a second dataset'],
  ['an option that a sort lacks', async (numbers) => numbers.sortBy(Number, { desc: true }), 'pass false'],
  ['a comparator', async (numbers) => numbers.sortBy((a, b) => a - b), 'not compare two records'],
  ['an argument for a merge', async (numbers) => numbers.reduceByKey((a, b, by) => a + b * by, 3), 'context.bind'],
  ['a start for reduce', (numbers) => numbers.reduce(Math.max, 0), 'Use aggregate'],
  ["PySpark's withReplacement", async (numbers) => numbers.sample(false, 0.5), 'takes a fraction'],
  ['a word for the order', async (numbers) => numbers.sortByKey('desc'), 'pass false'],
  ['nothing from flatMap', (numbers) => numbers.flatMap((n) => n.parts).collect(), 'For nothing, return []'],
  ['an asynchronous add', (numbers) => numbers.aggregate(0, async () => 1, Math.max), 'may be asynchronous'],
])('%s is refused', (_, use, message) => expect(use(ample.parallelize([1]))).rejects.toThrow(message));
