// How many patterns some sequences have: about, and at least.

import { sumOf } from '../model/arrays.js';
import { seededRandom } from '../model/random.js';
import { tooManyResults } from '../model/results/result-limits.js';
import { itemOfWord, type Patterns, type Sequences } from '../model/results/sequences.js';
import { rowAt, rowCount } from '../model/rows.js';
import { Kernel } from '../wasm/kernel.js';
import { extensionsOf, loadSequences, type SequenceGoal } from '../wasm/sequences/search.js';

export interface PatternForecast {
  rows: number;
  /** There are at least so many. */
  certain: number;
  /** The lowest threshold that was tried and gives no more than is handy. */
  handy?: { minCount: number; rows: number };
}

type Effort = Record<'limit' | 'large' | 'handy', number>;

/** Below this count in one partition, chance makes patterns that the whole does not have. */
const LEAST_SAMPLED_COUNT = 10;
/** A path may go through all words, so there are fewer of them in large input. */
const PATHS = { least: 8, most: 48, words: 20_000_000 };
/** An estimate from the fewest paths is seldom too low by this factor. */
const SURELY_SMALL = 5;
const DEEPEST_PATH = 300;
const THRESHOLD_STEP = 1.3;

/** Counting goes through so many entries at least, and then one branch for so many patterns that there seem to be. */
const COUNTING = { leastEntries: 200_000, patternsPerBranch: 600, mostBranches: 600_000 };

/** The tree of one search. */
interface Tree {
  kernel: Kernel;
  projector: number;
  firstItems: number[];
  minCount: number;
  maxSize: number;
}

const growing = ({ kernel, projector, minCount }: Tree, branches: number[]): number[] =>
  branches.filter((branch) => kernel.call.canGrow(projector, branch, minCount));

/** Most patterns lie below the few branches with the most events left, but which those are is only a guess. */
function chancesOf({ kernel: { call }, projector, minCount }: Tree, branches: number[]): number[] {
  const left = branches.map((branch) => call.eventsLeft(projector, branch));
  const deep = branches.map((branch) => (1 + call.depthLeft(projector, branch, minCount)) ** 12);
  const guesses = [left, left.map((events) => events ** 4), deep];
  const totals = guesses.map(sumOf);
  return left.map((_, at) => sumOf(guesses.map((guess, which) => guess[at] / totals[which])) / guesses.length);
}

/** From a few paths down the tree (Knuth, 1975). A branch that is followed with the chance p stands for 1/p of its kind. */
function estimate(tree: Tree, paths: number): number {
  const { kernel, projector, firstItems, minCount, maxSize } = tree;
  const random = seededRandom(minCount);
  function below(branches: number[], size: number, ownPaths: number): number {
    const open = size < Math.min(maxSize, DEEPEST_PATH) ? growing(tree, branches) : [];
    let [rows, untilNext] = [branches.length, random()];
    for (const [index, chance] of chancesOf(tree, open).entries()) {
      const share = ownPaths * chance;
      untilNext -= Math.min(1, share);
      if (untilNext > 0) continue;
      untilNext += 1;
      const mark = kernel.call.arenaMark();
      rows +=
        below(extensionsOf(kernel, projector, open[index], minCount), size + 1, Math.max(1, share)) /
        Math.min(1, share);
      kernel.call.releaseArena(mark);
    }
    return rows;
  }
  return below(
    firstItems.filter((branch) => kernel.call.countOfBranch(branch) >= minCount),
    1,
    paths,
  );
}

/**
 * Counts a part of the tree, the deepest branches first. Where a few long sequences make billions of patterns, most
 * branches have the matches of an earlier one, and its count stands for theirs.
 */
function countSome(tree: Tree, expected: number, limit: number): number {
  const { kernel, projector, firstItems, minCount, maxSize } = tree;
  const { call } = kernel;
  const known = new Map<number, number>();
  let [total, entries] = [0, 0];
  const isDone = (): boolean =>
    total > limit ||
    (entries > COUNTING.leastEntries &&
      known.size > Math.min(COUNTING.mostBranches, Math.max(expected, total) / COUNTING.patternsPerBranch));

  function visit(branches: number[], size: number): void {
    total += branches.length;
    if (size >= Math.min(maxSize, DEEPEST_PATH)) return;
    const open = growing(tree, branches).map((branch) => [branch, call.depthLeft(projector, branch, minCount)]);
    for (const [branch] of open.sort((a, b) => b[1] - a[1])) {
      if (isDone()) return;
      const hash = call.hashOfMatches(branch, maxSize < DEEPEST_PATH ? size : 0);
      const before = total;
      total += known.get(hash) ?? 0;
      if (known.has(hash)) continue;
      const mark = call.arenaMark();
      const extensions = extensionsOf(kernel, projector, branch, minCount);
      entries += call.entriesVisited(projector);
      visit(extensions, size + 1);
      call.releaseArena(mark);
      known.set(hash, total - before);
    }
  }
  visit(firstItems, 1);
  return total;
}

/** If there seem to be more than `large`, it also looks for a threshold that gives at most `handy`. */
export function forecastPatterns(
  { limit, large, handy }: Effort,
  sequences: readonly Sequences[],
  goal: SequenceGoal,
): PatternForecast {
  using kernel = Kernel.acquire(sequences, 'much');
  const tree = { kernel, ...loadSequences(kernel, sequences, goal), ...goal };
  const words = sumOf(sequences.map(({ items }) => items.length));
  const paths = Math.max(PATHS.least, Math.min(PATHS.most, PATHS.words / words));
  const glimpse = estimate(tree, PATHS.least);
  if (glimpse < large / SURELY_SMALL) return { rows: glimpse, certain: 0 };
  const estimated = estimate(tree, paths);
  const certain = countSome(tree, estimated, limit);
  const own = { rows: Math.max(estimated, certain), certain };
  for (let minCount = goal.minCount; own.rows > large; ) {
    minCount = Math.ceil(minCount * THRESHOLD_STEP);
    const rows = estimate({ ...tree, minCount }, paths);
    if (rows <= handy) return { ...own, handy: { minCount, rows } };
  }
  return own;
}

/** Refuses once a pattern shows that there are too many: without a greatest gap, any choice of its items is frequent too. */
export function* refusingLongPatterns(blocks: Iterable<Patterns>, { hasMaxGap }: SequenceGoal, limit: number) {
  const mostItems = hasMaxGap ? Number.POSITIVE_INFINITY : Math.log2(limit + 1);
  for (const patterns of blocks) {
    const { offsets } = patterns;
    for (let row = 0; row < offsets.length - 1; row++) {
      if (offsets[row + 1] - offsets[row] <= mostItems) continue;
      if (new Set(rowAt(patterns, row).map(itemOfWord)).size > mostItems) throw tooManyResults(limit);
    }
    yield patterns;
  }
}

/** What is frequent in a part at the whole's own threshold is certain. At a threshold in proportion it is only likely. */
export function forecastOfPart(blocks: Iterable<Sequences>, goal: SequenceGoal, allRows: number, effort: Effort) {
  const sequences = [...blocks];
  const share = sumOf(sequences.map(rowCount)) / allRows;
  const minCount = Math.max(Math.ceil(share * goal.minCount), Math.min(goal.minCount, LEAST_SAMPLED_COUNT));
  const { rows, certain, handy } = forecastPatterns(effort, sequences, { ...goal, minCount });
  return [
    {
      rows,
      certain: minCount === goal.minCount ? certain : 0,
      handy: handy && { ...handy, minCount: Math.ceil(handy.minCount / share) },
      isLowerBound: minCount > Math.ceil(share * goal.minCount),
    },
  ];
}
