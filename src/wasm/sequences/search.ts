// Searches sequences for patterns, and counts given ones, through projection.kernel.ts and search.kernel.ts.

import { indexes, sumOf } from '../../model/arrays.js';
import { itemOfWord, type Patterns, type Sequences } from '../../model/results/sequences.js';
import { BLOCK_ITEMS, type Rows, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';
import { ALL_PREFIXES, type Prefixes } from '../mine/search/search.js';

/** What all blocks of some sequences have in common. */
export interface SequenceForm {
  itemCount: number;
  hasLimits: boolean;
  hasMaxGap: boolean;
  hasMaxSpan: boolean;
  /** Whether only some patterns are wanted, so that the rows' first words matter. */
  hasHopeless: boolean;
}

export interface SequenceGoal extends SequenceForm {
  minCount: number;
  maxSize: number;
}

/** A pattern with just `minCount` is wanted only up to a size. */
export interface Cutoff {
  minCount: number;
  maxSizeOfLeast: number;
}

/** The memory that a search takes: its entries and events, their matches, and some more for the deeper levels. */
export const sequenceBytes = (items: number, events: number, hasLimits: boolean): number =>
  32 * items + (hasLimits ? 16 * events : 0);

const ROWS_AT_ONCE = 2048;
const NEVER_FREQUENT = 2 ** 31 - 1;

function newProjector(kernel: Kernel, sequences: readonly Sequences[], form: SequenceForm): number {
  const { call } = kernel;
  const sizes = [sumOf(sequences.map(({ items }) => items.length)), sumOf(sequences.map(rowCount))] as const;
  const { itemCount, hasLimits, hasMaxGap, hasMaxSpan, hasHopeless } = form;
  const projector = call.newSequenceProjector(itemCount, ...sizes, hasLimits, hasMaxGap, hasMaxSpan, hasHopeless);
  kernel.forEachBlock(sequences, ([offsets, words, rows]) => {
    for (let row = 0; row < rows; row += ROWS_AT_ONCE)
      call.addSequences(projector, offsets + 4 * row, words, Math.min(ROWS_AT_ONCE, rows - row));
  });
  return projector;
}

/** The frequent extensions of a branch, with their matches. */
export function extensionsOf({ call }: Kernel, projector: number, branch: number, minCount: number): number[] {
  call.countExtensions(projector, branch, minCount);
  const branches = call.newBranches(projector);
  call.deliverMatches(projector, branch, branches, true);
  return indexes(call.branchesFound(projector)).map((index) => call.branchAt(branches, index));
}

/** The sequences with their frequent items. A kernel that was acquired for the same array and goal has them already. */
export function loadSequences(kernel: Kernel, sequences: readonly Sequences[], goal: SequenceGoal) {
  const address = kernel.keep(sequences, () => {
    const projector = newProjector(kernel, sequences, goal);
    const branches = extensionsOf(kernel, projector, kernel.call.rootOf(projector), goal.minCount);
    return kernel.put(Uint32Array.from([projector, branches.length].concat(branches)));
  });
  const [projector, count] = kernel.uints(address, 2);
  return { projector, firstItems: Array.from(kernel.uints(address + 8, count)) };
}

/** Each pattern comes after its prefixes, and each block is only lent. A change to `cutoff` holds from the next. */
export function* searchSequences(
  sequences: readonly Sequences[],
  goal: SequenceGoal,
  prefixes: Prefixes = ALL_PREFIXES,
  cutoff: Cutoff = { minCount: goal.minCount, maxSizeOfLeast: goal.maxSize },
): Generator<Patterns> {
  using kernel = Kernel.acquire(sequences, 'much');
  const { call } = kernel;
  const { projector, firstItems } = loadSequences(kernel, sequences, goal);
  // Only the parts of one search come back for the same sequences.
  if (prefixes === ALL_PREFIXES) kernel.kept = undefined;
  const room = 4 * (BLOCK_ITEMS + call.longestSequence(projector) + 8);
  const [offsets, words, counts] = [call.reserve(room), call.reserve(room), call.reserve(room)];
  const roots = [firstItems[0] ?? 0, firstItems.length] as const;
  const search = call.newSequenceSearch(projector, ...roots, goal.maxSize, offsets, words, counts, BLOCK_ITEMS);
  call.setSequencePart(search, prefixes.first, prefixes.step, prefixes.share, prefixes.shares);
  for (let goesOn = true; goesOn; ) {
    call.setSequenceCutoff(search, cutoff.minCount, cutoff.maxSizeOfLeast);
    goesOn = call.searchSequences(search) === 1;
    const rows = call.patternsFound(search);
    const ends = kernel.uints(offsets, rows + 1);
    yield { offsets: ends, items: kernel.uints(words, ends[rows]), counts: kernel.uints(counts, rows) };
  }
}

/**
 * The count of each of the sorted `patterns`. It is the same search, but it follows their prefixes and not the frequent
 * extensions. `onStep` is called now and then.
 */
export function countPatterns(sequences: readonly Sequences[], form: SequenceForm, patterns: Rows, onStep: () => void) {
  using kernel = Kernel.acquire(undefined, 'much');
  const { call } = kernel;
  const projector = newProjector(kernel, sequences, form);
  const { offsets, items: words } = patterns;
  const counts = new Uint32Array(rowCount(patterns));
  const keyAt = (row: number, size: number): number =>
    2 * itemOfWord(words[offsets[row] + size]) + (size > 0 ? words[offsets[row] + size - 1] & 1 : 0);

  /** These rows start with the `size` items of the branch, and have more. */
  function visit(branch: number, size: number, first: number, end: number): void {
    onStep();
    call.countExtensions(projector, branch, NEVER_FREQUENT);
    const longer: [first: number, end: number][] = [];
    for (let row = first; row < end; ) {
      const key = keyAt(row, size);
      const count = call.countOfKey(projector, key);
      if (offsets[row + 1] - offsets[row] === size + 1) counts[row++] = count;
      const start = row;
      while (row < end && keyAt(row, size) === key) row++;
      if (row === start || count === 0) continue;
      call.followKey(projector, key);
      longer.push([start, row]);
    }
    if (longer.length === 0) return;
    const mark = call.arenaMark();
    const branches = call.newBranches(projector);
    call.deliverMatches(projector, branch, branches, false);
    for (const [index, rows] of longer.entries()) visit(call.branchAt(branches, index), size + 1, ...rows);
    call.releaseArena(mark);
  }
  visit(call.rootOf(projector), 0, 0, counts.length);
  return counts;
}

/** For lent patterns that are kept. */
export const copyOfPatterns = ({ offsets, items, counts, sides }: Patterns): Patterns => ({
  ...{ offsets: offsets.slice(), items: items.slice(), counts: counts.slice() },
  ...(sides && { sides }),
});
