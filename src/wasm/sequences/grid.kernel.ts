// The search below a pattern that has few frequent extensions, if time is not limited. Only their items can extend it
// further, so each becomes a column of a grid, with a bit for each event of the pattern's sequences (as in SPAM).
//
// An item follows a match if its last event in that sequence is later (as in LAPIN). The grid holds those last events
// side by side, so one comparison counts eight items.

import { allocateWhole, Ints, newInts, newStruct, releaseArena } from '../common/memory.kernel';
import { countFrom } from '../read/columns/columns.kernel';
import { Branch, branchAt, Match, Projector } from './projector.kernel';

/** A vector has a bit for each column. */
const MOST_EXTENSIONS = 112;
const MOST_BYTES = 4 << 20;
/** Counts and events are 16-bit numbers. */
const MOST_IN_LANE = 0x7ff0;
const CELL_BYTES: usize = 16;

// The first column takes the items that have none. In the second, a sequence's last event is its last hopeful one.
const HOPEFUL = 1;
const FIRST_COLUMN = 2;

/** The events among 64 of a sequence in which a pattern can end. */
@unmanaged
class Cell {
  bits: u64;
  word: i32;
  sequence: i32;

  @inline
  get next(): Cell {
    return changetype<Cell>(changetype<usize>(this) + CELL_BYTES);
  }
}

@unmanaged
export class Grid {
  columns: i32;
  items: Ints;
  /** Where each sequence starts among the words of a column, and the end of the last. */
  starts: Ints;
  words: i32;
  /** Column after column. */
  bits: usize;

  /** For each sequence a row of `rowBytes`: the last event of each lane, counted from 1. */
  lasts: usize;
  rowBytes: i32;
  /** At first each column is a lane. Further down, only those that are still frequent. */
  laneColumns: Ints;

  /** For the branch in progress: each of its sequences and its first event there, and its frequent lanes. */
  firsts: Ints;
  firstCount: i32;
  frequentLanes: Ints;
  /** The grid for its extensions. */
  below: usize;
}

function zeros(bytes: i32): usize {
  const start = allocateWhole(bytes);
  memory.fill(start, 0, bytes);
  return start;
}

function columnAt(grid: Grid, column: i32): usize {
  return grid.bits + 8 * column * grid.words;
}

function setCell(cell: Cell, bits: u64, word: i32, sequence: i32): void {
  cell.bits = bits;
  cell.word = word;
  cell.sequence = sequence;
}

function isFirstOfSequence(parent: Branch, match: Match, before: Match): bool {
  return match === parent.first || match.end !== before.end;
}

/** The words that a column would have, or 0 if a grid would not do. Call it after `countExtensions`. */
export function gridWords(projector: Projector, parent: Branch): i32 {
  if (projector.events !== 0 || projector.found > MOST_EXTENSIONS || projector.longest > MOST_IN_LANE) return 0;
  let words = 0;
  for (let match = parent.first, before = match; match !== parent.end; before = match, match = match.next) {
    if (isFirstOfSequence(parent, match, before)) words += (match.end - match.event + 63) >> 6;
    if (words > MOST_IN_LANE) return 0;
  }
  return 10 * words * (FIRST_COLUMN + projector.found) <= MOST_BYTES ? words : 0;
}

/** Enters what follows the first match of a sequence. Its events count from that match's. */
function addSequence(projector: Projector, grid: Grid, match: Match, sequence: i32): void {
  const columns = projector.columns;
  const lasts = grid.lasts + sequence * grid.rowBytes;
  const bits = grid.bits + 8 * grid.starts[sequence];
  const columnBytes = 8 * grid.words;
  const base = match.event;
  for (let entry = match.rest, end = match.end; entry.event < end; entry = entry.next) {
    const column = columns[entry.item];
    const event = entry.event - base;
    const word = bits + column * columnBytes + 8 * (event >> 6);
    store<u64>(word, load<u64>(word) | (u64(1) << event));
    store<i16>(lasts + 2 * column, event + 1);
  }
  let hopeful = projector.hopeful === 0 ? match.end - base : 0;
  while (base + hopeful < match.end && load<u8>(projector.hopeful + base + hopeful)) hopeful++;
  store<i16>(lasts + 2 * HOPEFUL, hopeful + 1);
  grid.starts[sequence + 1] = grid.starts[sequence] + ((match.end - base + 63) >> 6);
}

