// Whether a task can hold all sequences, and how tasks share the prefixes or the sequences.

import type { Context, Dataset } from '../engine/index.js';
import { indexes } from '../model/arrays.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import type { Sequences } from '../model/results/sequences.js';
import type { Prefixes } from '../wasm/mine/search/search.js';
import { type SequenceGoal, sequenceBytes } from '../wasm/sequences/search.js';
import { driverBytes } from './driver-itemsets.js';
import { kernelMemory } from './problem.js';

export interface SequenceProblem {
  context: Context;
  goal: SequenceGoal;
  /** Those that have a frequent item, less the other items. */
  sequences: Dataset<Sequences>;
  rows: number;
  items: number;
  events: number;
  /** The most patterns that are worth finding. */
  limit: number;
}

/** A partition of so many items stays in the processor's cache, and one with such a count has few patterns by chance. */
const HANDY_PARTITION = { items: 500_000, count: 100 };

/** 1 if a task can hold all sequences. Otherwise a partition leaves room for the blocks that it comes in. */
export function sequencePartitions({ context, goal, items, events }: SequenceProblem): number {
  const timesMemory = sequenceBytes(items, events, goal.hasLimits) / kernelMemory(context);
  if (timesMemory <= 1) return 1;
  const handy = Math.min(items / HANDY_PARTITION.items, goal.minCount / HANDY_PARTITION.count);
  return Math.min(MAX_PARTITIONS, Math.ceil(Math.max(1.5 * timesMemory, handy)));
}

const TASKS_PER_WORKER = 8;
/** A worker takes the first steps of all items in so many entries within some 20 ms. */
const REPEATED_ITEMS = 400_000;

/** First items are dealt to tasks in turn. A few may have most patterns, so their branches are shared out as well. */
export function sharePrefixes({ context: { workers }, goal, items }: SequenceProblem): Prefixes[] {
  const tasks = TASKS_PER_WORKER * workers;
  // Each share repeats every item's first step.
  const wanted = Math.max(tasks / Math.max(1, goal.itemCount), items < REPEATED_ITEMS ? workers : workers / 2);
  const shares = workers === 1 ? 1 : Math.min(tasks, Math.ceil(wanted));
  const step = Math.max(1, Math.floor(tasks / shares));
  return indexes(step * shares).map((task) => ({
    first: Math.floor(task / shares),
    step,
    share: task % shares,
    shares,
  }));
}

/** How many words the candidates of one partition, or of one counting stage, may have. */
export const candidateWords = (context: Context): number =>
  Math.min(driverBytes(context), context.resources.taskMemory) / 8;
