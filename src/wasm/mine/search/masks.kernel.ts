// A dense level with many candidates and few bits set, of whose pairs few are frequent. An AND for each pair would
// read mostly zeros. So each basket also gets a mask of its candidates, and adding up the masks of one candidate's
// baskets counts its pairs with 128 others at once. The sums are bit-sliced, as in Harley and Seal's popcount.
import { allocate, allocateWhole, arenaMark, Ints, newInts, releaseArena } from '../../common/memory.kernel';
import { bitsetBytes, intersect, listBits, masksToVectors, transpose } from '../bitset.kernel';
import { insertByCount } from './dense.kernel';
import { ALL, Level, newLevel, Search } from './level.kernel';

/** The masks lie in strips, each with a vector for every basket. */
const STRIP_ITEMS = 128;
const LEAST_ITEMS = 24;
const LEAST_BYTES: usize = 64;
const ADDED_AT_ONCE = 8;

// Costs, in ANDs of one vector.
const TURN_COST: f32 = 3;
const LIST_COST: f32 = 6;
const ADD_COST: f32 = 1.2;

/** Twice 128 baskets by 64 items. */
const BLOCK = memory.data(2 * 64 * 16, 16);
const SECOND_BLOCK = BLOCK + 64 * 16;

function stripsFor(items: i32): i32 {
  return (items + STRIP_ITEMS - 1) / STRIP_ITEMS;
}

/** A strip ends with an empty mask, with which lists of baskets are padded. */
function stripAt(level: Level, strip: i32): usize {
  return level.masks + usize(strip) * (STRIP_ITEMS * level.bitsetBytes + 16);
}

/** What masks save over ANDs in the step below candidate `index`. The first have few others, and most baskets. */
export function savedByMasks(level: Level, index: i32): f32 {
  const adding = ADD_COST * f32(stripsFor(index)) * f32(level.candidate(index).count + 32);
  return (f32(index) - LIST_COST) * f32(level.bitsetBytes >> 4) - adding;
}

function masksPay(level: Level): bool {
  let saved: f32 = 0;
  for (let i = 1; i < level.candidates; i++) saved += max<f32>(0, savedByMasks(level, i));
  return saved > TURN_COST * f32(level.candidates + 64) * f32(level.bitsetBytes >> 4);
}

export function addMasksIfTheyPay(search: Search, level: Level): void {
  const bytes = level.bitsetBytes;
  if (level.candidates < LEAST_ITEMS || bytes < LEAST_BYTES || level.weights !== 0) return;
  if (search.target !== ALL || search.maxSize - level.prefixLength < 2 || !masksPay(level)) return;
  const strips = stripsFor(level.candidates);
  level.masks = allocate(f64(strips) * (STRIP_ITEMS * f64(bytes) + 16));
  for (let strip = 0; strip < strips; strip++) {
    let mask = stripAt(level, strip);
    for (let offset: usize = 0; offset < bytes; offset += 16, mask += 128 * 16) {
      turnCandidates(level, strip * STRIP_ITEMS, offset, BLOCK);
      turnCandidates(level, strip * STRIP_ITEMS + 64, offset, SECOND_BLOCK);
      for (let at: usize = 0; at < 64 * 16; at += 16) {
        const low = v128.load(BLOCK + at);
        const high = v128.load(SECOND_BLOCK + at);
        v128.store(mask + at, i64x2.shuffle(low, high, 0, 2));
        v128.store(mask + at, i64x2.shuffle(low, high, 1, 3), 64 * 16);
      }
    }
    v128.store(mask, i64x2.splat(0));
  }
}

/** Writes the masks that 128 baskets have for the 64 candidates from `first` on. */
function turnCandidates(level: Level, first: i32, offset: usize, block: usize): void {
  const items = max(0, min(64, level.candidates - first));
  for (let i = 0; i < items; i++) v128.store(block + 16 * i, v128.load(level.candidate(first + i).baskets + offset));
  for (let i = items; i < 64; i++) v128.store(block + 16 * i, i64x2.splat(0));
  transpose(block, items);
}

function sumOf(a: v128, b: v128, c: v128): v128 {
  return v128.xor(a, v128.xor(b, c));
}

function carryOf(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, v128.xor(b, c)), v128.and(b, c));
}

/** Compares 128 sums with a number, from the lowest digit up: whether they reach it in the digits so far. */
function reaches(soFar: v128, digits: v128, number: i32): v128 {
  return carryOf(soFar, digits, i32x4.splat((number & 1) - 1));
}

