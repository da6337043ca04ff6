// Prints for each item a digest of its baskets. With 1000 as PADDING, a task's blocks are uploaded in parts.
import { createHash } from 'node:crypto';

export function byItem(line, padding) {
  return line.split(',').map((item) => [item, line.padEnd(padding)]);
}

export function digest([item, lines]) {
  return [item, createHash('sha256').update(lines.toSorted().join()).digest('hex')];
}

export default async function companions(context, [input, padding = 0]) {
  const lines = context.textFile(input);
  const digests = lines.flatMap(byItem, Number(padding)).groupByKey().map(digest);
  console.log(JSON.stringify(await digests.sortBy(([item]) => item).collect()));
}
