// Shortens the bitsets of a dense level. Seen through its few items, many baskets are equal, and one bit with a weight
// can stand for all of them. This is the saving that an FP-tree gets from shared paths.

import { allocate, arenaMark, Ints, newStruct, releaseArena, zeroInts } from '../../common/memory.kernel';
import { bitsetBytes, LANE_BITS, maskAddress, transpose } from '../bitset.kernel';
import { expectedItemsets } from '../tally.kernel';
import { CLOSED, Level, Search } from './level.kernel';

/** A basket is compared as one 64-bit mask. */
export const MOST_MERGED_ITEMS = 64;
export const LEAST_MERGED_ITEMS = 10;
const LEAST_BYTES: usize = 256;
/** Merging costs about as much as this many ANDs of the level's bitsets. */
const MERGE_COST: f32 = 1000;
/** Bounds the memory that merging takes. */
const MOST_KINDS = 1 << 19;
/** Weights are powers of 2 that fit a signed 16-bit lane. */
const HEAVIEST_POWER = 14;

const COUNTS = memory.data(MOST_MERGED_ITEMS * 4, 4);
/** 128 baskets by 64 items. */
const BLOCK = memory.data(MOST_MERGED_ITEMS * 16, 16);

/** Equal baskets. */
@unmanaged
class Kind {
  /** The items that all of them have. */
  mask: u64;
  baskets: i32;
  /** The next with the same hash. */
  next: Kind;
}

@unmanaged
class Kinds {
  first: usize;
  count: i32;
  /** The items in which the baskets of a kind must agree. */
  compared: u64;

  @inline
  at(index: i32): Kind {
    return changetype<Kind>(this.first + usize(index) * offsetof<Kind>());
  }
}

/** `count` is that of the itemset which the level extends. */
export function mergeIfItPays(search: Search, level: Level, count: i32): void {
  const bytes = level.bitsetBytes;
  if (
    bytes < LEAST_BYTES ||
    level.candidates < LEAST_MERGED_ITEMS ||
    level.candidates + level.excluded > MOST_MERGED_ITEMS
  )
    return;
  if (search.maxSize - level.prefixLength < 4 || expectedBelow(search, level, count) < MERGE_COST) return;
  const start = arenaMark();
  // Room for the weights, and then for the bitsets.
  const merged = allocate(f64(level.candidates + level.excluded + 1) * f64(bytes));
  const kinds = newStruct<Kinds>();
  const isMerged = findKinds(search, level, kinds) && writeKinds(kinds, level, merged);
  releaseArena(isMerged ? merged + usize(level.candidates + level.excluded + 1) * level.bitsetBytes : start);
}

function expectedBelow(search: Search, level: Level, count: i32): f32 {
  const counts = changetype<Ints>(COUNTS);
  for (let i = 0; i < level.candidates; i++) counts[i] = level.candidate(i).count;
  return expectedItemsets(counts, level.candidates, count, search.minCount);
}

/** Groups the level's baskets by their items. Returns false if too few are equal. */
function findKinds(search: Search, level: Level, kinds: Kinds): bool {
  const items = level.candidates + level.excluded;
  const most = min(MOST_KINDS, i32(level.bitsetBytes) * 5);
  const hashShift = u64(clz(u64(most)));
  const chains = zeroInts(1 << (64 - i32(hashShift)));
  kinds.first = allocate(offsetof<Kind>() * f64(most + 128));
  const candidates = ~u64(0) >> u64(64 - level.candidates);
  // An excluded item makes an itemset not closed only if it is in all its baskets, so a kind keeps just their AND.
  kinds.compared = search.target === CLOSED ? candidates : ~u64(0);
  for (let offset: usize = 0; offset < level.bitsetBytes; offset += 16) {
    for (let i = 0; i < items; i++) v128.store(BLOCK + 16 * i, v128.load(level.extension(i).baskets + offset));
    memory.fill(BLOCK + 16 * items, 0, 16 * (MOST_MERGED_ITEMS - items));
    transpose(BLOCK, items);
    for (let basket = 0; basket < 128; basket++) {
      const mask = load<u64>(maskAddress(BLOCK, basket));
      if ((mask & candidates) === 0) continue;
      const weight = level.weights === 0 ? 1 : i32(load<i16>(level.weights + offset + 2 * (basket / LANE_BITS)));
      addBaskets(kinds, chains.from(i32(((mask & kinds.compared) * 0x2545f4914f6cdd1d) >> hashShift)), mask, weight);
    }
    if (kinds.count > most) return false;
  }
  return true;
}

