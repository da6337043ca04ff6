// Parallel FP-growth (Li, Wang, Zhang, Zhang and Chang): items are put in groups, and each group gets from every
// basket the part up to its last item of that group. An FP-tree of those gives the itemsets that end in the group.
import { currentTask } from '../src/engine/current-task.js';
import { UsageError } from '../src/engine/errors.js';
import { fpGrowth, type GrowthGoal, TREE_BYTES_PER_OCCURRENCE } from '../src/mining/fp-tree.js';
import type { Families } from '../src/mining/itemsets.js';
import { concatRows, RowRouter, type Rows, rowCount } from '../src/mining/rows.js';
import { plural } from '../src/output/text.js';
import type { Found, Problem } from './problem.js';

export async function fpgrowth(problem: Problem): Promise<Found> {
  const { itemCounts, minCount, maxSize } = problem;
  const groups = groupCount(problem);
  const itemsets = problem.baskets
    .mapPartitions(shardByGroup, groups)
    .named('shard baskets by item group')
    .route(groups)
    .mapPartitionsWithIndex(growGroup, groups, { itemCount: itemCounts.length, minCount, maxSize })
    .named('grow FP-trees');
  return { itemsets, plan: `fpgrowth in ${plural(groups, 'item group')}`, partitions: groups };
}

/** A long basket goes to nearly every group, so groups are few unless memory calls for more. */
function groupCount({ context, itemCounts, occurrences, rows }: Problem): number {
  const timesMemory = (occurrences * TREE_BYTES_PER_OCCURRENCE) / context.taskMemory;
  const forMemory = timesMemory > 1 ? Math.ceil((timesMemory * occurrences) / rows) : 1;
  const asked = context.settings.partitions ?? 2 * context.workers;
  return Math.max(1, Math.min(itemCounts.length, 10_000, Math.max(asked, forMemory)));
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