/** The bits that at least `minCount` of the baskets' masks have. */
function frequentBits(strip: usize, baskets: Ints, count: i32, minCount: i32, carries: usize): v128 {
  let ones = i64x2.splat(0);
  let twos = ones;
  let fours = ones;
  let end = carries;
  for (let i = 0; i < count; i += ADDED_AT_ONCE, end += 16) {
    const next = baskets.from(i);
    const a = v128.load(strip + 16 * next[0]);
    const b = v128.load(strip + 16 * next[1]);
    const twosOfAB = carryOf(ones, a, b);
    ones = sumOf(ones, a, b);
    const c = v128.load(strip + 16 * next[2]);
    const d = v128.load(strip + 16 * next[3]);
    const twosOfCD = carryOf(ones, c, d);
    ones = sumOf(ones, c, d);
    const firstFours = carryOf(twos, twosOfAB, twosOfCD);
    twos = sumOf(twos, twosOfAB, twosOfCD);
    const e = v128.load(strip + 16 * next[4]);
    const f = v128.load(strip + 16 * next[5]);
    const twosOfEF = carryOf(ones, e, f);
    ones = sumOf(ones, e, f);
    const g = v128.load(strip + 16 * next[6]);
    const h = v128.load(strip + 16 * next[7]);
    const twosOfGH = carryOf(ones, g, h);
    ones = sumOf(ones, g, h);
    const secondFours = carryOf(twos, twosOfEF, twosOfGH);
    twos = sumOf(twos, twosOfEF, twosOfGH);
    v128.store(end, carryOf(fours, firstFours, secondFours));
    fours = sumOf(fours, firstFours, secondFours);
  }
  let frequent = reaches(reaches(reaches(i64x2.splat(-1), ones, minCount), twos, minCount >> 1), fours, minCount >> 2);
  // Each further digit is the sum of the carries, and leaves half as many.
  for (let digit = 3; count >> digit > 0; digit++) {
    let digits = i64x2.splat(0);
    let carry = carries;
    v128.store(end, digits);
    for (let at = carries; at < end; at += 32, carry += 16) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      v128.store(carry, carryOf(digits, a, b));
      digits = sumOf(digits, a, b);
    }
    end = carry;
    frequent = reaches(frequent, digits, minCount >> digit);
  }
  return frequent;
}

/** Lists the candidates before `index` that are frequent with it, and returns how many they are. */
function listFrequent(level: Level, index: i32, baskets: Ints, minCount: i32, frequent: Ints): i32 {
  const count = level.candidate(index).count;
  const mark = arenaMark();
  const carries = allocateWhole(16 * u64(count / ADDED_AT_ONCE + 2));
  const strips = stripsFor(index);
  const bits = allocateWhole(16 * u64(strips));
  for (let i = 0; i < ADDED_AT_ONCE; i++) baskets[count + i] = 8 * i32(level.bitsetBytes);
  for (let strip = 0; strip < strips; strip++)
    v128.store(bits + 16 * strip, frequentBits(stripAt(level, strip), baskets, count, minCount, carries));
  let length = listBits(bits, 16 * strips, frequent);
  while (length > 0 && frequent[length - 1] >= index) length--;
  releaseArena(mark);
  return length;
}

/** Writes a bitset for each of the `frequent` candidates, with a bit for only these baskets. */
function shorten(level: Level, baskets: Ints, count: i32, frequent: Ints, length: i32, bitsets: usize): void {
  const bytes = bitsetBytes(count);
  for (let first = 0, end = 0; first < length; first = end) {
    const word = frequent[first] >> 6;
    while (end < length && frequent[end] >> 6 === word) end++;
    const masks = stripAt(level, word >> 1) + 8 * (word & 1);
    for (let done = 0; done < count; done += 128) {
      masksToVectors(masks, 16, baskets.from(done), count - done, BLOCK);
      for (let i = first; i < end; i++)
        v128.store(bitsets + i * bytes + (done >> 3), v128.load(BLOCK + 16 * (frequent[i] & 63)));
    }
  }
}

/** Weighs the ANDs of the next level against turning the masks of these baskets. */
function shorteningPays(level: Level, count: i32, frequent: Ints, length: i32): bool {
  if (length < 3) return false;
  let words = 1;
  for (let i = 1; i < length; i++) words += i32(frequent[i] >> 6 !== frequent[i - 1] >> 6);
  const bytes = f32(bitsetBytes(count));
  return f32(length) * f32(length) * (f32(level.bitsetBytes) - bytes) > 64 * TURN_COST * f32(words) * bytes;
}

/** The level below candidate `index` of a level with masks. */
export function extendByMasks(search: Search, level: Level, index: i32): Level {
  const chosen = level.candidate(index);
  const child = newLevel(index, level.bitsetBytes);
  const baskets = newInts(chosen.count + ADDED_AT_ONCE);
  const frequent = newInts(index + STRIP_ITEMS + 4);
  listBits(chosen.baskets, level.bitsetBytes, baskets);
  const length = listFrequent(level, index, baskets, search.minCount, frequent);
  const isShortened = shorteningPays(level, chosen.count, frequent, length);
  if (isShortened) child.bitsetBytes = bitsetBytes(chosen.count);
  const bytes = child.bitsetBytes;
  let bits = allocateWhole(u64(length) * u64(bytes));
  if (isShortened) shorten(level, baskets, chosen.count, frequent, length, bits);
  for (let i = 0; i < length; i++, bits += bytes) {
    const other = level.candidate(frequent[i]);
    const count = isShortened
      ? intersect(bits, bits, bits, bytes)
      : intersect(bits, chosen.baskets, other.baskets, bytes);
    if (count === chosen.count) search.perfect[search.perfectLength++] = other.item;
    else insertByCount(child, other.item, count, bits);
  }
  return child;
}
