// Looking at text 16 or 64 bytes at a time.

export const SPACE = 0x20;
export const OPEN_LIST = 0x5b;
export const BACKSLASH = 0x5c;

export function isSpace(byte: i32): bool {
  return byte <= SPACE && (byte === SPACE || u32(byte - 9) <= 4);
}

export function skipSpaces(start: usize, end: usize): usize {
  let at = start;
  while (at < end && isSpace(load<u8>(at))) at++;
  return at;
}

export function skipSpacesBack(start: usize, end: usize): usize {
  let at = end;
  while (at > start && isSpace(load<u8>(at - 1))) at--;
  return at;
}

/** A bit for each of 64 bytes, from the four vectors that compared them. */
export function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return u64(low) | (u64(high) << 32);
}

/** A bit for each of the 64 bytes at `block` that equals `wanted`. */
export function matches(block: usize, wanted: v128): u64 {
  return bitsOf(
    i8x16.eq(v128.load(block), wanted),
    i8x16.eq(v128.load(block, 16), wanted),
    i8x16.eq(v128.load(block, 32), wanted),
    i8x16.eq(v128.load(block, 48), wanted),
  );
}

/** The bits of a 64-byte block that lie before `end`. */
export function bitsBefore(block: usize, end: usize): u64 {
  return end - block >= 64 ? ~u64(0) : (u64(1) << u64(end - block)) - 1;
}

/** The address of the first `byte` from `start` on, or `end`. */
export function find(byte: i32, start: usize, end: usize): usize {
  const wanted = i8x16.splat(i8(byte));
  for (let block = start; block < end; block += 64) {
    const found = matches(block, wanted);
    if (found !== 0) return min(block + usize(ctz(found)), end);
  }
  return end;
}

/** All ones in the lanes that hold one of the `count` values from `first` on. */
export function inRange(bytes: v128, first: i32, count: i32): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(i8(128 - first))), i8x16.splat(i8(count - 128)));
}

/** Copies text with A to Z in lower case. No byte of a longer UTF-8 character is in that range. */
export function copyLowercase(to: usize, from: usize, length: usize): void {
  for (let offset: usize = 0; offset < length; offset += 16) {
    const bytes = v128.load(from + offset);
    v128.store(to + offset, v128.or(bytes, v128.and(inRange(bytes, 0x41, 26), i8x16.splat(0x20))));
  }
}

export function sameBytes(a: usize, b: usize, length: i32): bool {
  let offset = 0;
  for (; length - offset > 32; offset += 16) {
    if (v128.any_true(v128.xor(v128.load(a + offset), v128.load(b + offset)))) return false;
  }
  const low = i8x16.bitmask(i8x16.eq(v128.load(a + offset), v128.load(b + offset)));
  const high = i8x16.bitmask(i8x16.eq(v128.load(a + offset, 16), v128.load(b + offset, 16)));
  return ctz(~(low | (high << 16))) >= length - offset;
}
