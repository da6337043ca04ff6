// An item's partners are the commoner items with which it makes a frequent pair. Its longer itemsets can have no
// others, so its baskets shrink to a bitset for each partner. Those are written in tiles: a word of 32 baskets each.
import { Ints, newInts, newStruct, zeroInts } from '../../common/memory.kernel';
import { pairsAmong } from '../triangle.kernel';
import { insertByCount } from './dense.kernel';
import { Search } from './level.kernel';
import { mergeIfItPays } from './merge.kernel';

/** A partner's number is a byte, from 1. */
export const MOST_PARTNERS = 255;
const TILE_BASKETS = 32;

@unmanaged
class Projector {
  itemCount: i32;
  /** The partners of item `b` are the `partners` from `starts[b]` up to `starts[b + 1]`. */
  starts: Ints;
  /** A triangle with each partner's number, and 0 for the other pairs. */
  numbers: usize;
  /** By item: where its tiles are, or 0 if it needs none, and how many baskets they have. */
  tiles: Ints;
  baskets: Ints;

  @inline
  partnersOf(item: i32): i32 {
    return this.starts[item + 1] - this.starts[item];
  }
}

export function newProjector(starts: Ints, partners: Ints, itemCount: i32): Projector {
  const projector = newStruct<Projector>();
  projector.itemCount = itemCount;
  projector.starts = starts;
  projector.numbers = zeroInts(i32(pairsAmong(itemCount) / 4) + 1).address(0);
  projector.tiles = newInts(itemCount);
  projector.baskets = newInts(itemCount);
  for (let b = 0; b < itemCount; b++) {
    for (let i = starts[b]; i < starts[b + 1]; i++)
      store<u8>(projector.numbers + pairsAmong(b) + partners[i], i - starts[b] + 1);
  }
  return projector;
}

function tilesFor(baskets: i32): i32 {
  return (baskets + TILE_BASKETS - 1) / TILE_BASKETS;
}

/** Makes room for baskets in which the items have these counts. */
export function startTiles(projector: Projector, counts: Ints): void {
  for (let item = 0; item < projector.itemCount; item++) {
    const partners = projector.partnersOf(item);
    projector.tiles[item] = partners < 2 ? 0 : changetype<i32>(zeroInts(partners * tilesFor(counts[item])));
    projector.baskets[item] = 0;
  }
}

const FOUND = memory.data(MOST_PARTNERS + 1);

/** Pairs are counted already, so a basket with fewer than two of an item's partners is left out. */
export function projectRows(projector: Projector, offsets: Ints, items: Ints, rows: i32): void {
  const numbers = projector.numbers;
  const tiles = projector.tiles;
  for (let row = 0; row < rows; row++) {
    const start = items.address(offsets[row]);
    const end = items.address(offsets[row + 1]);
    for (let second = start + 8; second < end; second += 4) {
      const b = load<i32>(second);
      if (tiles[b] === 0) continue;
      const withB = numbers + pairsAmong(b);
      let found: usize = 0;
      for (let first = start; first < second; first += 4) {
        const number = load<u8>(withB + load<u32>(first));
        store<u8>(FOUND + found, number);
        found += usize(number !== 0);
      }
      if (found < 2) continue;
      const basket = projector.baskets[b];
      projector.baskets[b] = basket + 1;
      const tile = changetype<Ints>(tiles[b]).from((basket >> 5) * projector.partnersOf(b) - 1);
      for (let i: usize = 0; i < found; i++) tile[load<u8>(FOUND + i)] |= 1 << basket;
    }
  }
}

/** For every `step`-th item from `first` on: the number of its tiles, and then those. Returns how many words that is. */
export function packTiles(projector: Projector, first: i32, step: i32, to: Ints): i32 {
  let length = 0;
  for (let item = first; item < projector.itemCount; item += step) {
    if (projector.tiles[item] === 0) continue;
    const tiles = tilesFor(projector.baskets[item]);
    const words = tiles * projector.partnersOf(item);
    if (changetype<usize>(to) !== 0) {
      to[length] = tiles;
      memory.copy(to.address(length + 1), projector.tiles[item], usize(words) << 2);
    }
    length += 1 + words;
  }
  return length;
}

/** Takes the next item's tiles from each of the `parts`, which `packTiles` wrote, and makes the search start from them. */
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
  const words = max(4, (tiles + 3) & ~3);
  const bitsets = zeroInts(partnerCount * words);
  for (let part = 0, word = 0; part < readParts; part++) {
    let tile = changetype<Ints>(parts[part]).from(1);
    for (const end = word + load<i32>(parts[part]); word < end; word++, tile = tile.from(partnerCount))
      for (let i = 0; i < partnerCount; i++) bitsets[i * words + word] = tile[i];
    parts[part] = changetype<i32>(tile);
  }
  const root = search.root;
  root.candidates = 0;
  root.weights = 0;
  root.bitsetBytes = usize(words) << 2;
  root.prefixLength = 1;
  search.prefix[0] = item;
  for (let i = 0; i < partnerCount; i++) insertByCount(root, partners[i], pairCounts[i], bitsets.address(i * words));
  mergeIfItPays(search, root, count);
}
