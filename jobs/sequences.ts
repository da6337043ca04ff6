// Sequential patterns. If a worker can hold all sequences, tasks divide the prefixes and search by PrefixSpan (Pei et
// al.). Otherwise the counts are added up over partitions of the sequences: in SON's two rounds, or where a partition
// has too many patterns of its own, a size at a time as in GSP (Srikant and Agrawal).

import { type Broadcast, currentTask, type Dataset } from '../src/engine/index.js';
import { refusingLongPatterns } from '../src/mining/pattern-forecast.js';
import { candidatesAfter } from '../src/mining/pattern-levels.js';
import { routeCandidates } from '../src/mining/routing.js';
import { sumOf } from '../src/model/arrays.js';
import { ceilShare, ratio } from '../src/model/fraction.js';
import { addVectors, keepFrequent } from '../src/model/results/itemsets.js';
import type { Patterns, Sequences } from '../src/model/results/sequences.js';
import { joinBlocks, type Rows, rowCount } from '../src/model/rows.js';
import { DriverItemsets } from '../src/planning/driver-itemsets.js';
import { candidateWords, type SequenceProblem, sharePrefixes } from '../src/planning/sequence-plan.js';
import { collectUnlessCrowded, crowded, isCrowded, ROUND_ONE } from '../src/planning/son-partitions.js';
import { distinctRows } from '../src/wasm/common/row-order.js';
import type { Prefixes } from '../src/wasm/mine/search/search.js';
import { countPatterns, type SequenceForm, type SequenceGoal, searchSequences } from '../src/wasm/sequences/search.js';
import { cutoffOf, type Selection, selectPatterns } from './analyses/select-patterns.js';
import { distinct } from './son.js';

// All sequences in every worker.

export function searchPart(prefixes: Prefixes, sequences: Sequences[], goal: SequenceGoal, selection: Selection) {
  const cutoff = cutoffOf(goal);
  const found = searchSequences(sequences, goal, prefixes, cutoff);
  const { top, limit } = selection;
  return selectPatterns(top ? found : refusingLongPatterns(found, goal, limit), selection, cutoff);
}

/** It stops once it has passed the limit. */
export function countPart(prefixes: Prefixes, sequences: Sequences[], goal: SequenceGoal, limit: number): number {
  let count = 0;
  for (const patterns of refusingLongPatterns(searchSequences(sequences, goal, prefixes), goal, limit)) {
    currentTask().throwIfStopped();
    count += rowCount(patterns);
    if (count > limit) break;
  }
  return count;
}

/** Its blocks are lent. */
export function prefixSpan(
  problem: SequenceProblem,
  sequences: Broadcast<Sequences[]>,
  selection: Broadcast<Selection>,
): Dataset<Patterns> {
  const parts = sharePrefixes(problem);
  return problem.context
    .parallelize(parts, parts.length)
    .flatMap(searchPart, sequences, problem.goal, selection)
    .named('search');
}

// A partition of the sequences in each task.

export interface Summed {
  frequent: Patterns[];
  plan: string;
  candidates: number;
}

export async function sumOverPartitions(problem: SequenceProblem, partitions: Dataset<Sequences>): Promise<Summed> {
  try {
    return await twoRounds(problem, partitions);
  } catch (error) {
    if (!isCrowded(error)) throw error;
    problem.context.note((error as Error).message, ROUND_ONE);
    return levelByLevel(problem, partitions);
  }
}

/** A frequent pattern is frequent, in proportion, in at least one partition. */
export async function twoRounds(problem: SequenceProblem, partitions: Dataset<Sequences>): Promise<Summed> {
  const { context, goal, rows } = problem;
  const reducers = Math.min(partitions.partitions, 8 * context.workers);
  const union = partitions
    .mapPartitions(searchLocally, goal, rows, candidateWords(context))
    .mapPartitions(routeCandidates, reducers)
    .named(ROUND_ONE)
    .partitionBy(reducers, Number)
    .values()
    .mapPartitions(distinct)
    .named('round one: merge candidates');
  const candidates = await collectUnlessCrowded(union);
  const found = new DriverItemsets(context, problem.limit);
  for (const batch of joinBlocks(candidates, candidateWords(context)))
    found.add(await frequentAmong(distinctRows([batch]), partitions, goal, 'round two: count candidates'));
  return {
    frequent: found.blocks,
    plan: 'son with prefixspan in each partition',
    candidates: sumOf(candidates.map(rowCount)),
  };
}

/** A partition with n of the N sequences is searched at ⌈minCount × n / N⌉. */
export function* searchLocally(blocks: Iterable<Sequences>, goal: SequenceGoal, allRows: number, mostWords: number) {
  const sequences = [...blocks];
  const rows = sumOf(sequences.map(rowCount));
  if (rows === 0) return;
  const minCount = ceilShare(ratio(rows, allRows), goal.minCount);
  let words = 0;
  for (const { offsets, items } of searchSequences(sequences, { ...goal, minCount })) {
    currentTask().throwIfStopped();
    words += items.length;
    if (words > mostWords) throw crowded('A partition has too many patterns');
    yield { offsets: offsets.slice(), items: items.slice() };
  }
}

/** A pattern is a candidate if it is frequent without its first item, and without its last. No limit on time alters that. */
export async function levelByLevel(problem: SequenceProblem, partitions: Dataset<Sequences>): Promise<Summed> {
  const { context, goal } = problem;
  const found = new DriverItemsets(context, problem.limit);
  let [level, candidates] = [[] as Patterns[], 0];
  for (let size = 1; size <= goal.maxSize && (size === 1 || level.length > 0); size++) {
    const shorter = level;
    level = [];
    for (const batch of candidatesAfter(shorter, goal.itemCount, candidateWords(context))) {
      candidates += rowCount(batch);
      const frequent = await frequentAmong(distinctRows([batch]), partitions, goal, `count patterns of size ${size}`);
      if (rowCount(frequent) > 0) level.push(found.add(frequent));
    }
  }
  return { frequent: found.blocks, plan: 'gsp, a size at a time', candidates };
}

export function countLocally(blocks: Iterable<Sequences>, form: SequenceForm, candidates: Rows): Uint32Array[] {
  const task = currentTask();
  return [countPatterns([...blocks], form, candidates, () => task.throwIfStopped())];
}

async function frequentAmong(sorted: Rows, partitions: Dataset<Sequences>, goal: SequenceGoal, stage: string) {
  const candidates = await partitions.context.broadcast(sorted);
  const counts = await partitions.mapPartitions(countLocally, goal, candidates).named(stage).reduce(addVectors);
  return keepFrequent(sorted, counts, goal.minCount);
}
