// PrefixSpan's depth-first search. Its stack is in the arena, so it can stop when its output is full and go on later.

import { hashOfWord } from '../common/hash.kernel';
import { allocateWhole, arenaMark, copyVectors, Ints, newInts, newStruct, releaseArena } from '../common/memory.kernel';
import { extendInGrid, Grid, gridWords, newGrid } from './grid.kernel';
import { canGrow, countExtensions, deliverMatches, newBranches } from './projection.kernel';
import { Branch, branchAt, Projector } from './projector.kernel';

/** After about so many entries it lets the host look whether it should stop. */
const ENTRIES_AT_ONCE = 1 << 21;

/** The frequent extensions of one pattern. */
@unmanaged
class Level {
  parent: usize;
  mark: usize;
  /** The address of the grid that its branches are in, or 0. */
  grid: usize;
  branches: usize;
  next: i32;
  count: i32;
}

@unmanaged
class SequenceSearch {
  projector: Projector;
  minCount: i32;
  maxSize: i32;
  /** A pattern with just `minCount` is wanted only up to this size. */
  maxSizeOfLeast: i32;
  // Its part: every `step`-th first item from `first` on, and one share of the branches below those.
  first: i32;
  step: i32;
  share: i32;
  shares: i32;

  /** The address of the deepest level, or 0 at the end, and the size of its branches' patterns. */
  level: usize;
  size: i32;
  /** The words of the pattern. */
  path: Ints;

  offsets: Ints;
  words: Ints;
  counts: Ints;
  rows: i32;
  fullAt: i32;
}

function enter(search: SequenceSearch, mark: usize, grid: usize, branches: usize, count: i32): void {
  const level = changetype<Level>(allocateWhole(offsetof<Level>()));
  level.parent = search.level;
  level.mark = mark;
  level.grid = grid;
  level.branches = branches;
  level.next = 0;
  level.count = count;
  search.level = changetype<usize>(level);
  search.size++;
}

/** `branches` are those of the empty pattern. The output has room for `fullAt` words and one more pattern. */
export function newSequenceSearch(
  projector: Projector,
  branches: usize,
  count: i32,
  maxSize: i32,
  offsets: Ints,
  words: Ints,
  counts: Ints,
  fullAt: i32,
): SequenceSearch {
  const search = newStruct<SequenceSearch>();
  search.projector = projector;
  search.maxSize = maxSize;
  search.path = newInts(projector.longest + 4);
  search.offsets = offsets;
  search.words = words;
  search.counts = counts;
  search.fullAt = fullAt;
  enter(search, arenaMark(), 0, branches, count);
  return search;
}

export function setSequencePart(search: SequenceSearch, first: i32, step: i32, share: i32, shares: i32): void {
  search.first = first;
  search.step = step;
  search.share = share;
  search.shares = shares;
}

/** It may be raised while the search goes on. */
export function setSequenceCutoff(search: SequenceSearch, minCount: i32, maxSizeOfLeast: i32): void {
  search.minCount = minCount;
  search.maxSizeOfLeast = maxSizeOfLeast;
}

export function patternsFound(search: SequenceSearch): i32 {
  return search.rows;
}

function isOwn(search: SequenceSearch, key: i32): bool {
  if (search.size === 1) return (key >> 1) % search.step === search.first;
  return i32(hashOfWord(key, search.path[0] >> 1) % search.shares) === search.share;
}

function emit(search: SequenceSearch, count: i32): void {
  const start = search.offsets[search.rows];
  copyVectors(search.words.address(start), search.path.address(0), usize(search.size) << 2);
  search.counts[search.rows] = count;
  search.offsets[++search.rows] = start + search.size;
}

/** Finds the frequent extensions of a branch, and goes down to them. Returns about how much work that took. */
function extend(search: SequenceSearch, level: Level, branch: Branch): i32 {
  const projector = search.projector;
  const goesOn = search.size + 1 < search.maxSize;
  const mark = arenaMark();
  let grid = level.grid;
  let branches: usize;
  if (grid !== 0) {
    const own = changetype<Grid>(grid);
    branches = extendInGrid(projector, own, branch, level.branches, level.count, search.minCount, goesOn);
    grid = own.below;
  } else {
    if (!canGrow(projector, branch, search.minCount)) return 1;
    countExtensions(projector, branch, search.minCount);
    branches = newBranches(projector);
    if (goesOn && projector.found > 0) {
      const words = gridWords(projector, branch);
      if (words > 0) grid = changetype<usize>(newGrid(projector, branch, branches, words, search.minCount));
      else deliverMatches(projector, branch, branches, true);
    }
  }
  if (projector.found > 0) enter(search, mark, grid, branches, projector.found);
  else releaseArena(mark);
  return projector.visited;
}

/** Writes the next patterns, each after its prefixes, in place of the last ones. Returns whether there may be more. */
export function searchSequences(search: SequenceSearch): bool {
  const path = search.path;
  search.offsets[0] = search.rows = 0;
  for (let work = 0; search.level !== 0; ) {
    if (work >= ENTRIES_AT_ONCE || search.offsets[search.rows] >= search.fullAt) return true;
    const level = changetype<Level>(search.level);
    const size = search.size;
    if (level.next === level.count) {
      search.level = level.parent;
      search.size--;
      releaseArena(level.mark);
      continue;
    }
    const branch = branchAt(level.branches, level.next++);
    if (branch.count < search.minCount + i32(size > search.maxSizeOfLeast)) continue;
    if (size <= 2 && !isOwn(search, branch.key)) continue;
    if (size > 1) path[size - 2] = (path[size - 2] & ~1) | (branch.key & 1);
    path[size - 1] = branch.key & ~1;
    if (size > 1 || search.share === 0) emit(search, branch.count);
    if (size < search.maxSize) work += extend(search, level, branch);
  }
  return false;
}
