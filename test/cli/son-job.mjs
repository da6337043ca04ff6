// basketmill run son-job.mjs FILE MIN_COUNT: SON as a user would write it, with a plain Apriori of its own.
import { currentTask } from 'basketmill';

const holds = (basket, itemset) => itemset.every((item) => basket.includes(item));

function apriori(baskets, minCount) {
  const isFrequent = (itemset) => baskets.filter((basket) => holds(basket, itemset)).length >= minCount;
  const items = [...new Set(baskets.flat())].sort().filter((item) => isFrequent([item]));
  const extend = (itemset) => items.filter((item) => item > itemset.at(-1)).map((item) => [...itemset, item]);
  const found = [];
  for (let level = items.map((item) => [item]); level.length > 0; level = level.flatMap(extend).filter(isFrequent)) {
    found.push(...level);
  }
  return found;
}

export function mineLocally(partition, minCount, total, counters) {
  const baskets = [...partition];
  const itemsets = apriori(baskets, Math.max(1, Math.ceil((minCount * baskets.length) / total)));
  counters.add(`partition ${currentTask().partition}`, itemsets.length);
  return itemsets;
}

export const countCandidate = ([basket, candidate]) => [candidate, Number(holds(basket, candidate))];

export default async function son(context, [file, threshold]) {
  const minCount = Number(threshold);
  const baskets = context
    .textFile(file)
    .map((line) => line.split(' '))
    .cache();
  const counters = context.counters();
  const candidates = await baskets
    .mapPartitions(mineLocally, minCount, await baskets.count(), counters)
    .distinct()
    .collect();
  context.note(`${candidates.length} candidates from ${[...counters].length} partitions.`);
  const frequent = baskets
    .cartesian(await context.broadcast(candidates))
    .map(countCandidate)
    .reduceByKey((a, b) => a + b)
    .filter(([, count], least) => count >= least, minCount);
  for await (const [items, count] of frequent) console.log(JSON.stringify({ items, count }));
}
