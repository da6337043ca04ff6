// An item's partners are the commoner items with which it makes a frequent pair. Its longer itemsets can have no
// others, so its baskets shrink to a bitset for each partner. A batch of baskets gives a piece of each bitset.
import { allocate, copyVectors, Ints, newInts, newStruct } from '../../common/memory.kernel';
import { masksToVectors } from '../bitset.kernel';
import { insertByCount } from './dense.kernel';
import { Search } from './level.kernel';
import { addMasksIfTheyPay } from './masks.kernel';
import { mergeIfItPays } from './merge.kernel';

const MASK_ITEMS = 64;
const VECTORS = memory.data(16 * MASK_ITEMS, 16);

@unmanaged
class Projector {
  itemCount: i32;
  /** The partners of item `b` are the `partners` from `starts[b]` up to `starts[b + 1]`, in ascending order. */
  starts: Ints;
  partners: Ints;
  /** The batch: its number of rows, and by item the number of those that hold it and where their list ends. */
  rows: i32;
  counts: Ints;
  listEnds: Ints;
  /** By item: the next partner to get its piece, and where that goes. */
  nextPartner: Ints;
  nextPiece: Ints;

  @inline
  rowsWith(item: i32): Ints {
    return changetype<Ints>(this.listEnds[item]).from(-this.counts[item]);
  }

  @inline
  pieceBytes(item: i32): i32 {
    return ((this.counts[item] + 63) >> 6) << 3;
  }
}

/** For a batch in which the items have these `counts`. */
export function newProjector(starts: Ints, partners: Ints, itemCount: i32, counts: Ints): Projector {
  const projector = newStruct<Projector>();
  projector.itemCount = itemCount;
  projector.starts = starts;
  projector.partners = partners;
  projector.nextPartner = newInts(itemCount);
  projector.nextPiece = newInts(itemCount);
  projector.counts = counts;
  projector.listEnds = newInts(itemCount);
  for (let item = 0; item < itemCount; item++) projector.listEnds[item] = changetype<i32>(newInts(counts[item]));
  return projector;
}

/** Lists the batch's next rows under their items. */
export function addProjectedRows(projector: Projector, offsets: Ints, items: Ints, rows: i32): void {
  const listEnds = projector.listEnds;
  const first = projector.rows;
  for (let row = 0; row < rows; row++) {
    for (let i = offsets[row], end = offsets[row + 1]; i < end; i++) {
      const item = items[i];
      const listEnd = listEnds[item];
      listEnds[item] = listEnd + 4;
      store<i32>(listEnd, first + row);
    }
  }
  projector.rows += rows;
}

/** Pairs are counted already, so an item with one partner needs no bitsets. */
function bitsetsFor(partners: i32): i32 {
  return partners < 2 ? 0 : partners;
}

/** Allocates, for every `step`-th item from `first` on, the length of its pieces and those. Returns where they start. */
export function placePieces(projector: Projector, first: i32, step: i32): usize {
  const start = allocate(0);
  for (let item = first; item < projector.itemCount; item += step) {
    const pieces = bitsetsFor(projector.starts[item + 1] - projector.starts[item]);
    projector.nextPartner[item] = projector.starts[item + 1] - pieces;
    if (pieces === 0) continue;
    const header = allocate(4 + f64(pieces) * f64(projector.pieceBytes(item)));
    store<i32>(header, projector.pieceBytes(item));
    projector.nextPiece[item] = i32(header) + 4;
  }
  return start;
}

/**
 * For the 64 items from `first` on, as partners. Each row gets a mask of those, among `masks` that are zeros before and
 * after, and the masks of an item's rows are turned into bitsets. Returns the next item.
 */
export function writePieces(projector: Projector, first: i32, masks: usize): i32 {
  const itemCount = projector.itemCount;
  const end = min(itemCount, first + MASK_ITEMS);
  for (let item = first; item < end; item++) flipBits(projector, item, masks);
  for (let item = first; item < itemCount; item++) writePiecesBefore(projector, item, end, masks);
  for (let item = first; item < end; item++) flipBits(projector, item, masks);
  return end;
}

function flipBits(projector: Projector, item: i32, masks: usize): void {
  const rows = projector.rowsWith(item);
  for (let i = 0, count = projector.counts[item]; i < count; i++) {
    const mask = masks + 8 * rows[i];
    store<u64>(mask, load<u64>(mask) ^ (u64(1) << u64(item)));
  }
}

/** For the item's partners before `end` that have no piece yet. */
function writePiecesBefore(projector: Projector, item: i32, end: i32, masks: usize): void {
  const partners = projector.partners.from(projector.nextPartner[item]);
  const left = projector.starts[item + 1] - projector.nextPartner[item];
  let taken = 0;
  while (taken < left && partners[taken] < end) taken++;
  if (taken === 0) return;
  const count = projector.counts[item];
  const bytes = projector.pieceBytes(item);
  for (let done = 0; done < count; done += 128) {
    masksToVectors(masks, 8, projector.rowsWith(item).from(done), count - done, VECTORS);
    for (let i = 0, to = projector.nextPiece[item] + (done >> 3); i < taken; i++, to += bytes) {
      const vector = VECTORS + 16 * (partners[i] & (MASK_ITEMS - 1));
      if (count - done > 64) v128.store(to, v128.load(vector));
      else store<u64>(to, load<u64>(vector));
    }
  }
  projector.nextPartner[item] += taken;
  projector.nextPiece[item] += taken * bytes;
}

/** Takes the next item's pieces from each of the `parts`, as `placePieces` laid them out, and starts the search from them. */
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
  const readParts = bitsetsFor(partnerCount) === 0 ? 0 : partCount;
  let filled = 0;
  for (let part = 0; part < readParts; part++) filled += load<i32>(parts[part]);
  const bytes = usize(max(16, (filled + 15) & ~15));
  const bitsets = allocate(f64(partnerCount) * f64(bytes) + 16);
  for (let i = 0; i < partnerCount; i++) {
    let to = bitsets + i * bytes;
    for (let part = 0; part < readParts; part++) {
      const pieceBytes = load<i32>(parts[part]);
      copyVectors(to, parts[part] + 4 + i * pieceBytes, pieceBytes);
      to += pieceBytes;
    }
    v128.store(to, i64x2.splat(0));
  }
  for (let part = 0; part < readParts; part++) parts[part] += (4 + partnerCount * load<i32>(parts[part]) + 15) & ~15;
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
