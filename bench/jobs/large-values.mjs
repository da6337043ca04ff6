// basketmill run large-values.mjs STEP text|bytes. One wide step on 800 values of 1 MB, for the suite "large-values".
const COUNT = 800;
const BYTES = 1e6;

const STEPS = {
  sortByKey: (pairs) => pairs.sortByKey(),
  groupByKey: (pairs) => pairs.groupByKey().flatMapValues((values) => values),
  reduceByKey: (pairs) => pairs.reduceByKey((first) => first),
  join: (pairs) => pairs.join(pairs.context.parallelize(Array(COUNT).fill(1).entries())).mapValues(([value]) => value),
  repartition: (pairs) => pairs.repartition(8),
};

export function pairOf(n, kind) {
  const bytes = Buffer.alloc(BYTES, 97 + (n % 26));
  return [(n * 7919) % COUNT, kind === 'text' ? bytes.toString() : bytes];
}

export default async function (context, [step, kind]) {
  const pairs = context.parallelize(Array(COUNT).keys()).map(pairOf, kind);
  const lengths = STEPS[step](pairs).map(([, value]) => value.length);
  const total = await lengths.reduce((a, b) => a + b);
  if (total !== COUNT * BYTES) throw new Error(`${step} gave ${total} bytes.`);
}
