// Parallel FP-growth. Items are put in groups, and a task grows the itemsets that end in its group. It reads the trees
// of all partitions where they lie (Zaiane, El-Hajj and Lu). If those do not fit, or on a cluster, each group instead
// gets from every basket the part up to its last item of that group (Li, Wang, Zhang, Zhang and Chang).

import { currentTask, type Dataset } from '../src/engine/index.js';
import { fpGrowth, type GrowthGoal, growTrees } from '../src/mining/fp-growth.js';
import { buildTree, TREE_BYTES_PER_OCCURRENCE } from '../src/mining/fp-tree.js';
import { indexes } from '../src/model/arrays.js';
import { UsageError } from '../src/model/errors.js';
import { option } from '../src/model/options/spelling.js';
import type { Families } from '../src/model/results/itemsets.js';
import { concatRows, joinBlocks, type Rows } from '../src/model/rows.js';
import { plural } from '../src/model/text.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { canShareTrees, groupCount, itemsPerTree } from '../src/planning/search-plan.js';
import { routeRows } from '../src/wasm/mine/parcels.js';
import type { FpTree } from '../src/wasm/mine/pattern-bases.js';

export default { mine: fpgrowth } satisfies Algorithm;

async function fpgrowth(problem: Problem): Promise<Found> {
  const { baskets, itemCounts, minCount, maxSize } = problem;
  const groups = groupCount(problem);
  const goal = { itemCount: itemCounts.length, minCount, maxSize };
  const grown = canShareTrees(problem)
    ? await fromSharedTrees(baskets, groups, goal)
    : fromShards(baskets, groups, goal);
  const plan = `fpgrowth in ${plural(groups, 'item group')}`;
  return { itemsets: grown.named('grow FP-trees'), plan, partitions: groups };
}

async function fromSharedTrees(baskets: Dataset<Rows>, groups: number, goal: GrowthGoal): Promise<Dataset<Families>> {
  const { context } = baskets;
  const trees = baskets
    .coalesce(4 * context.workers)
    .mapPartitions(joinBlocks, itemsPerTree(goal.itemCount))
    .map(buildTree, goal.itemCount)
    .named('build FP-trees')
    .cache();
  await trees.count();
  return trees
    .coalesce(1)
    .cartesian(context.parallelize(indexes(groups), groups))
    .mapPartitionsWithIndex(growShared, groups, goal);
}

export function growShared(
  group: number,
  records: Iterable<[FpTree, number]>,
  groups: number,
  goal: GrowthGoal,
): Iterable<Families> {
  const trees = Array.from(records, ([tree]) => tree);
  return growTrees(trees, goal, group, groups);
}

function fromShards(baskets: Dataset<Rows>, groups: number, goal: GrowthGoal): Dataset<Families> {
  return baskets
    .mapPartitions(shardByGroup, groups)
    .named('shard baskets by item group')
    .partitionBy(groups, Number)
    .values()
    .mapPartitionsWithIndex(growShard, groups, goal);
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

export function growShard(group: number, blocks: Iterable<Rows>, groups: number, goal: GrowthGoal): Iterable<Families> {
  const shard: Rows[] = [];
  let occurrences = 0;
  for (const block of blocks) {
    occurrences += block.items.length;
    shard.push(block);
    if (occurrences * TREE_BYTES_PER_OCCURRENCE > Math.min(2 ** 32, 2 * currentTask().memory)) {
      throw new UsageError(
        `The FP-tree of one item group does not fit in memory. Raise ${option('memory')}, or use ${option('algorithm', 'son')}.`,
      );
    }
  }
  return fpGrowth(concatRows(shard), goal, group, groups);
}
