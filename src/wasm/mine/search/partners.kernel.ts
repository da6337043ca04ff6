// An item's partners are the commoner items with which it makes a frequent pair. Its longer itemsets can have no
// others, so its baskets shrink to a bitset for each partner. Those are written in tiles: a word of 64 baskets each.
import { allocate, Ints, newInts, newStruct, zeroInts } from '../../common/memory.kernel';
import { countItems } from '../tally.kernel';
import { insertByCount } from './dense.kernel';
import { Search } from './level.kernel';
import { addMasksIfTheyPay } from './masks.kernel';
import { mergeIfItPays } from './merge.kernel';

const TILE_BASKETS = 64;
/** Rows are read in steps of so many items, and end with as many numbers that are greater than any item. */
const STEP = 8;

@unmanaged
class Projector {
  itemCount: i32;
  /** The partners of item `b` are the `partners` from `starts[b]` up to `starts[b + 1]`. */
  starts: Ints;
  partners: Ints;
  /** By item: where its tiles are, and how many baskets they have so far. */
  tiles: Ints;
  baskets: Ints;
  /** The tile that is being filled, with a word for every item. Those of other items than partners are never read. */
  words: usize;

  /** Pairs are counted already, so an item with one partner needs no tiles. */
  @inline
  tileWidth(item: i32): i32 {
    const partners = this.starts[item + 1] - this.starts[item];
    return partners < 2 ? 0 : partners;
  }
}

export function newProjector(starts: Ints, partners: Ints, itemCount: i32): Projector {
  const projector = newStruct<Projector>();
  projector.itemCount = itemCount;
  projector.starts = starts;
  projector.partners = partners;
  projector.tiles = newInts(itemCount);
  projector.baskets = newInts(itemCount);
  projector.words = allocate(8 * f64(itemCount + STEP));
  return projector;
}

function tilesFor(baskets: i32): i32 {
  return (baskets + TILE_BASKETS - 1) / TILE_BASKETS;
}

/** The bytes of the tiles of baskets in which the items have these counts. */
export function tileBytes(projector: Projector, counts: Ints): f64 {
  let words: i64 = 0;
  for (let item = 0; item < projector.itemCount; item++)
    words += i64(projector.tileWidth(item)) * tilesFor(counts[item]);
  return 8 * f64(words);
}

/** Lays out from `to` on, for every `step`-th item from `first` on, the number of its tiles and those. Returns the end. */
export function placeTiles(projector: Projector, counts: Ints, first: i32, step: i32, to: usize): usize {
  let end = to;
  for (let item = first; item < projector.itemCount; item += step) {
    if (projector.tileWidth(item) === 0) continue;
    store<i64>(end, tilesFor(counts[item]));
    projector.tiles[item] = i32(end + 8);
    projector.baskets[item] = 0;
    end += 8 + 8 * tilesFor(counts[item]) * projector.tileWidth(item);
  }
  return end;
}

/** Takes one item after another, so that its tile stays in the nearest cache. */
export function projectRows(projector: Projector, offsets: Ints, items: Ints, rows: i32): void {
  const itemCount = projector.itemCount;
  const lists = newInts(offsets[rows]);
  const listEnds = zeroInts(itemCount);
  countItems(offsets, items, rows, listEnds);
  for (let item = 0, start = 0; item < itemCount; item++) {
    const count = listEnds[item];
    listEnds[item] = start;
    start += count;
  }
  // A row's copy has the addresses of its items' words.
  const words = i32(projector.words);
  const ending = i32x4.add(i32x4.splat(words + 8 * itemCount), i32x4(0, 8, 16, 24));
  let copy = allocate(4 * (f64(offsets[rows]) + STEP * f64(rows)));
  for (let row = 0; row < rows; row++) {
    const start = i32(copy);
    for (let i = offsets[row], end = offsets[row + 1]; i < end; i++, copy += 4) {
      const item = items[i];
      const place = listEnds[item];
      listEnds[item] = place + 1;
      lists[place] = start;
      store<i32>(copy, words + 8 * item);
    }
    v128.store(copy, ending);
    v128.store(copy, ending, 16);
    copy += 4 * STEP;
  }
  for (let item = 0, start = 0; item < itemCount; start = listEnds[item++])
    if (projector.tileWidth(item) > 0) projectItem(projector, item, lists.from(start), listEnds[item] - start);
}