function addBaskets(kinds: Kinds, chain: Ints, mask: u64, baskets: i32): void {
  let kind = changetype<Kind>(chain[0]);
  while (changetype<usize>(kind) !== 0 && ((kind.mask ^ mask) & kinds.compared) !== 0) kind = kind.next;
  if (changetype<usize>(kind) === 0) {
    kind = kinds.at(kinds.count++);
    kind.mask = mask;
    kind.baskets = 0;
    kind.next = changetype<Kind>(chain[0]);
    chain[0] = changetype<i32>(kind);
  }
  kind.mask &= mask;
  kind.baskets += baskets;
}

/**
 * Gives the level new bitsets, unless they would be no shorter. The bits of a lane share one weight, so a kind gets a
 * bit for each binary digit of its number of baskets, among the lanes of that digit's weight.
 */
function writeKinds(kinds: Kinds, level: Level, weights: usize): bool {
  let mostBits = (HEAVIEST_POWER + 1) * LANE_BITS;
  let digits = 0;
  for (let i = 0; i < kinds.count; i++) {
    const baskets = kinds.at(i).baskets;
    mostBits += popcnt(baskets & ((1 << HEAVIEST_POWER) - 1)) + (baskets >> HEAVIEST_POWER);
    digits |= baskets;
  }
  if (bitsetBytes(mostBits) >= level.bitsetBytes) return false;
  const masks = allocate(8 * f64(mostBits + 128));
  let bits = 0;
  for (let power = 0; power <= HEAVIEST_POWER && digits >> power > 0; power++) {
    const first = bits;
    bits = listMasks(kinds, masks, bits, power);
    while (bits % LANE_BITS !== 0) store<u64>(masks + 8 * bits++, 0);
    for (let lane = first / LANE_BITS; lane < bits / LANE_BITS; lane++) store<i16>(weights + 2 * lane, i32(1) << power);
  }
  memory.fill(masks + 8 * bits, 0, 8 * 128);
  level.bitsetBytes = bitsetBytes(bits);
  level.weights = weights;
  writeBitsets(level, masks, weights + level.bitsetBytes);
  return true;
}

/** Turns a mask for each basket into a bitset for each item. */
function writeBitsets(level: Level, masks: usize, bitsets: usize): void {
  const bytes = level.bitsetBytes;
  const items = level.candidates + level.excluded;
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    for (let basket = 0; basket < 128; basket++) {
      store<u64>(maskAddress(BLOCK, basket), load<u64>(masks + 8 * (8 * offset + basket)));
    }
    transpose(BLOCK, MOST_MERGED_ITEMS);
    for (let i = 0; i < items; i++) v128.store(bitsets + i * bytes + offset, v128.load(BLOCK + 16 * i));
  }
  for (let i = 0; i < items; i++) level.extension(i).baskets = bitsets + i * bytes;
}

/** Lists the masks of weight 2 to the `power`, from place `first` on, and returns the next free place. */
function listMasks(kinds: Kinds, masks: usize, first: i32, power: i32): i32 {
  let at = first;
  for (let i = 0; i < kinds.count; i++) {
    const kind = kinds.at(i);
    if (power < HEAVIEST_POWER) {
      store<u64>(masks + 8 * at, kind.mask);
      at += (kind.baskets >> power) & 1;
    } else {
      for (let left = kind.baskets >> power; left > 0; left--) store<u64>(masks + 8 * at++, kind.mask);
    }
  }
  return at;
}
