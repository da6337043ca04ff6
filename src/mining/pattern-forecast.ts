// How many patterns some sequences have, from a few paths down the tree of the search (Knuth, 1975). A branch that is
// followed with the chance p stands for 1/p of its kind.

import { sumOf } from '../model/arrays.js';
import { seededRandom } from '../model/random.js';
import { binomials } from '../model/results/itemsets.js';
import type { Sequences } from '../model/results/sequences.js';
import { rowCount } from '../model/rows.js';
import { Kernel } from '../wasm/kernel.js';
import { extensionsOf, loadSequences, type SequenceGoal } from '../wasm/sequences/search.js';

export interface PatternForecast {
  rows: number;
  /** There are at least so many. */
  certain: number;
  /** The lowest threshold that was tried and gives no more than is handy. */
  handy?: { minCount: number; rows: number };
}

type Effort = Record<'paths' | 'large' | 'handy', number>;

/** Below this count in one partition, chance makes patterns that the whole does not have. */
const LEAST_SAMPLED_COUNT = 10;
const DEEPEST_PATH = 300;
const THRESHOLD_STEP = 1.3;

/** Most patterns lie below the few branches with the most events left, but which those are is only a guess. */
function chancesOf(eventsLeft: number[]): number[] {
  const steep = eventsLeft.map((events) => events ** 6);
  const [total, steepTotal] = [sumOf(eventsLeft), sumOf(steep)];
  return eventsLeft.map((events, index) => (events / total + steep[index] / steepTotal) / 2);
}

function follow(kernel: Kernel, projector: number, firstItems: number[], goal: SequenceGoal, paths: number) {
  const { call } = kernel;
  const { minCount, maxSize } = goal;
  const random = seededRandom(minCount);
  const path: number[] = [];
  let [rows, mostItems] = [0, 0];

  function visit(branches: number[], ownPaths: number, weight: number): void {
    rows += weight * branches.length;
    if (path.length + 1 >= Math.min(maxSize, DEEPEST_PATH)) return;
    const open = branches.filter((branch) => call.canGrow(projector, branch, minCount));
    let untilNext = random();
    for (const [index, chance] of chancesOf(open.map((branch) => call.eventsLeft(projector, branch))).entries()) {
      const share = ownPaths * chance;
      untilNext -= Math.min(1, share);
      if (untilNext > 0) continue;
      untilNext += 1;
      const mark = call.arenaMark();
      path.push(call.keyOfBranch(open[index]) >> 1);
      mostItems = Math.max(mostItems, new Set(path).size);
      visit(extensionsOf(kernel, projector, open[index], minCount), Math.max(1, share), weight / Math.min(1, share));
      path.pop();
      call.releaseArena(mark);
    }
  }
  visit(
    firstItems.filter((branch) => call.countOfBranch(branch) >= minCount),
    paths,
    1,
  );
  // Any choice of a frequent pattern's items is frequent too, unless leaving one out can make a gap too long.
  const certain = goal.hasMaxGap ? 0 : sumOf(binomials(mostItems, maxSize)) - 1;
  return { rows: Math.max(rows, certain), certain };
}

/** If there seem to be more than `large`, it also looks for a threshold that gives at most `handy`. */
export function forecastPatterns(
  { paths, large, handy }: Effort,
  sequences: readonly Sequences[],
  goal: SequenceGoal,
): PatternForecast {
  using kernel = Kernel.acquire(sequences, 'much');
  const { projector, firstItems } = loadSequences(kernel, sequences, goal);
  const at = (minCount: number) => follow(kernel, projector, firstItems, { ...goal, minCount }, paths);
  const own = at(goal.minCount);
  for (let minCount = goal.minCount; own.rows > large; ) {
    minCount = Math.ceil(minCount * THRESHOLD_STEP);
    const { rows } = at(minCount);
    if (rows <= handy) return { ...own, handy: { minCount, rows } };
  }
  return own;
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
