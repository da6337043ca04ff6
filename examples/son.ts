// SON, as it is written for PySpark: basketmill run son.ts FILE MIN_COUNT --partitions 4
// FILE has a basket a line, with commas between the items. Each frequent itemset is printed as a line of JSON.
import type { Context } from 'basketmill';

type Items = string[];

const support = (itemset: Items, baskets: Items[]) =>
  baskets.filter((basket) => itemset.every((item) => basket.includes(item))).length;

/** Pass 1: Apriori on one partition, at its share of the threshold. It is exported, so it may use `support`. */
export function* mineLocally(partition: Iterable<Items>, minCount: number, total: number): Generator<Items> {
  const baskets = [...partition];
  const least = Math.max(1, Math.ceil((minCount * baskets.length) / total));
  const isFrequent = (itemset: Items) => support(itemset, baskets) >= least;
  const items = [...new Set(baskets.flat())].filter((item) => isFrequent([item])).sort();
  const extend = (itemset: Items) =>
    items.filter((item) => item > (itemset.at(-1) ?? '')).map((item) => [...itemset, item]);
  for (let level = items.map((item) => [item]); level.length > 0; level = level.flatMap(extend).filter(isFrequent)) {
    yield* level;
  }
}

/** Pass 2: a candidate's count in one partition. */
export function countIn([baskets, candidate]: [Items[], Items]): [Items, number] {
  return [candidate, support(candidate, baskets)];
}

export default async function son(context: Context, [file, threshold]: string[]) {
  const minCount = Number(threshold);
  if (!(minCount >= 1)) throw new Error('Give a file and the least count, as in: basketmill run son.ts shop.csv 16');
  const baskets = context
    .textFile(file)
    .map((line) => line.split(',').filter((item) => item !== ''))
    .cache();

  const candidates = await baskets
    .mapPartitions(mineLocally, minCount, await baskets.count())
    .distinct()
    .collect();
  context.note(`${candidates.length} candidates.`);

  const frequent = baskets
    .glom()
    .cartesian(await context.broadcast(candidates))
    .map(countIn)
    .reduceByKey((a, b) => a + b)
    .filter(([, count], minCount) => count >= minCount, minCount);
  for await (const [items, count] of frequent.sortByKey()) console.log(JSON.stringify({ items, count }));
}
