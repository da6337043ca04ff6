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
    intersection: a.intersection(b),
    reduceByKey: a.reduceByKey(context.bind((x, y, most) => Math.min(x + y, most), await context.broadcast(30))),
  };
  const inOrder = {
    flatMapValues: await a.flatMapValues((n) => Array(n % 3).keys()).collect(),
    keyBy: await a
      .values()
      .keyBy((n) => n % 4)
      .collect(),
    sortByKey: await a.sortByKey(false, 2).keys().collect(),
    zipWithIndex: await a.zipWithIndex().collect(),
    first: await a.first(),
    top: await a.top(5),
    takeOrdered: await a.takeOrdered(5, ([key, n]) => [-n, key]),
    aggregate: await a.values().aggregate(1, add, add),
  };
  for (const name of Object.keys(anyOrder)) anyOrder[name] = await anyOrder[name].collect();
  Object.assign(anyOrder, { countByKey: [...(await a.countByKey())], countByValue: [...(await a.countByValue())] });
  console.log(JSON.stringify({ anyOrder, inOrder }));
}
