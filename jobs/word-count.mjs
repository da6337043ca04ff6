// basketmill run word-count.mjs --partitions 8 FILE...

export function words(line) {
  return line.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

export default async function wordCount(context, files) {
  const commonest = await context
    .textFile(files)
    .flatMap(words)
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b)
    .sortBy(([word, count]) => [-count, word])
    .take(10);
  for (const [word, count] of commonest) console.log(`${count}\t${word}`);
}
