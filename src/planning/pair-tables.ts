// The sizes of the tables in which pairs are counted or hashed, and what is said of how well the latter prune.

import type { Context, Counters } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { option } from '../model/options/spelling.js';
import type { Itemsets } from '../model/results/itemsets.js';
import { rowCount } from '../model/rows.js';
import { formatCount, formatPercent } from '../model/text.js';
import { bucketsFor, type PairFilter } from '../wasm/mine/pair-buckets.js';
import { pairsAmong, pairsIn, sliceTriangle, type TriangleSlice } from '../wasm/mine/triangle.js';
import type { PairTableSizer } from './first-pass.js';
import { kernelMemory, type Problem } from './problem.js';

/** Above this share of frequent buckets, a bitmap prunes too little to be of use. */
const SATURATED = 0.5;

/** Every partition sends its tables to the driver. */
const MOST_TABLE_TRAFFIC = 512 << 20;

/** A larger triangle is mostly zeros, and costs more to clear and to add up than the baskets do to count. */
const MOST_PAIRS_PER_OCCURRENCE = 4;
/** A reducer adds up this many counts, within the processor's cache. */
const PAIRS_PER_REDUCER = 1 << 19;

/** Each task needs a byte for every pair that it counts. */
const pairsPerPass = (context: Context): number => Math.min(1 << 27, kernelMemory(context) / 4);

/** The passes that the triangle of all pairs takes, each with a slice for every reducer. */
export function trianglePasses({ context, itemCounts }: Problem): { pairs: number; slices: TriangleSlice[] }[] {
  const perReducer = Math.min(PAIRS_PER_REDUCER, context.resources.taskMemory / 16);
  const passes = sliceTriangle({ from: 1, to: itemCounts.length }, pairsPerPass(context));
  return passes.map((pass) => ({ pairs: pairsIn(pass), slices: sliceTriangle(pass, perReducer) }));
}

/** Whether that is one pass, and worth its size. */
export const canPairAll = ({ context, itemCounts, occurrences }: Problem): boolean =>
  pairsAmong(itemCounts.length) <= Math.min(pairsPerPass(context), MOST_PAIRS_PER_OCCURRENCE * occurrences);

/** Tables in which the mean count stays well under the threshold, as far as the memory allows. Several are each half the size. */
export function sizeTables(context: Context, tables: number, buckets: number | undefined): PairTableSizer {
  return (pairs, minCount, partitions) => {
    const fitting =
      Math.min(context.resources.taskMemory / 6, MOST_TABLE_TRAFFIC / Math.min(partitions, 32)) / 4 / tables;
    return {
      tables,
      buckets: buckets ?? Math.floor(Math.min(bucketsFor(pairs, minCount) / Math.min(2, tables), fitting)),
    };
  };
}

/** Notes how full the tables of pass one are. */
export function noteFirstTables(problem: Problem, bitmaps: Uint32Array[]): void {
  const { tables, pairs, stage } = problem.firstPass;
  const mean = formatCount(pairs / tables[0].length);
  problem.context.note(`${formatCount(pairs)} pairs hashed, a mean of ${mean} to a bucket.`, stage);
  for (const [index, table] of tables.entries()) noteTable(problem, table, bitmaps[index], index + 1, stage);
}

function countBits(bitmap: Uint32Array): number {
  let count = 0;
  for (let word = 0; word < bitmap.length; word++)
    for (let bits = bitmap[word] | 0; bits !== 0; bits &= bits - 1) count++;
  return count;
}

/** Notes how much use a table will be, and warns if it is next to none. */
export function noteTable(
  { context, minCount, warn }: Problem,
  table: Uint32Array,
  bitmap: Uint32Array,
  number: number,
  stage?: string,
): void {
  const frequent = countBits(bitmap);
  const share = formatPercent(frequent / table.length);
  context.note(
    `Table ${number}: ${formatCount(frequent)} of ${formatCount(table.length)} buckets are frequent (${share}).`,
    stage,
  );
  if (frequent / table.length <= SATURATED) return;
  const message = `Table ${number} is saturated: ${share} of its buckets are frequent. It needs about ${option('buckets', bucketsFor(sumOf(table), minCount))}.`;
  context.note(message, stage);
  warn(message);
}

export const PASS_TWO = 'count pairs';

/** `counters` has the candidates, and the occurrences of pairs that `bitmap 1` and each later one stopped. */
export function notePassTwo(
  { context }: Problem,
  { bitmaps }: PairFilter,
  counters: Counters,
  frequent: Itemsets,
): void {
  for (const bitmap of bitmaps.map((_, index) => `bitmap ${index + 1}`)) {
    context.note(`${formatCount(counters.get(bitmap))} occurrences of pairs pruned by ${bitmap}.`, PASS_TWO);
  }
  const candidates = formatCount(counters.get('candidates'));
  context.note(`${candidates} candidates in sparse tables, ${formatCount(rowCount(frequent))} frequent.`);
}
