// Whether a table of all itemsets fits in a task, and how tasks share the search for rules.

import type { Context, Dataset } from '../engine/index.js';
import { type Itemsets, itemsetBytes } from '../model/results/itemsets.js';
import { rowCount } from '../model/rows.js';
import { plural } from '../model/text.js';
import { LONGEST_RULE } from '../wasm/kernels.generated.js';
import { BYTES_PER_COUNT } from '../wasm/rules/subset-counts.js';
import { driverBytes } from './driver-itemsets.js';
import { kernelMemory } from './problem.js';

/** How many tasks take turns at the itemsets, or else the most counts that a batch of them may need. */
export type RulePlan = { turns: number } | { entries: number };

/** An itemset that is too long for a rule has more subsets than this. */
export const MOST_ITEMSETS = 2 ** LONGEST_RULE;

/** For `--top`, which may make many attempts. These stay within memory. */
export const itemsetsWorthTrying = (context: Context): number => Math.floor(driverBytes(context) / 32);

const ITEMSETS_PER_TASK = 5000;
const TASKS_PER_WORKER = 6;
/** Besides its count, a batch holds an itemset of some ten items, a few times over on its way to the task. */
const BYTES_PER_BATCHED = BYTES_PER_COUNT + 100;

export const sizeOfBlock = (itemsets: Itemsets): [rows: number, bytes: number] => [
  rowCount(itemsets),
  itemsetBytes(itemsets),
];

export async function planRules(itemsets: Dataset<Itemsets>): Promise<RulePlan> {
  const { context } = itemsets;
  let [rows, bytes] = [0, 0];
  for (const [moreRows, moreBytes] of await itemsets.map(sizeOfBlock).named('list itemsets').collect())
    [rows, bytes] = [rows + moreRows, bytes + moreBytes];
  context.note(`${plural(rows, 'frequent itemset')}.`);
  const memory = kernelMemory(context);
  if (rows * BYTES_PER_COUNT + bytes > 0.8 * memory) return { entries: Math.floor(memory / BYTES_PER_BATCHED) };
  return { turns: Math.max(1, Math.min(TASKS_PER_WORKER * context.workers, Math.ceil(rows / ITEMSETS_PER_TASK))) };
}

/** Neighbours look up the same counts, so a run is as long as still leaves each task a fair mix of them. */
export const rowsPerRun = (rows: number, turns: number): number => Math.min(4096, Math.ceil(rows / turns / 24));
