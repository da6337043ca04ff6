// A user's job that takes every step and action of the first release.
import { readFileSync } from 'node:fs';

export const itemsOf = (line) => line.split(',');

export default async function (context, [file, saved]) {
  const show = (name, value) => console.log(name, JSON.stringify(value));
  const baskets = context.textFile(file, 3).map(itemsOf).named('baskets').cache();
  const items = baskets.flatMap((basket) => [...basket]);
  const counts = items.map((item) => [item, 1]).reduceByKey((a, b) => a + b, 2);
  const numbers = context.parallelize([5, 3, 8, 1, 9, 2, 7], 3);
  const dairy = await context.broadcast(new Set(['milk', 'butter']));

  show('sizes', [context.workers, baskets.partitions, counts.partitions, dairy.value.size]);
  show('count', await items.filter((item, wanted) => wanted.has(item), dairy).count());
  show('reduceByKey', await counts.collect());
  show('sortBy', await counts.sortBy(([item, count]) => [count, item], { descending: true, partitions: 2 }).take(4));
  show('distinct', await items.distinct(2).collect());
  show('join', await counts.join(context.parallelize([['milk', 'dairy']], 1)).collect());
  show(
    'groupByKey',
    await numbers
      .map((n, by) => [n % by, n], 3)
      .groupByKey(2)
      .collect(),
  );
  show('sample', await items.sample(0.1, 7).collect());
  show('repartition', await numbers.repartition(2).glom().collect());
  show('coalesce', await numbers.union(numbers).coalesce(2).glom().collect());
  show('cartesian', await numbers.cartesian(context.parallelize(['a', 'b'], 2)).collect());
  show('cartesian of a broadcast', await numbers.cartesian(await context.broadcast([0])).collect());
  show('mapPartitions', await numbers.mapPartitions(async (part) => [Math.max(...part)]).collect());
  show('mapPartitionsWithIndex', await numbers.mapPartitionsWithIndex((index, part) => [[index, ...part]]).collect());
  show('reduce', await numbers.map(String).reduce((a, b) => a + b));
  await counts.saveAsTextFile(saved);
  show('saveAsTextFile', readFileSync(saved, 'utf8'));
  baskets.uncache();
  show('uncache', await baskets.take(1));
  for (const { id, name, steps, shuffles, tasks } of context.stages)
    show('stage', [id, name, steps, shuffles, tasks.length]);
}
