// The depth-first search for frequent, closed or maximal itemsets. It keeps its own stack of levels, so it can stop
// when its output is full and go on later.
import { copyVectors, Ints, releaseArena } from './memory';
import { countAllCandidates, extendDense } from './search-dense';
import { ALL, CLOSED, Level, search } from './search-level';
import { mergeIfItPays } from './search-merge';
import { extendSparse } from './search-sparse';

/** Where results go. src/mining/search.ts fills in and reads these fields. */
@unmanaged
class Results {
  rows: i32;
  offsets: Ints;
  items: Ints;
  counts: Ints;
  /** How many of each row's last items are optional: every choice among them gives an itemset of the same count. */
  optional: Ints;
  /** The search pauses once it has written this many items. */
  fullAt: i32;
}

const STEPS_PER_PAUSE: u32 = 1 << 15;

let root = changetype<Level>(0);
let level = changetype<Level>(0);
let results = changetype<Results>(0);
let steps: u32 = 0;
let shares = 1;
let share = 0;

/** With `shareCount` above 1, this search takes only its share of the branches below each first item. */
export function startSearch(
  rootLevel: Level,
  target: i32,
  minCount: i32,
  maxSize: i32,
  onlyBitsets: bool,
  shareIndex: i32,
  shareCount: i32,
  output: Results,
): void {
  level = root = rootLevel;
  search.target = target;
  search.minCount = minCount;
  search.maxSize = maxSize;
  search.onlyBitsets = onlyBitsets;
  steps = 0;
  share = shareIndex;
  shares = shareCount;
  results = output;
}

/** Starts on the itemsets whose rarest item is candidate `index` of the first level. */
export function searchItem(index: i32): void {
  if (index < root.candidates && root.candidate(index).count >= search.minCount) visit(index);
}

/** Returns whether the item is done. If not, the results are full or it is time to let the host look at them. */
export function continueSearch(): bool {
  while (results.offsets[results.rows] < results.fullAt) {
    if (++steps % STEPS_PER_PAUSE === 0) return false;
    if (level === root) return true;
    if (level.done === 0) {
      releaseArena(level.mark);
      level = level.parent;
    } else if (isOurs(--level.done) || level.parent !== root) {
      visit(level.done);
    }
  }
  return false;
}

/** Deals branches out forwards and then backwards, because their sizes grow with their number. */
function isOurs(branch: i32): bool {
  if (shares === 1) return true;
  const turn = branch % (2 * shares);
  return (min(turn, 2 * shares - 1 - turn) + search.prefix[0]) % shares === share;
}

/** Adds a candidate of the current level to the itemset, reports what is due, and descends if there is more. */
function visit(index: i32): void {
  const chosen = level.candidate(index);
  search.prefix[level.prefixLength] = chosen.item;
  search.prefixLength = level.prefixLength + 1;
  search.perfectLength = level.perfectLength;
  search.covered = false;
  if (search.target === ALL && (index === 0 || search.prefixLength >= search.maxSize)) {
    report(chosen.count);
    return;
  }

  const child = level.bitsetBytes === 0 ? extendSparse(level, index) : extendDense(level, index);
  if (search.covered || !reportAndDescend(child, chosen.count)) {
    releaseArena(child.mark);
    return;
  }
  child.parent = level;
  child.done = child.candidates;
  child.prefixLength = search.prefixLength;
  child.perfectLength = search.perfectLength;
  if (!search.onlyBitsets) mergeIfItPays(child, chosen.count);
  level = child;
}

/** Reports the current itemset if it is of the kind that is wanted, and returns whether to search below it. */
function reportAndDescend(child: Level, count: i32): bool {
  if (search.target === ALL) {
    report(count);
    return child.candidates > 0;
  }
  const room = search.maxSize - search.prefixLength - search.perfectLength;
  if (room < 0) return false;
  if (search.target === CLOSED || child.candidates + child.excluded === 0) report(count);
  if (child.candidates === 0 || room === 0) return false;
  if (search.target === CLOSED || child.bitsetBytes === 0) return true;

  const countWithAll = countAllCandidates(child);
  if (countWithAll > 0 && child.candidates <= room) {
    for (let i = 0; i < child.candidates; i++) search.perfect[search.perfectLength++] = child.candidate(i).item;
    report(countWithAll);
  }
  return countWithAll === 0;
}

function report(count: i32): void {
  const prefixLength = search.prefixLength;
  const perfectLength = search.perfectLength;
  if (prefixLength === 1 && !isOurs(0)) return;
  const row = results.rows++;
  const start = results.offsets[row];
  copyVectors(results.items.address(start), search.prefix.address(0), usize(prefixLength) << 2);
  copyVectors(results.items.address(start + prefixLength), search.perfect.address(0), usize(perfectLength) << 2);
  results.offsets[row + 1] = start + prefixLength + perfectLength;
  results.counts[row] = count;
  results.optional[row] = search.target === ALL ? perfectLength : 0;
}
