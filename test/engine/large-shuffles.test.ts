// Shuffles with too many pairs of a map task and a reducer to go in one hop.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { indexes } from '../../src/model/arrays.js';

/** No square, so the last group and the last band are short. */
const WIDTH = 520;
const context = await createContext({ workers: 2 });
afterAll(() => context.close());

const numbers = context.parallelize(indexes(5000), WIDTH);

test('they give what a small one does, and empty partitions too', async () => {
  const pairs = numbers.map((n) => [n % 300, n === 7 ? 'x'.repeat(200_000) : `${n}`]);
  const byKey = ([a], [b]) => a - b;
  expect((await pairs.groupByKey(WIDTH).collect()).sort(byKey)).toEqual(
    (await pairs.groupByKey(2).collect()).sort(byKey),
  );
  expect(await numbers.sortBy((n) => -n, { partitions: WIDTH }).collect()).toEqual(indexes(5000).reverse());
  expect(
    await numbers
      .filter((n) => n === 9)
      .repartition(WIDTH)
      .collect(),
  ).toEqual([9]);
});

test('when files of both hops are lost, only those are made again', async () => {
  const folder = context.scratchFolder();
  const earlier = readdirSync(folder);
  const dealt = numbers.repartition(WIDTH);
  expect(await dealt.count()).toBe(5000);
  const files = readdirSync(folder).filter((name) => !earlier.includes(name));
  const lost = files.filter((_, index) => index % 20 === 0);
  for (const name of lost) rmSync(join(folder, name));
  const stages = context.stages.length;
  expect(await dealt.sum()).toBe((5000 * 4999) / 2);
  const repeated = context.stages.slice(stages).filter(({ shuffles }) => shuffles);
  expect([repeated.length, repeated.flatMap(({ tasks }) => tasks).length]).toEqual([2, lost.length]);
});