/** Fills the grid, and returns the parent with cells for matches. */
function fill(projector: Projector, grid: Grid, parent: Branch): Branch {
  const copy = newStruct<Branch>();
  const cells = zeros(grid.words * i32(CELL_BYTES));
  let sequence = -1;
  let base = 0;
  grid.starts[0] = 0;
  for (let match = parent.first, before = match; match !== parent.end; before = match, match = match.next) {
    if (isFirstOfSequence(parent, match, before)) {
      addSequence(projector, grid, match, ++sequence);
      base = match.event;
    }
    const word = grid.starts[sequence] + ((match.event - base) >> 6);
    const cell = changetype<Cell>(cells + word * CELL_BYTES);
    setCell(cell, cell.bits | (u64(1) << (match.event - base)), word, sequence);
  }
  copy.first = changetype<Match>(cells);
  copy.end = changetype<Match>(cells + grid.words * CELL_BYTES);
  // The words without a match go.
  joinWithin(copy, 0, copy);
  return copy;
}

/** A grid in place of `deliverMatches`. The branches get their columns and cells. */
export function newGrid(projector: Projector, parent: Branch, branches: usize, words: i32, minCount: i32): Grid {
  const grid = changetype<Grid>(allocateWhole(offsetof<Grid>()));
  grid.items = newInts(FIRST_COLUMN + projector.found);
  grid.columns = FIRST_COLUMN;
  for (let index = 0; index < projector.found; index++) {
    const item = branchAt(branches, index).key >> 1;
    if (projector.columns[item] === 0) {
      projector.columns[item] = grid.columns;
      grid.items[grid.columns++] = item;
    }
    branchAt(branches, index).column = projector.columns[item];
  }
  grid.words = words;
  grid.rowBytes = (2 * grid.columns + 15) & ~15;
  grid.starts = newInts(words + 1);
  grid.firsts = newInts(2 * words + 2);
  grid.frequentLanes = newInts(grid.columns);
  grid.laneColumns = newInts(grid.columns + 3);
  countFrom(0, grid.laneColumns, grid.columns);
  grid.bits = zeros(8 * words * grid.columns);
  grid.lasts = zeros(words * grid.rowBytes);
  const cells = fill(projector, grid, parent);
  for (let column = FIRST_COLUMN; column < grid.columns; column++) projector.columns[grid.items[column]] = 0;
  listFirsts(grid, cells);
  giveCells(grid, cells, branches, projector.found);
  if (projector.hasItemsets) findJoinable(grid, branches, projector.found, 0, 0, minCount);
  return grid;
}

function listFirsts(grid: Grid, branch: Branch): void {
  const firsts = grid.firsts;
  const starts = grid.starts;
  const end = changetype<Cell>(branch.end);
  let count = 0;
  for (let cell = changetype<Cell>(branch.first), last = -1; cell !== end; cell = cell.next) {
    firsts[2 * count] = cell.sequence;
    firsts[2 * count + 1] = 64 * (cell.word - starts[cell.sequence]) + i32(ctz(cell.bits)) + 1;
    count += i32(cell.sequence !== last);
    last = cell.sequence;
  }
  grid.firstCount = count;
}

/** For eight lanes, the listed sequences in which they come later. */
function countLater(grid: Grid, firstLane: i32): v128 {
  const rowBytes = grid.rowBytes;
  const lasts = grid.lasts + 2 * firstLane;
  let counts = i16x8.splat(0);
  for (let at = grid.firsts.address(0), end = grid.firsts.address(2 * grid.firstCount); at < end; at += 8)
    counts = i16x8.sub(counts, i16x8.gt_s(v128.load(lasts + load<i32>(at) * rowBytes), v128.load16_splat(at, 4)));
  return counts;
}