function projectItem(projector: Projector, item: i32, rows: Ints, count: i32): void {
  const words = projector.words;
  const width = projector.tileWidth(item);
  const partners = projector.partners.from(projector.starts[item]);
  for (let done = 0; done < count; ) {
    const before = projector.baskets[item];
    const filled = before % TILE_BASKETS;
    const tile = usize(projector.tiles[item] + 8 * width * (before / TILE_BASKETS));
    const some = min(count - done, TILE_BASKETS - filled);
    if (filled > 0) for (let i = 0; i < width; i++) store<u64>(words + 8 * partners[i], load<u64>(tile + 8 * i));
    else if (done === 0) for (let i = 0; i < width; i++) store<u64>(words + 8 * partners[i], 0);
    markRows(i32(words) + 8 * item, rows.from(done), some, u64(1) << u64(filled));
    for (let i = 0; i < width; i++) {
      const word = words + 8 * partners[i];
      store<u64>(tile + 8 * i, load<u64>(word));
      store<u64>(word, 0);
    }
    projector.baskets[item] = before + some;
    done += some;
  }
}

function mark(word: usize, bit: u64): void {
  store<u64>(word, load<u64>(word) | bit);
}

/** Sets each row's bit in its words before `limit`, and in a few more, which spares most branches. */
function markRows(limit: i32, rows: Ints, count: i32, firstBit: u64): void {
  for (let row = 0, bit = firstBit; row < count; row++, bit <<= 1) {
    let step = changetype<Ints>(rows[row]);
    let next: i32;
    do {
      // A load that follows a store may have to wait for that store's address, so the addresses are read first.
      const a = step[0];
      const b = step[1];
      const c = step[2];
      const d = step[3];
      const e = step[4];
      const f = step[5];
      const g = step[6];
      const h = step[7];
      next = step[STEP];
      step = step.from(STEP);
      mark(a, bit);
      mark(b, bit);
      mark(c, bit);
      mark(d, bit);
      mark(e, bit);
      mark(f, bit);
      mark(g, bit);
      mark(h, bit);
    } while (next < limit);
  }
}

/** Takes the next item's tiles from each of the `parts`, as `placeTiles` laid them out, and starts the search from them. */
export function searchPartners(
  search: Search,
  item: i32,
  count: i32,
  partners: Ints,
  pairCounts: Ints,
  partnerCount: i32,
  parts: Ints,
  partCount: i32,
): void {
  const readParts = partnerCount < 2 ? 0 : partCount;
  let tiles = 0;
  for (let part = 0; part < readParts; part++) tiles += load<i32>(parts[part]);
  const bytes = 8 * usize(max(2, (tiles + 1) & ~1));
  const bitsets = allocate(f64(partnerCount) * f64(bytes));
  for (let i = 0; i < partnerCount; i++) v128.store(bitsets + (i + 1) * bytes - 16, i64x2.splat(0));
  for (let part = 0, word = bitsets; part < readParts; part++) {
    let tile = usize(parts[part]) + 8;
    for (const end = word + 8 * load<i32>(parts[part]); word < end; word += 8)
      for (let i = 0, to = word; i < partnerCount; i++, to += bytes, tile += 8) store<u64>(to, load<u64>(tile));
    parts[part] = i32(tile);
  }
  const root = search.root;
  root.candidates = 0;
  root.weights = root.masks = 0;
  root.bitsetBytes = bytes;
  root.prefixLength = 1;
  search.prefix[0] = item;
  for (let i = 0; i < partnerCount; i++) insertByCount(root, partners[i], pairCounts[i], bitsets + i * bytes);
  mergeIfItPays(search, root, count);
  addMasksIfTheyPay(search, root);
}
