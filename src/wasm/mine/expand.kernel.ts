// Spells out the itemsets that a row with optional items stands for, each with its items in ascending order.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { copyVectors, Ints, newInts, newStruct } from '../common/memory.kernel';
import { sortDistinct } from '../common/short-sort.kernel';
import { longestRow } from './tally.kernel';

/** For each four bits, the shuffle that brings the items of the set ones to the front of a vector. */
const PICKS = memory.data(16 * 16, 16);

@unmanaged
class Expander {
  minSize: i32;
  maxSize: i32;
  leastCount: i32;
  /** Only every `step`-th itemset is written. */
  step: i32;
  untilNext: i32;
  /** If not 0, a family ends after so many itemsets of its choices. */
  mostEach: i32;
  written: i32;

  families: ItemsetTable;
  // Where it stopped: the row, and within it the optional items that are in the itemset and the next one to try.
  row: i32;
  depth: i32;
  next: i32;
  taken: Ints;
  itemset: Ints;
  /** For each optional item, how many of the fixed ones are below it. */
  below: Ints;
  /** Or, with all the items in `itemset`, a bit for each that is optional. `next` then has those of the last choice. */
  optional: i32;
}

export function newExpander(minSize: i32, maxSize: i32, step: i32, mostEach: i32): Expander {
  const expander = newStruct<Expander>();
  expander.minSize = minSize;
  expander.maxSize = maxSize;
  expander.step = step;
  expander.mostEach = mostEach;
  expander.untilNext = (step + 1) / 2;
  for (let bits = 0; bits < 16; bits++) {
    for (let rest = bits, to = PICKS + 16 * bits; rest !== 0; rest &= rest - 1, to += 4)
      store<i32>(to, 0x03020100 + 0x04040404 * ctz(rest));
  }
  return expander;
}

/** Their items are sorted where they lie. Returns the length of the longest. */
export function startFamilies(expander: Expander, families: ItemsetTable, leastCount: i32): i32 {
  const longest = longestRow(families.offsets, families.rows);
  expander.families = families;
  expander.leastCount = leastCount;
  expander.row = 0;
  expander.depth = -1;
  expander.taken = newInts(longest);
  expander.itemset = newInts(longest + 4);
  expander.below = newInts(longest);
  return longest;
}

/** Adds itemsets to `out` until it has `fullAt` items. Returns whether the families are done. */
export function expandFamilies(expander: Expander, out: ItemsetTable, fullAt: i32): bool {
  const families = expander.families;
  for (; expander.row < families.rows; expander.row++) {
    if (out.length >= fullAt) return false;
    const count = families.counts[expander.row];
    const items = families.itemsOf(expander.row);
    const free = families.hasOptional ? families.optional[expander.row] : 0;
    const fixed = families.sizeOf(expander.row) - free;
    if (count < expander.leastCount) continue;
    if (expander.depth < 0) {
      if (isPassedOver(expander, fixed, free) || (free === 0 && !isDue(expander, fixed))) continue;
      sortDistinct(items, fixed);
      if (free === 0 || isDue(expander, fixed)) write(out, items, fixed, count);
      if (free === 0) continue;
      startChoices(expander, items, fixed, free);
    }
    const isDone =
      expander.optional !== 0
        ? writeEveryChoice(expander, out, fullAt, fixed + free, count)
        : writeChoices(expander, out, fullAt, items, fixed, free, count);
    if (!isDone) return false;
  }
  return true;
}

function isDue(expander: Expander, size: i32): bool {
  if (size < expander.minSize || size > expander.maxSize || --expander.untilNext > 0) return false;
  expander.untilNext = expander.step;
  return true;
}

function areAllChosen(expander: Expander, fixed: i32, free: i32): bool {
  return fixed >= expander.minSize && fixed + free <= expander.maxSize;
}

/** Spares a sample the families that have no itemset for it. */
function isPassedOver(expander: Expander, fixed: i32, free: i32): bool {
  if (free > 30 || expander.untilNext <= 1 << free || !areAllChosen(expander, fixed, free)) return false;
  expander.untilNext -= 1 << free;
  return true;
}

function write(out: ItemsetTable, items: Ints, size: i32, count: i32): void {
  copyVectors(out.itemsOf(out.rows).address(0), items.address(0), usize(size) << 2);
  out.endRow(size, count);
}

function startChoices(expander: Expander, items: Ints, fixed: i32, free: i32): void {
  const itemset = expander.itemset;
  expander.depth = expander.next = expander.optional = expander.written = 0;
  sortDistinct(items.from(fixed), free);
  for (let i = 0, below = 0; i < free; i++) {
    while (below < fixed && items[below] < items[fixed + i]) below++;
    expander.below[i] = below;
  }
  if (fixed + free > 32 || !areAllChosen(expander, fixed, free)) {
    copyVectors(itemset.address(0), items.address(0), usize(fixed) << 2);
    return;
  }
  let optional = 0;
  for (let i = 0; i < free; i++) optional |= 1 << (expander.below[i] + i);
  for (let place = 0, taken = 0; place < fixed + free; place++) {
    const isOptional = (optional >> place) & 1;
    itemset[place] = items[select(fixed + taken, place - taken, isOptional)];
    taken += isOptional;
  }
  expander.optional = optional;
}

/** Counts through the choices in the bits of the optional items, which needs no branch that depends on the choice. */
function writeEveryChoice(expander: Expander, out: ItemsetTable, fullAt: i32, length: i32, count: i32): bool {
  const itemset = expander.itemset;
  const optional = expander.optional;
  const fixed = ~optional & (-1 >>> (32 - length));
  let chosen = expander.next;
  while (chosen !== optional && out.length < fullAt) {
    chosen = (chosen - optional) & optional;
    const bits = chosen | fixed;
    if (!isDue(expander, popcnt(bits))) continue;
    for (let first = 0, to = out.itemsOf(out.rows); first < length; first += 4) {
      const four = (bits >> first) & 15;
      v128.store(to.address(0), i8x16.swizzle(v128.load(itemset.address(first)), v128.load(PICKS + 16 * four)));
      to = to.from(popcnt(four));
    }
    out.endRow(popcnt(bits), count);
  }
  expander.next = chosen;
  if (chosen === optional) expander.depth = -1;
  return chosen === optional;
}

/** Depth first over the optional items. Each is above those taken before it, so only fixed items follow it. */
function writeChoices(
  expander: Expander,
  out: ItemsetTable,
  fullAt: i32,
  items: Ints,
  fixed: i32,
  free: i32,
  count: i32,
): bool {
  const itemset = expander.itemset;
  const taken = expander.taken;
  let depth = expander.depth;
  let next = expander.next;
  while (out.length < fullAt) {
    const size = fixed + depth;
    if (next < free && size < expander.maxSize && size + free - next >= expander.minSize) {
      const below = expander.below[next];
      itemset[below + depth] = items[fixed + next];
      copyVectors(itemset.address(below + depth + 1), items.address(below), usize(fixed - below) << 2);
      taken[depth++] = next++;
      if (!isDue(expander, size + 1)) continue;
      write(out, itemset, size + 1, count);
      if (expander.mostEach > 0 && ++expander.written === expander.mostEach) {
        depth = -1;
        break;
      }
    } else if (--depth >= 0) {
      const below = expander.below[taken[depth]];
      copyVectors(itemset.address(below + depth), items.address(below), usize(fixed - below) << 2);
      next = taken[depth] + 1;
    } else {
      break;
    }
  }
  expander.depth = depth;
  expander.next = next;
  return depth < 0;
}
