import type { Counters, Dataset } from '../../src/engine/index.js';
import { NearItems } from '../../src/mining/near-items.js';
import type { Key } from '../../src/model/keys.js';
import { encodeLines } from '../../src/model/lines.js';
import { type Proposal, proposalLine } from '../../src/model/results/aliases.js';
import type { Counted } from '../../src/model/results/results.js';

// Proposes, for each item, a more frequent one that it may be a misspelling of. The frequent items are few, so every
// task gets them all, in an index. Most other items are near none of them, and are dropped before the shuffle.

/** `occurrences` may count an item in several parts. The proposals come weightiest first. */
export async function findAliases(
  occurrences: Dataset<Counted>,
  frequent: Counted[],
  distance: number,
): Promise<Dataset<Proposal>> {
  const spellings = await occurrences.context.broadcast(frequent);
  return occurrences
    .mapPartitions(keepNear, spellings, distance)
    .named('match spellings')
    .reduceByKey(addCounts)
    .mapPartitions(propose, spellings, distance)
    .named('propose aliases')
    .cache()
    .sortBy(byWeight);
}

export function* keepNear(items: Iterable<Counted>, frequent: Counted[], distance: number): Generator<Counted> {
  const near = new NearItems(frequent, distance);
  for (const counted of items) if (near.nearest(counted[0], 0)) yield counted;
}

export const addCounts = (a: number, b: number): number => a + b;

export function* propose(items: Iterable<Counted>, frequent: Counted[], distance: number): Generator<Proposal> {
  const near = new NearItems(frequent, distance);
  for (const [alias, aliasCount] of items) {
    const match = near.nearest(alias, aliasCount);
    if (match) yield [alias, match.item, aliasCount, match.count, match.edits];
  }
}

/** An alias's count is the number of baskets that accepting it changes. */
export const byWeight = ([alias, , aliasCount, itemCount]: Proposal): Key => [-aliasCount, -itemCount, alias];

/** The counter of the lines written. */
export const PROPOSALS = 'proposals';

export function proposalLines(proposals: Iterable<Proposal>, counters: Counters): Iterable<Uint8Array> {
  function* lines(): Generator<string> {
    for (const proposal of proposals) {
      counters.add(PROPOSALS);
      yield proposalLine(proposal);
    }
  }
  return encodeLines(lines());
}