/** The same grid with only the frequent lanes, for the listed sequences. */
function narrowed(grid: Grid, frequent: i32, rowBytes: i32): Grid {
  const below = changetype<Grid>(allocateWhole(offsetof<Grid>()));
  memory.copy(changetype<usize>(below), changetype<usize>(grid), offsetof<Grid>());
  below.rowBytes = rowBytes;
  below.lasts = allocateWhole(grid.words * rowBytes);
  below.laneColumns = newInts(FIRST_COLUMN + frequent);
  const lanes = grid.frequentLanes;
  for (let lane = 0; lane < frequent; lane++) below.laneColumns[FIRST_COLUMN + lane] = grid.laneColumns[lanes[lane]];
  for (let at = 0; at < grid.firstCount; at++) {
    const from = grid.lasts + grid.firsts[2 * at] * grid.rowBytes;
    const to = below.lasts + grid.firsts[2 * at] * rowBytes;
    v128.store(to + rowBytes - 16, i16x8.splat(0));
    store<i32>(to, load<i32>(from));
    for (let lane = 0; lane < frequent; lane++)
      store<i16>(to + 2 * (FIRST_COLUMN + lane), load<i16>(from + 2 * lanes[lane]));
  }
  return below;
}

/** The sequences in which a column shares an event with a branch, or 0 once it has failed in more than `spare`. */
function countWithin(branch: Branch, bits: usize, spare: i32): i32 {
  const end = changetype<Cell>(branch.end);
  let count = 0;
  let seen = 0;
  for (let cell = changetype<Cell>(branch.first), last = -1, current = -1; cell !== end; cell = cell.next) {
    const own = cell.sequence;
    seen += i32(own !== current);
    current = own;
    const sequence = select(own, last, (cell.bits & load<u64>(bits + 8 * cell.word)) !== 0);
    count += i32(sequence !== last);
    last = sequence;
    // The sequence in progress may yet have it.
    if (seen - count > spare + 1) return 0;
  }
  return count;
}

/** Writes the cells that a column shares with the parent, or without a column all that are not empty. */
function joinWithin(parent: Branch, bits: usize, child: Branch): void {
  const end = changetype<Cell>(parent.end);
  let to = changetype<usize>(child.first);
  for (let cell = changetype<Cell>(parent.first); cell !== end; cell = cell.next) {
    const shared = bits === 0 ? cell.bits : cell.bits & load<u64>(bits + 8 * cell.word);
    setCell(changetype<Cell>(to), shared, cell.word, cell.sequence);
    to += shared !== 0 ? CELL_BYTES : 0;
  }
  child.end = changetype<Match>(to);
}

/** Writes the cells of a column that come after the listed first events. */
function joinLater(grid: Grid, bits: usize, child: Branch): void {
  const firsts = grid.firsts;
  const starts = grid.starts;
  let to = changetype<usize>(child.first);
  for (let at = 0, end = 2 * grid.firstCount; at < end; at += 2) {
    const sequence = firsts[at];
    const event = firsts[at + 1] - 1;
    let word = starts[sequence] + (event >> 6);
    let wanted = ~u64(1) << event;
    do {
      const later = load<u64>(bits + 8 * word) & wanted;
      setCell(changetype<Cell>(to), later, word, sequence);
      to += later !== 0 ? CELL_BYTES : 0;
      wanted = ~u64(0);
    } while (++word < starts[sequence + 1]);
  }
  child.end = changetype<Match>(to);
}

function giveCells(grid: Grid, parent: Branch, branches: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const child = branchAt(branches, index);
    child.first = changetype<Match>(allocateWhole((grid.words + 1) * CELL_BYTES));
    if (child.key & 1) joinWithin(parent, columnAt(grid, child.column), child);
    else joinLater(grid, columnAt(grid, child.column), child);
    releaseArena(changetype<usize>(child.end));
  }
}

/** A set of columns for either kind of key, and then one for each column. */
const SETS = memory.data(16 * (2 + 128), 16);
const SET_OF_COLUMN = SETS + 32;

function flipColumn(set: usize, column: i32): void {
  store<u8>(set + (column >> 3), i32(load<u8>(set + (column >> 3))) ^ (1 << (column & 7)));
}

/** The first column of a set from `start` on, or 128. */
function nextColumn(set: v128, start: i32): i32 {
  const low = start < 64 ? u64(i64x2.extract_lane(set, 0)) >> start : 0;
  if (low !== 0) return start + i32(ctz(low));
  const from = max(start, 64);
  return min(128, from + i32(ctz(u64(i64x2.extract_lane(set, 1)) >> (from - 64))));
}

