// Parallel FP-growth (Li, Wang, Zhang, Zhang and Chang): items are put in groups, and each group gets from every
// basket the part up to its last item of that group. An FP-tree of those gives the itemsets that end in the group.
import { currentTask } from '../src/engine/index.js';
import { fpGrowth, type GrowthGoal, TREE_BYTES_PER_OCCURRENCE } from '../src/mining/fp-tree.js';
import { UsageError } from '../src/model/errors.js';
import type { Families } from '../src/model/itemsets.js';
import { concatRows, RowRouter, type Rows, rowCount } from '../src/model/rows.js';
import { plural } from '../src/model/text.js';
import { groupCount } from '../src/planning/item-groups.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';

export default { mine: fpgrowth } satisfies Algorithm;

async function fpgrowth(problem: Problem): Promise<Found> {
  const { itemCounts, minCount, maxSize } = problem;
  const groups = groupCount(problem);
  const itemsets = problem.baskets
    .mapPartitions(shardByGroup, groups)
    .named('shard baskets by item group')
    .partitionBy(groups, Number)
    .values()
    .mapPartitionsWithIndex(growGroup, groups, { itemCount: itemCounts.length, minCount, maxSize })
    .named('grow FP-trees');
  return { itemsets, plan: `fpgrowth in ${plural(groups, 'item group')}`, partitions: groups };
}

/** Item i is in group i mod `groups`, which gives each group common and rare items alike. */
export function* shardByGroup(blocks: Iterable<Rows>, groups: number): Generator<[number, Rows]> {
  const router = new RowRouter(groups, currentTask().memory);
  const lastSent = new Int32Array(groups);
  for (const block of blocks) {
    const { offsets, items } = block;
    lastSent.fill(-1);
    for (let row = 0; row < rowCount(block); row++) {
      for (let last = offsets[row + 1] - 1; last >= offsets[row]; last--) {
        const group = items[last] % groups;
        if (lastSent[group] === row) continue;
        lastSent[group] = row;
        router.send(group, block, row, last + 1 - offsets[row]);
      }
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}

export function growGroup(group: number, blocks: Iterable<Rows>, groups: number, goal: GrowthGoal): Iterable<Families> {
  const shard: Rows[] = [];
  let occurrences = 0;
  for (const block of blocks) {
    occurrences += block.items.length;
    shard.push(block);
    if (occurrences * TREE_BYTES_PER_OCCURRENCE > Math.min(2 ** 32, 2 * currentTask().memory)) {
      throw new UsageError(
        'The FP-tree of one item group does not fit in memory. Raise --memory, or use --algorithm son.',
      );
    }
  }
  return fpGrowth(concatRows(shard), goal, group, groups);
}
