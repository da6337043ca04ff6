// Picks the patterns that are wanted from all that a search finds, and makes rules of them.

import { currentTask } from '../../src/engine/index.js';
import { approximately, ceilShare, type Fraction } from '../../src/model/fraction.js';
import { filterItemsets, type Itemsets } from '../../src/model/results/itemsets.js';
import { tooManyResults } from '../../src/model/results/result-limits.js';
import { itemOfWord, lastEventOf, type Patterns } from '../../src/model/results/sequences.js';
import { type Items, rowAt, rowCount } from '../../src/model/rows.js';
import type { Cutoff, SequenceGoal } from '../../src/wasm/sequences/search.js';

export interface RuleSelection {
  confidence: Fraction;
  /** By item, 1 if it may be on that side. */
  left: Int32Array;
  right: Int32Array;
  /** The frequent patterns of one event with several items. */
  events: Itemsets[];
}

export interface Selection {
  itemCounts: Uint32Array;
  minSize: number;
  required: number[];
  rules?: RuleSelection;
  /** Only so many are wanted, by their count and then their size. */
  top?: number;
  /** The most patterns that a task may go through. */
  limit: number;
}

export const cutoffOf = ({ minCount, maxSize }: SequenceGoal): Cutoff => ({ minCount, maxSizeOfLeast: maxSize });

const eventCounts = new WeakMap<Itemsets[], Map<string, number>>();

function countOfEvent(words: Items, { itemCounts, rules }: Selection): number {
  if (words.length === 1) return itemCounts[itemOfWord(words[0])];
  const { events } = rules as RuleSelection;
  if (!eventCounts.has(events)) {
    const counted = events.flatMap((block) =>
      Array.from(block.counts, (count, row) => [rowAt(block, row).join(), count] as const),
    );
    eventCounts.set(events, new Map(counted));
  }
  return eventCounts.get(events)?.get(words.join()) as number;
}

function areAmong(words: Items, start: number, end: number, allowed: Int32Array): boolean {
  for (let at = start; at < end; at++) if (!allowed[itemOfWord(words[at])]) return false;
  return true;
}

/** `countsBySize` has those of the last pattern's prefixes. A pattern's antecedent is one of its own. */
function rulesAmong(found: Patterns, isWanted: (row: number) => boolean, selection: Selection, countsBySize: number[]) {
  const { offsets, items: words, counts } = found;
  const { confidence, left, right } = selection.rules as RuleSelection;
  const least = approximately(confidence);
  // Rounding keeps the order of two numbers, unless it makes them equal.
  const isConfident = (count: number, of: number): boolean =>
    count / of === least ? count >= ceilShare(confidence, of) : count / of > least;
  const [antecedents, consequents]: number[][] = [[], []];
  const rules = filterItemsets(found, counts, (row) => {
    const [start, cut, end] = [offsets[row], lastEventOf(found, row), offsets[row + 1]];
    countsBySize[end - start] = counts[row];
    // Another task may have had the first item.
    countsBySize[1] = selection.itemCounts[itemOfWord(words[start])];
    if (cut === start || !areAmong(words, cut, end, right) || !areAmong(words, start, cut, left)) return false;
    if (!isConfident(counts[row], countsBySize[cut - start]) || !isWanted(row)) return false;
    antecedents.push(countsBySize[cut - start]);
    consequents.push(countOfEvent(words.subarray(cut, end), selection));
    return true;
  });
  const sides = { antecedentCounts: Uint32Array.from(antecedents), consequentCounts: Uint32Array.from(consequents) };
  return { ...rules, sides };
}

/** Raises the cutoff to the last of the `top` rows, and returns those as their counts and sizes. */
function raise(cutoff: Cutoff, best: [number, number][], { offsets, counts }: Patterns, top: number) {
  const all = best.concat(Array.from(counts, (count, row) => [count, offsets[row + 1] - offsets[row]]));
  if (all.length < 2 * top) return all;
  all.sort((a, b) => b[0] - a[0] || a[1] - b[1]).length = top;
  [cutoff.minCount, cutoff.maxSizeOfLeast] = all[top - 1];
  return all;
}

/** Each pattern must come after its prefixes. Its blocks are lent if those are. */
export function* selectPatterns(
  blocks: Iterable<Patterns>,
  selection: Selection,
  cutoff?: Cutoff,
): Generator<Patterns> {
  const { minSize, required, rules, top, limit } = selection;
  const countsBySize: number[] = [];
  let [seen, best] = [0, [] as [count: number, size: number][]];
  for (const found of blocks) {
    currentTask().throwIfStopped();
    seen += rowCount(found);
    if (seen > limit) throw tooManyResults(limit);
    const isWanted = (row: number): boolean =>
      found.offsets[row + 1] - found.offsets[row] >= minSize &&
      required.every((item) => rowAt(found, row).some((word) => itemOfWord(word) === item));
    let picked = found;
    if (rules) picked = rulesAmong(found, isWanted, selection, countsBySize);
    else if (minSize > 1 || required.length > 0) picked = filterItemsets(found, found.counts, isWanted);
    if (top !== undefined && cutoff) best = raise(cutoff, best, picked, top);
    if (rowCount(picked) > 0) yield picked;
  }
}
