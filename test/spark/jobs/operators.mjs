// Prints what each operator gives on the pairs in two JSON files. operators.py does the same in PySpark.
import { readFileSync } from 'node:fs';

export default async function (context, files) {
  const [a, b] = files.map((file) => context.parallelize(JSON.parse(readFileSync(file, 'utf8')), 3));
  const add = (x, y) => x + y;
  const sorted = (values) => values.toSorted((x, y) => x - y);
  const anyOrder = {
    aggregateByKey: a.aggregateByKey(
      [0, 0],
      ([sum, count], n) => [sum + n, count + 1],
      (x, y) => [x[0] + y[0], x[1] + y[1]],
    ),
    combineByKey: a.combineByKey(
      (n) => n * n,
      (sum, n) => sum + n * n,
      add,
    ),
    cogroup: a.cogroup(b).mapValues((sides, sorted) => sides.map(sorted), sorted),
    join: a.join(b),
    leftOuterJoin: a.leftOuterJoin(b),
    rightOuterJoin: a.rightOuterJoin(b),
    fullOuterJoin: a.fullOuterJoin(b, 2),
    subtract: a.subtract(b),
    subtractByKey: a.subtractByKey(b),
    groupBy: a
      .values()
      .groupBy((n) => n % 4)
      .mapValues((group, sorted) => sorted(group), sorted),
    intersection: a.intersection(b),
    reduceByKey: a.reduceByKey(context.bind((x, y, most) => Math.min(x + y, most), await context.broadcast(30))),
  };
  const counters = context.counters();
  await a.foreach(([, n], counters) => counters.add('sum', n), counters);
  const inOrder = {
    flatMapValues: await a.flatMapValues((n) => Array(n % 3).keys()).collect(),
    keyBy: await a
      .values()
      .keyBy((n) => n % 4)
      .collect(),
    sortByKey: await a.sortByKey(false, 2).keys().collect(),
    zipWithIndex: await a.zipWithIndex().collect(),
    zipWithUniqueId: await a.zipWithUniqueId().collect(),
    union: await context.union([a, b, a]).collect(),
    fold: await a.values().fold(1, add),
    sum: await a.values().sum(),
    min: [await a.min(), await a.min(([, n]) => n)],
    max: [await a.max(), await a.max(([, n]) => n)],
    foreach: counters.get('sum'),
    collectAsMap: [...(await a.collectAsMap())],
    first: await a.first(),
    top: await a.top(5),
    takeOrdered: await a.takeOrdered(5, ([key, n]) => [-n, key]),
    aggregate: await a.values().aggregate(1, add, add),
  };
  for (const name of Object.keys(anyOrder)) anyOrder[name] = await anyOrder[name].collect();
  Object.assign(anyOrder, { countByKey: [...(await a.countByKey())], countByValue: [...(await a.countByValue())] });
  console.log(JSON.stringify({ anyOrder, inOrder }));
}
