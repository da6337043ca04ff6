// The hash of an item's bytes. It picks the item's bucket, its dictionary slot, and the buckets of its pairs.

/** 32 bytes of ones, then 32 of zeros: read from the right place, it masks off what follows an item. */
const LENGTH_MASKS = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);
const HIGH_BITS: u64 = 0x8080808080808080;
const FIRST_FACTOR: u64 = 0x2545f4914f6cdd1d;
const SECOND_FACTOR: u64 = 0x369dea0f31a53f85;

function absorb(state: u64, first: u64, second: u64): u64 {
  const sum = (state ^ first) * FIRST_FACTOR + second * SECOND_FACTOR;
  return sum ^ (sum >> 32);
}

function finish(state: u64): u32 {
  return u32((state * FIRST_FACTOR) >> 32);
}

export const WORD_BYTES = 8;

/** At most `WORD_BYTES` bytes as one number. */
export function wordOf(start: usize, length: i32): u64 {
  return load<u64>(start) & load<u64>(LENGTH_MASKS + 32 - usize(length));
}

/** `hashOf` for the bytes of a word. */
export function hashOfWord(word: u64, length: i32): u32 {
  return finish(absorb(u64(length), word, 0));
}

/** `hashOf` for at most 16 bytes. */
export function hashOfShort(start: usize, length: i32): u32 {
  const mask = LENGTH_MASKS + 32 - usize(length);
  return finish(absorb(u64(length), load<u64>(start) & load<u64>(mask), load<u64>(start, 8) & load<u64>(mask, 8)));
}

/** Up to 32 bytes take no branch on their length. */
export function hashOf(start: usize, length: i32): u32 {
  let state = u64(length);
  let at = start;
  let left = length;
  do {
    const mask = LENGTH_MASKS + 32 - usize(min(left, 32));
    const a = load<u64>(at) & load<u64>(mask);
    const b = load<u64>(at, 8) & load<u64>(mask, 8);
    const c = load<u64>(at, 16) & load<u64>(mask, 16);
    const d = load<u64>(at, 24) & load<u64>(mask, 24);
    state = absorb(state, a ^ rotl(c, 29), b ^ rotl(d, 37));
    at += 32;
    left -= 32;
  } while (left > 0);
  return finish(state);
}

export function isAscii(start: usize, length: i32): bool {
  let seen: u64 = 0;
  let offset = 0;
  for (; length - offset > WORD_BYTES; offset += WORD_BYTES) seen |= load<u64>(start + offset);
  return ((seen | wordOf(start + offset, length - offset)) & HIGH_BITS) === 0;
}
