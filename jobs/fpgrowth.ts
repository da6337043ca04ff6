// Parallel FP-growth (Li, Wang, Zhang, Zhang and Chang): items are put in groups, and each group gets from every
// basket the part up to its last item of that group. An FP-tree of those gives the itemsets that end in the group.
import { currentTask } from '../src/engine/index.js';
import { fpGrowth, type GrowthGoal, TREE_BYTES_PER_OCCURRENCE } from '../src/mining/fp-tree.js';
import { UsageError } from '../src/model/errors.js';
import type { Families } from '../src/model/itemsets.js';
import { concatRows, type Rows } from '../src/model/rows.js';
import { plural } from '../src/model/text.js';
import { groupCount } from '../src/planning/item-groups.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { routeRows } from '../src/wasm/parcels.js';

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
export function shardByGroup(blocks: Iterable<Rows>, groups: number): Iterable<[number, Rows]> {
  const lastSent = new Int32Array(groups);
  return routeRows(blocks, groups, currentTask().memory, ({ offsets, items }, parcels) => {
    lastSent.fill(-1);
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let last = offsets[row + 1] - 1, sent = 0; last >= offsets[row] && sent < groups; last--) {
        const group = items[last] % groups;
        if (lastSent[group] === row) continue;
        lastSent[group] = row;
        parcels.send(group, offsets[row], last + 1);
        sent++;
      }
    }
  });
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
