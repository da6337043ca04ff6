// basketmill run wide-steps.mjs STEP ROWS.csv OUT. One wide step on the rows "basket,item", for "wide" and "spill".
const STEPS = {
  groupByKey: (rows) => rows.groupByKey(),
  join: (rows) => rows.join(rows.mapValues(() => 1).reduceByKey((a, b) => a + b)),
  sortBy: (rows) => rows.sortBy(([basket, item]) => [item, Number(basket)]),
  'join of objects': (rows) => {
    const objects = rows.map(([basket, item]) => [basket, { item, note: `item ${item} of basket ${basket}` }]);
    return objects.join(objects.reduceByKey((first) => first));
  },
  'join on one key': (rows) =>
    rows
      .map(([basket, item]) => [basket % 4 ? 'hot' : item, basket])
      .leftOuterJoin(rows.context.parallelize([['hot', 'found']])),
};

export default async function (context, [step, file, out]) {
  await STEPS[step](context.textFile(file).map((line) => line.split(','))).saveAsTextFile(out);
}
