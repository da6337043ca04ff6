// Goes through all baskets again for the itemsets that the groups have: to count each in the other groups, and to add up
// its value. The itemsets are cut into batches that fit in a task, and every batch meets every part of the baskets.

import type { Dataset } from '../../src/engine/index.js';
import { distinctLongSets } from '../../src/mining/given-sets.js';
import { MAX_PARTITIONS } from '../../src/model/limits.js';
import type { GroupItemsets } from '../../src/model/results/groups.js';
import { addVectors } from '../../src/model/results/itemsets.js';
import { concatRows, type Rows, RowsBuilder, rowCount } from '../../src/model/rows.js';
import { heldBytes, itemsPerPass } from '../../src/planning/group-plan.js';
import { sumValues, type ValuedBaskets, valuesOfSums } from '../../src/wasm/groups/values.js';
import { recode } from '../../src/wasm/mine/recode.js';
import { byLeader } from '../../src/wasm/mine/search/given.js';
import { countInPartition } from './count.js';

export interface Ranking {
  /** By the place of an item's name, its rank. */
  ranks: Int32Array;
  /** By rank, in all groups. */
  itemCounts: Uint32Array;
  /** How many tags follow the items. Without groups there are none. */
  tags: number;
}

/** Without `baskets` there are no counts of the rest, and without `valued` no values. */
interface Passes {
  baskets?: Dataset<Rows>;
  valued?: Dataset<ValuedBaskets>;
}

type Batch = [number: number, blocks: GroupItemsets[]];
type Part = { blocks?: GroupItemsets[]; counts?: Uint32Array; sums?: Float64Array };

export async function withTotals(
  itemsets: Dataset<GroupItemsets>,
  { baskets, valued }: Passes,
  ranking: Ranking,
): Promise<Dataset<GroupItemsets>> {
  const { context } = itemsets;
  const found = itemsets.cache();
  await found.count();
  // Groups have many itemsets in common, which a batch counts once. So batches are as full as can be.
  const cut = found.coalesce(1).mapPartitions(inBatches, itemsPerPass(context)).named('cut into batches').cache();
  const count = await cut.count();
  found.uncache();
  if (count === 0) return context.parallelize([], 1);
  const batches = cut.partitionBy(count, Number);
  const shared = await context.broadcast(ranking);
  const meeting = <T>(all: Dataset<T>) => all.coalesce(Math.ceil((2 * context.workers) / count)).cartesian(batches);
  return context
    .union<[number, Part]>([
      batches.mapValues(asPart),
      ...(baskets ? [meeting(baskets).mapPartitions(countBatch, shared)] : []),
      ...(valued ? [meeting(valued).mapPartitions(valueBatch, shared)] : []),
    ])
    .named('count and value in all baskets')
    .partitionBy(count, Number)
    .values()
    .mapPartitions(addUp, shared);
}

export function* inBatches(all: Iterable<GroupItemsets>, mostItems: number): Generator<Batch> {
  let [number, items] = [0, 0];
  const blocks: GroupItemsets[] = [];
  for (const block of all) {
    blocks.push(block);
    items += block.items.length + rowCount(block);
    if (items < mostItems) continue;
    yield [number++, blocks.splice(0)];
    items = 0;
  }
  if (blocks.length > 0) yield [number, blocks];
}

export const asPart = (blocks: GroupItemsets[]): Part => ({ blocks });

/** Each record is a block of baskets, with the task's batch. */
function* withBatch<T>(
  records: Iterable<[T, Batch]>,
  total: (baskets: Iterable<T>, blocks: GroupItemsets[]) => Part,
): Generator<[number, Part]> {
  const rest = records[Symbol.iterator]();
  const first = rest.next();
  if (first.done) return;
  const [number, blocks] = first.value[1];
  function* baskets(): Generator<T> {
    yield (first.value as [T, Batch])[0];
    for (const [block] of { [Symbol.iterator]: () => rest }) yield block;
  }
  yield [number, total(baskets(), blocks)];
}

export function countBatch(records: Iterable<[Rows, Batch]>, { ranks }: Ranking): Iterable<[number, Part]> {
  return withBatch(records, (baskets, blocks) => {
    const sets = recode(concatRows(blocks), ranks, ranks.length);
    const { distinct, places } = distinctLongSets(sets);
    const [counts] = rowCount(distinct) > 0 ? countInPartition(baskets, byLeader(distinct, ranks.length)) : [[]];
    return { counts: places.map((place, row) => (sets.offsets[row + 1] - sets.offsets[row] > 1 ? counts[place] : 0)) };
  });
}

/** With its group's tag among its items, an itemset is only in that group's baskets. */
export function valueBatch(
  records: Iterable<[ValuedBaskets, Batch]>,
  { ranks, tags }: Ranking,
): Iterable<[number, Part]> {
  return withBatch(records, (baskets, blocks) => {
    const sets = recode(concatRows(blocks), ranks, ranks.length);
    const tagged = new RowsBuilder();
    for (const { group, counts } of blocks) {
      for (const end = tagged.rows + counts.length; tagged.rows < end; tagged.endRow()) {
        tagged.pushRange(sets.items, sets.offsets[tagged.rows], sets.offsets[tagged.rows + 1]);
        if (tags > 0) tagged.push(ranks.length + group);
      }
    }
    return { sums: sumValues(baskets, tagged.take(), ranks.length + tags) };
  });
}

/** Pass one has counted the single items. */
export function* addUp(parts: Iterable<Part>, { ranks, itemCounts }: Ranking): Generator<GroupItemsets> {
  const all: Part = {};
  for (const { blocks, counts, sums } of parts) {
    all.blocks ??= blocks;
    if (counts) all.counts = addVectors(all.counts ?? new Uint32Array(counts.length), counts);
    if (sums) all.sums = addVectors(all.sums ?? new Float64Array(sums.length), sums);
  }
  const values = all.sums && valuesOfSums(all.sums);
  let first = 0;
  for (const block of all.blocks ?? []) {
    const { offsets, items, counts } = block;
    const end = first + counts.length;
    const rests = all.counts?.slice(first, end).map((total, row) => {
      const isSingle = offsets[row + 1] - offsets[row] === 1;
      return (isSingle ? itemCounts[ranks[items[offsets[row]]]] : total) - counts[row];
    });
    yield { ...block, ...(rests && { rests }), ...(values && { values: values.slice(first, end) }) };
    first = end;
  }
}

export const bytesToHold = (block: GroupItemsets): number => heldBytes(rowCount(block), block.items.length);
export const toTask = (block: GroupItemsets, tasks: number): [number, GroupItemsets] => [block.group % tasks, block];
export const inOrderOfGroups = (blocks: Iterable<GroupItemsets>): GroupItemsets[] =>
  [...blocks].sort((a, b) => a.group - b.group);

/** Has the itemsets of each group come together again. */
export async function regrouped(itemsets: Dataset<GroupItemsets>, groups: number): Promise<Dataset<GroupItemsets>> {
  const { workers, resources } = itemsets.context;
  if (groups <= 1) return itemsets.coalesce(1);
  const wanted = Math.max(2 * workers, Math.ceil((await itemsets.map(bytesToHold).sum()) / resources.taskMemory));
  const tasks = Math.min(groups, wanted, MAX_PARTITIONS);
  return itemsets.map(toTask, tasks).partitionBy(tasks, Number).values().mapPartitions(inOrderOfGroups);
}
