// basketmill run count-pairs.mjs ROWS OUT. Finds the pairs of items that are in 200 baskets, from rows "basket,item".
export function* pairsIn(basket) {
  const items = Array.from(new Set(basket)).sort();
  for (let second = 1; second < items.length; second++) {
    for (let first = 0; first < second; first++) yield [[items[first], items[second]], 1];
  }
}

export default function (context, [input, output]) {
  const rows = context.textFile(input).map((row) => row.split(','));
  const counts = rows
    .groupByKey()
    .values()
    .flatMap(pairsIn)
    .reduceByKey((sum, more) => sum + more);
  return counts.filter((pair) => pair[1] >= 200).saveAsTextFile(output);
}
