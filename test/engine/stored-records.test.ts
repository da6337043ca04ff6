// Whatever a merge does to its arguments, a dataset gives the same answer each time.
import { afterAll, describe, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';

const context = await createContext({ workers: 2 });
afterAll(() => context.close());

const MERGES = {
  first: (a, b) => {
    a.sums[0] += b.sums[0];
    return a;
  },
  second: (a, b) => {
    b.sums[0] += a.sums[0];
    return b;
  },
};
const records = () => context.parallelize([1, 2, 3, 4, 5, 6], 3).map((n) => ({ sums: Uint32Array.of(n) }));
const thrice = async (action) => [await action(), await action(), await action()];

describe.each(Object.keys(MERGES))('a merge into its %s argument', (which) => {
  const merge = MERGES[which];
  const sumByKey = (dataset) => dataset.map((record) => ['key', record]).reduceByKey(merge, 1);
  const totalOf = (sums) => async () => (await sums.collect())[0][1].sums[0];

  test('leaves shuffled blocks as they are', async () => {
    expect(await thrice(totalOf(sumByKey(records())))).toEqual([21, 21, 21]);
  });

  test('leaves cached blocks as they are', async () => {
    const cached = records().cache();
    expect(await thrice(() => totalOf(sumByKey(cached))())).toEqual([21, 21, 21]);
    expect(await thrice(async () => (await cached.reduce(merge)).sums[0])).toEqual([21, 21, 21]);
  });

  test.each([
    ['a typed array', Float64Array.of(1)],
    ['a plain array', [1]],
  ])('leaves %s in a broadcast as it is', async (_, sums) => {
    const ones = records().map((_, one) => one, await context.broadcast({ sums }));
    expect(await thrice(() => totalOf(sumByKey(ones))())).toEqual([6, 6, 6]);
  });

  test('keeps apart the keys that were given one object', async () => {
    const pairs = records().flatMap((record) => [
      ['a', record],
      ['b', record],
    ]);
    expect((await pairs.reduceByKey(merge, 1).collect()).map(([, { sums }]) => sums[0])).toEqual([21, 21]);
  });
});

test('a step after a group or a sort may change its records', async () => {
  const raise = ({ sums }) => ++sums[0];
  const grouped = records()
    .keyBy(() => 0)
    .groupByKey(1)
    .flatMap(([, values]) => values);
  for (const wide of [grouped, records().sortBy(({ sums }) => sums[0])])
    expect(await thrice(() => wide.map(raise).collect())).toEqual(Array(3).fill([2, 3, 4, 5, 6, 7]));
});

test('a merge may change sets, maps and buffers', async () => {
  const start = await context.broadcast({ set: new Set(), map: new Map([['list', []]]) });
  const cached = context
    .parallelize([1, 2, 3], 1)
    .map((n) => Buffer.of(n))
    .cache();
  const merged = cached.map((bytes, empty) => ({ ...empty, bytes }), start);
  const merge = (a, b) => {
    a.set.add(b.bytes[0] + a.set.size);
    a.map.get('list').push(b.bytes[0]);
    a.bytes[0] += b.bytes[0];
    return a;
  };
  for (const { set, map, bytes } of await thrice(() => merged.reduce(merge))) {
    expect([[...set], map.get('list'), bytes[0]]).toEqual([[2, 4], [2, 3], 6]);
  }
});

test("a class's instance keeps its methods and private fields, and shares no cached array", async () => {
  const tallies = records()
    .coalesce(1)
    .cache()
    .map(({ sums }) => {
      class Tally {
        #merges = 0;
        constructor(own) {
          this.sums = own;
        }
        add(other) {
          this.sums[0] += other.sums[0] + 100 * ++this.#merges;
          return this;
        }
      }
      return new Tally(sums);
    });
  expect(await thrice(async () => (await tallies.reduce((a, b) => a.add(b))).sums[0])).toEqual([1521, 1521, 1521]);
});

test('a merge may take over parts of its second argument, and change them later', async () => {
  const cached = context
    .parallelize(['a', 'b', 'b'], 1)
    .map((name) => new Map([[name, Uint32Array.of(1)]]))
    .cache();
  const merge = (a, b) => {
    for (const [name, counts] of b) {
      if (a.has(name)) a.get(name)[0] += counts[0];
      else a.set(name, counts);
    }
    return a;
  };
  expect(await thrice(async () => (await cached.reduce(merge)).get('b')[0])).toEqual([2, 2, 2]);
});

test('a copy keeps the cycles within a value, and the members of a set', async () => {
  const values = context.parallelize([0], 1).flatMap(() => {
    const member = {};
    return [1, 2, 3].map((n) => {
      const value = { n, members: new Set([member]), child: {} };
      value.child.parent = value;
      return value;
    });
  });
  const merge = (a, b) => ({ n: a.n + b.child.parent.n, members: new Set([...a.members, ...b.members]) });
  const { n, members } = await values.reduce(merge);
  expect([n, members.size]).toEqual([6, 1]);
});

test('a step may change the arrays that a shuffle gives it', async () => {
  const raised = records()
    .repartition(2)
    .map(({ sums }) => ++sums[0]);
  expect(await thrice(() => raised.reduce((a, b) => a + b))).toEqual([27, 27, 27]);
});
