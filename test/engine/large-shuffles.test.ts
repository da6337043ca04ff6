// Shuffles with too many pairs of a map task and a reducer for the driver to list.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { indexes } from '../../src/model/arrays.js';

const WIDTH = 260;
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

test.each([
  ['a map output', (files) => files[0], 1],
  ['the index', (files) => files.at(-1), 0],
])('when %s is lost, only that is made again', async (_, choose, mapTasks) => {
  const folder = context.scratchFolder();
  const earlier = readdirSync(folder);
  const dealt = numbers.repartition(WIDTH);
  expect(await dealt.count()).toBe(5000);
  const files = readdirSync(folder).flatMap((name) => (earlier.includes(name) ? [] : join(folder, name)));
  expect(files).toHaveLength(WIDTH + 1);
  rmSync(choose(files.sort((a, b) => statSync(a).size - statSync(b).size)));
  const stages = context.stages.length;
  expect(await dealt.sum()).toBe((5000 * 4999) / 2);
  expect(context.stages.slice(stages).flatMap(({ shuffles, tasks }) => (shuffles ? tasks : []))).toHaveLength(mapTasks);
});
