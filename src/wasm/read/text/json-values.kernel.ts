// The scalars of JSON. Each function returns the address after the value, or 0 if it is not plainly one.
import { BACKSLASH } from '../../common/bytes.kernel';
import { Pool } from '../../common/growable.kernel';
import { Ints } from '../../common/memory.kernel';

export const QUOTE = 0x22;
const MINUS = 0x2d;
const ZERO = 0x30;

function isDigit(at: usize): bool {
  return u32(load<u8>(at)) - ZERO < 10;
}

function skipDigits(start: usize): usize {
  if (!isDigit(start)) return 0;
  let at = start + 1;
  while (isDigit(at)) at++;
  return at;
}

export function skipNumber(start: usize): usize {
  const digits = start + usize(load<u8>(start) === MINUS);
  let at = load<u8>(digits) === ZERO ? digits + 1 : skipDigits(digits);
  if (at !== 0 && load<u8>(at) === 0x2e) at = skipDigits(at + 1);
  if (at === 0 || (load<u8>(at) | 0x20) !== 0x65) return at;
  const sign = load<u8>(at + 1);
  return skipDigits(at + 1 + usize(sign === MINUS || sign === 0x2b));
}

/** `true` or `false`. */
export function skipTruth(at: usize): usize {
  if (load<u32>(at) === 0x65757274) return at + 4;
  return load<u8>(at) === 0x66 && load<u32>(at + 1) === 0x65736c61 ? at + 5 : 0;
}

/** `null`, or the `NaN` that Python writes. */
export function skipMissing(at: usize): usize {
  if (load<u32>(at) === 0x6c6c756e) return at + 4;
  return (load<u32>(at) & 0xffffff) === 0x4e614e ? at + 3 : 0;
}

/** The first quote, backslash or control character. One of the last kind ends every record. */
function nextMark(start: usize): usize {
  let at = start;
  let marks = 0;
  for (; marks === 0; at += 16) {
    const bytes = v128.load(at);
    const isSpecial = v128.or(i8x16.eq(bytes, i8x16.splat(i8(QUOTE))), i8x16.eq(bytes, i8x16.splat(i8(BACKSLASH))));
    marks = i8x16.bitmask(v128.or(isSpecial, i8x16.lt_u(bytes, i8x16.splat(0x20))));
  }
  return at - 16 + ctz(marks);
}

/** The code unit of the `\uXXXX` at `at`, or a negative number. */
function readUnit(at: usize): i32 {
  let unit = load<u16>(at) === (0x7500 | BACKSLASH) ? 0 : -1;
  for (let i: usize = 2; i < 6; i++) {
    const letter = (i32(load<u8>(at + i)) | 0x20) - 0x61;
    unit = (unit << 4) | (isDigit(at + i) ? i32(load<u8>(at + i)) - ZERO : u32(letter) < 6 ? letter + 10 : -1);
  }
  return unit;
}

function writeUtf8(point: i32, to: usize): usize {
  const following = i32(point >= 0x80) + i32(point >= 0x800) + i32(point >= 0x10000);
  store<u8>(to, following === 0 ? point : (0xff80 >> following) | (point >> (6 * following)));
  for (let i = 1; i <= following; i++) store<u8>(to + i, 0x80 | ((point >> (6 * (following - i))) & 0x3f));
  return to + following + 1;
}

/** What a backslash and this letter stand for, or -1. */
function escaped(letter: i32): i32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === 0x2f) return letter;
  if (letter === 0x6e) return 0x0a;
  if (letter === 0x74) return 0x09;
  if (letter === 0x72) return 0x0d;
  if (letter === 0x62) return 0x08;
  return letter === 0x66 ? 0x0c : -1;
}

function unescapeString(start: usize, end: usize, span: Ints, pool: Pool): bool {
  let to = pool.take(i32(end - start));
  span[0] = i32(to);
  for (let at = start; at < end; ) {
    if (load<u8>(at) !== BACKSLASH) {
      store<u8>(to++, load<u8>(at++));
      continue;
    }
    const isUnit = load<u8>(at + 1) === 0x75;
    let point = isUnit ? readUnit(at) : escaped(load<u8>(at + 1));
    at += isUnit ? 6 : 2;
    if (point >> 10 === 0x36 && readUnit(at) >> 10 === 0x37) {
      point = 0x10000 + ((point & 0x3ff) << 10) + (readUnit(at) & 0x3ff);
      at += 6;
    }
    // Half of a surrogate pair is left to the host too.
    if (point < 0 || point >> 11 === 0x1b) return false;
    to = writeUtf8(point, to);
  }
  span[1] = i32(to);
  return true;
}

/** Reads the string that opens at `open`, and gives `span` its text. One with escapes is copied to `pool`. */
export function readString(open: usize, span: Ints, pool: Pool): usize {
  const first = nextMark(open + 1);
  let close = first;
  while (load<u8>(close) === BACKSLASH && load<u8>(close + 1) >= 0x20) close = nextMark(close + 2);
  if (load<u8>(close) !== QUOTE) return 0;
  span[0] = i32(open + 1);
  span[1] = i32(close);
  return close === first || unescapeString(open + 1, close, span, pool) ? close + 1 : 0;
}
