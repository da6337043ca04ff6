// Keeps the executors writing small blocks until it is stopped.
export default function busy(context) {
  return context
    .parallelize(Array(20_000).keys(), 20_000)
    .map((number) => [number, number])
    .groupByKey(2)
    .count();
}