/**
 * Finds the columns that can join each branch's last event. Such a column could stand in the place of the last item. It
 * could also join the same item one level up, where the `uncles` are, which rules out most.
 */
function findJoinable(grid: Grid, branches: usize, count: i32, uncles: usize, uncleCount: i32, minCount: i32): void {
  v128.store(SETS, i64x2.splat(0));
  v128.store(SETS, i64x2.splat(0), 16);
  for (let index = 0; index < count; index++)
    flipColumn(SETS + 16 * (branchAt(branches, index).key & 1), branchAt(branches, index).column);
  for (let index = 0; index < uncleCount; index++) {
    const uncle = branchAt(uncles, index);
    if ((uncle.key & 1) === 0) v128.store(SET_OF_COLUMN + 16 * uncle.column, uncle.joinable);
  }
  for (let index = 0; index < count; index++) {
    const branch = branchAt(branches, index);
    let tried = v128.load(SETS + 16 * (branch.key & 1));
    if (uncleCount > 0 && (branch.key & 1) === 0)
      tried = v128.and(tried, v128.load(SET_OF_COLUMN + 16 * branch.column));
    branch.joinable = i64x2.splat(0);
    for (let column = nextColumn(tried, 0); column < 128; column = nextColumn(tried, column + 1)) {
      if (grid.items[column] <= branch.key >> 1) continue;
      if (countWithin(branch, columnAt(grid, column), branch.count - minCount) >= minCount)
        flipColumn(changetype<usize>(branch) + offsetof<Branch>('joinable'), column);
    }
  }
}

function setBranch(branch: Branch, key: i32, count: i32, column: i32): void {
  branch.key = key;
  branch.count = count;
  branch.column = column;
}

const COUNTS = memory.data(16, 16);

/** Writes a branch for each lane that follows the listed events often enough, and returns how many. -1 if none is wanted. */
function findLater(grid: Grid, branches: usize, minCount: i32): i32 {
  let found = 0;
  for (let first = 0; 2 * first < grid.rowBytes; first += 8) {
    const counts = countLater(grid, first);
    let frequent = i16x8.bitmask(i16x8.ge_s(counts, i16x8.splat(i16(minCount))));
    if (first === 0) {
      if ((frequent & (1 << HOPEFUL)) === 0) return -1;
      frequent &= -1 << FIRST_COLUMN;
    }
    for (v128.store(COUNTS, counts); frequent !== 0; frequent &= frequent - 1) {
      const column = grid.laneColumns[first + ctz(frequent)];
      grid.frequentLanes[found] = first + ctz(frequent);
      setBranch(branchAt(branches, found++), 2 * grid.items[column], load<i16>(COUNTS + 2 * ctz(frequent)), column);
    }
  }
  return found;
}

/** The frequent extensions of one of some `siblings`, with cells if they `goOn`. Their number is left in the projector. */
export function extendInGrid(
  projector: Projector,
  grid: Grid,
  parent: Branch,
  siblings: usize,
  siblingCount: i32,
  minCount: i32,
  goOn: bool,
): usize {
  const branches = allocateWhole(2 * grid.columns * offsetof<Branch>());
  listFirsts(grid, parent);
  const later = findLater(grid, branches, minCount);
  let found = max(0, later);
  const joinable = later >= 0 && projector.hasItemsets ? parent.joinable : i64x2.splat(0);
  for (let column = nextColumn(joinable, 0); column < 128; column = nextColumn(joinable, column + 1)) {
    const count = countWithin(parent, columnAt(grid, column), parent.count);
    setBranch(branchAt(branches, found++), 2 * grid.items[column] + 1, count, column);
  }
  projector.found = found;
  projector.visited = grid.firstCount;
  if (!goOn || found === 0) return branches;
  giveCells(grid, parent, branches, found);
  if (projector.hasItemsets) findJoinable(grid, branches, found, siblings, siblingCount, minCount);
  const rowBytes = (2 * (FIRST_COLUMN + later) + 15) & ~15;
  grid.below = changetype<usize>(2 * rowBytes <= grid.rowBytes ? narrowed(grid, later, rowBytes) : grid);
  return branches;
}
