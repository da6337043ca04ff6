// Sums numbers through two shuffles. Between them, one task writes its process id to a file and spins, the first time.
import { existsSync, renameSync, writeFileSync } from 'node:fs';

export function stallOnce(index, records, pidFile) {
  if (index !== 2 || existsSync(pidFile)) return records;
  writeFileSync(`${pidFile}.part`, String(process.pid));
  renameSync(`${pidFile}.part`, pidFile);
  for (;;);
}

export default async function stalls(context, [pidFile]) {
  const sums = await context
    .parallelize(Array(5000).keys(), 4)
    .map((number) => [number % 100, number])
    .reduceByKey((a, b) => a + b)
    .mapPartitionsWithIndex(stallOnce, pidFile)
    .map(([key, sum]) => [key % 10, sum])
    .reduceByKey((a, b) => a + b)
    .collect();
  console.log(JSON.stringify(sums));
}
