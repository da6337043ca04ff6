// The depth-first search for frequent, closed or maximal itemsets. It keeps its own stack of levels, so it can stop
// when its output is full and go on later.
import { ItemsetTable } from '../../common/itemset-table.kernel';
import { copyLine, releaseArena } from '../../common/memory.kernel';
import { countAllCandidates, extendDense } from './dense.kernel';
import { ALL, CLOSED, Level, Search, SPARSE_LEVEL, WORD_LEVEL } from './level.kernel';
import { addMasksIfTheyPay, extendByMasks, savedByMasks } from './masks.kernel';
import { LEAST_MERGED_ITEMS, mergeIfItPays } from './merge.kernel';
import { extendSparse } from './sparse.kernel';
import { extendWord, rowsToWords, WORD_BASKETS } from './word.kernel';

const STEPS_PER_PAUSE: u32 = 1 << 15;

/** With `shares` above 1, the search takes only its share of the branches below each first item. */
export function startSearch(
  search: Search,
  target: i32,
  minCount: i32,
  maxSize: i32,
  onlyBitsets: bool,
  share: i32,
  shares: i32,
): void {
  search.level = search.root;
  search.target = target;
  search.minCount = minCount;
  search.maxSize = maxSize;
  search.onlyBitsets = onlyBitsets;
  search.steps = 0;
  search.share = share;
  search.shares = shares;
  search.skipsBelow = 0;
}

/** Has the search follow each branch below the first items only with this probability. */
export function sampleBranches(search: Search, chance: f64): void {
  search.skipsBelow = u32((1 - chance) * f64(u32.MAX_VALUE));
}

function isSkipped(search: Search): bool {
  search.random = search.random * 0x5851f42d4c957f2d + 1;
  return u32(search.random >> 32) < search.skipsBelow;
}

export function setSearchOutput(search: Search, out: ItemsetTable, fullAt: i32): void {
  search.out = out;
  search.fullAt = fullAt;
}

/** Starts on the itemsets whose rarest item is candidate `index` of the first level. */
export function searchItem(search: Search, index: i32): void {
  if (index < search.root.candidates && search.root.candidate(index).count >= search.minCount) visit(search, index);
}

/** Returns whether the item is done. If not, the results are full or it is time to let the host look at them. */
export function continueSearch(search: Search): bool {
  while (search.out.length < search.fullAt) {
    if (++search.steps % STEPS_PER_PAUSE === 0) return false;
    const level = search.level;
    if (level === search.root) return true;
    if (level.done === 0) {
      releaseArena(level.mark);
      search.level = level.parent;
      continue;
    }
    const branch = --level.done;
    if (search.skipsBelow !== 0 && isSkipped(search)) continue;
    if (level.parent !== search.root || isOurs(search, branch)) visit(search, branch);
  }
  return false;
}

/** Deals branches out forwards and then backwards, because their sizes grow with their number. */
function isOurs(search: Search, branch: i32): bool {
  if (search.shares === 1) return true;
  const turn = branch % (2 * search.shares);
  return (min(turn, 2 * search.shares - 1 - turn) + search.prefix[0]) % search.shares === search.share;
}

function extend(search: Search, level: Level, index: i32): Level {
  if (level.bitsetBytes === WORD_LEVEL) return extendWord(search, level, index);
  if (level.masks !== 0 && savedByMasks(level, index) > 0) return extendByMasks(search, level, index);
  if (level.bitsetBytes !== SPARSE_LEVEL) return extendDense(search, level, index);
  const chosen = level.candidate(index);
  const fitsAWord = search.target === ALL && chosen.count <= WORD_BASKETS;
  return fitsAWord ? rowsToWords(search, chosen) : extendSparse(search, level, index);
}

/** Adds a candidate of the current level to the itemset, reports what is due, and descends if there is more. */
function visit(search: Search, index: i32): void {
  const level = search.level;
  const chosen = level.candidate(index);
  search.prefix[level.prefixLength] = chosen.item;
  search.prefixLength = level.prefixLength + 1;
  search.perfectLength = level.perfectLength;
  search.covered = false;
  if (search.target === ALL && (index === 0 || search.prefixLength >= search.maxSize)) {
    report(search, chosen.count);
    return;
  }

  const child = extend(search, level, index);
  if (search.covered || !reportAndDescend(search, child, chosen.count)) {
    releaseArena(child.mark);
    return;
  }
  child.parent = level;
  child.done = child.candidates;
  child.prefixLength = search.prefixLength;
  child.perfectLength = search.perfectLength;
  // Most levels are too small for either, and are spared the calls.
  if (child.candidates >= LEAST_MERGED_ITEMS && !search.onlyBitsets) {
    mergeIfItPays(search, child, chosen.count);
    addMasksIfTheyPay(search, child);
  }
  search.level = child;
}

/** Reports the current itemset if it is of the kind that is wanted, and returns whether to search below it. */
function reportAndDescend(search: Search, child: Level, count: i32): bool {
  if (search.target === ALL) {
    report(search, count);
    return child.candidates > 0;
  }
  const room = search.maxSize - search.prefixLength - search.perfectLength;
  if (room < 0) return false;
  if (search.target === CLOSED || child.candidates + child.excluded === 0) report(search, count);
  if (child.candidates === 0 || room === 0) return false;
  if (search.target === CLOSED || child.bitsetBytes === SPARSE_LEVEL) return true;

  const countWithAll = countAllCandidates(search, child);
  if (countWithAll > 0 && child.candidates <= room) {
    for (let i = 0; i < child.candidates; i++) search.perfect[search.perfectLength++] = child.candidate(i).item;
    report(search, countWithAll);
  }
  return countWithAll === 0;
}

function report(search: Search, count: i32): void {
  const prefixLength = search.prefixLength;
  const perfectLength = search.perfectLength;
  if (prefixLength === 1 && !isOurs(search, 0)) return;
  const out = search.out;
  const items = out.itemsOf(out.rows);
  copyLine(items.address(0), search.prefix.address(0), usize(prefixLength) << 2);
  copyLine(items.address(prefixLength), search.perfect.address(0), usize(perfectLength) << 2);
  out.optional[out.rows] = search.target === ALL ? perfectLength : 0;
  out.endRow(prefixLength + perfectLength, count);
}
