// Finds the items in a record. Each function lists them as tokens, and returns the address after the last.
import {
  bitsBefore,
  bitsOf,
  find,
  inRange,
  matches,
  OPEN_LIST,
  SPACE,
  skipSpaces,
  skipSpacesBack,
} from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';

// Where a record's items are: in every cell, or in one that is cut in one of these ways. The last is the host's.
export const EVERY_CELL = 0;
export const WHOLE = 1;
export const LIST = 2;
export const WORDS = 3;
export const HASHTAGS = 4;
export const BY_HOST = 5;

export const MAX_ITEM_BYTES = 1 << 16;

@unmanaged
export class Token {
  start: usize;
  length: i32;
  hash: u32;
  /** 1 if its bucket is admitted. */
  isAdmitted: i32;

  @inline
  get next(): Token {
    return changetype<Token>(changetype<usize>(this) + offsetof<Token>());
  }
}

function append(token: Token, start: usize, end: usize): Token {
  token.start = start;
  token.length = i32(end - start);
  return token.next;
}

function appendTrimmed(token: Token, from: usize, to: usize): Token {
  if (from < to && i32(load<u8>(from)) > SPACE && i32(load<u8>(to - 1)) > SPACE) return append(token, from, to);
  const start = skipSpaces(from, to);
  return start === to ? token : append(token, start, skipSpacesBack(start, to));
}

/** `distance` is added to every address. */
export function cellTokens(first: Token, bounds: Ints, cells: i32, distance: usize): Token {
  let token = first;
  for (let cell = 0; cell < cells; cell++) {
    token = appendTrimmed(token, bounds[cell] + distance, bounds[cell + 1] - 1 + distance);
  }
  return token;
}

function listTokens(first: Token, start: usize, end: usize, separator: i32): Token {
  const separators = i8x16.splat(i8(separator));
  let token = first;
  let itemStart = start;
  for (let block = start; block <= end; block += 64) {
    // The end of the cell ends the last item.
    const last = end - block < 64 ? u64(1) << u64(end - block) : 0;
    for (let ends = (matches(block, separators) & bitsBefore(block, end)) | last; ends !== 0; ends &= ends - 1) {
      const itemEnd = block + usize(ctz(ends));
      // Most lists have one space after the separator.
      token = appendTrimmed(token, itemStart + usize(load<u8>(itemStart) === SPACE && itemStart < itemEnd), itemEnd);
      itemStart = itemEnd + 1;
    }
  }
  return token;
}

/** Letters, digits and every byte beyond ASCII. The host looks closer at runs that have the last kind. */
function wordBytes(bytes: v128): v128 {
  const letters = inRange(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
  return v128.or(v128.or(letters, inRange(bytes, 0x30, 10)), bytes);
}

function wordTokens(first: Token, start: usize, end: usize): Token {
  // A word may start in one block and end in another, so starts and ends each have their own place in the list.
  let toStart = first;
  let toEnd = first;
  let endedInWord: u64 = 0;
  for (let block = start; block <= end; block += 64) {
    const inWord =
      bitsOf(
        wordBytes(v128.load(block)),
        wordBytes(v128.load(block, 16)),
        wordBytes(v128.load(block, 32)),
        wordBytes(v128.load(block, 48)),
      ) & bitsBefore(block, end);
    const afterWord = (inWord << 1) | endedInWord;
    for (let starts = inWord & ~afterWord; starts !== 0; starts &= starts - 1) {
      toStart.start = block + usize(ctz(starts));
      toStart = toStart.next;
    }
    for (let ends = afterWord & ~inWord; ends !== 0; ends &= ends - 1) {
      toEnd = append(toEnd, toEnd.start, block + usize(ctz(ends)));
    }
    endedInWord = inWord >> 63;
  }
  return toEnd;
}

function isTagByte(byte: i32): bool {
  return u32((byte | 0x20) - 0x61) < 26 || u32(byte - 0x30) < 10 || byte === 0x5f || byte >= 0x80;
}

function hashtagTokens(first: Token, start: usize, end: usize): Token {
  let token = first;
  for (let sign = find(0x23, start, end); sign < end; ) {
    let tagEnd = sign + 1;
    while (tagEnd < end && isTagByte(load<u8>(tagEnd))) tagEnd++;
    if (tagEnd > sign + 1) token = append(token, sign + 1, tagEnd);
    sign = find(0x23, tagEnd, end);
  }
  return token;
}

/** `cut` is `LIST`, `WORDS` or `HASHTAGS`. */
export function cutTokens(first: Token, start: usize, end: usize, cut: i32, separator: i32): Token {
  if (cut === LIST) return listTokens(first, start, end, separator);
  return cut === WORDS ? wordTokens(first, start, end) : hashtagTokens(first, start, end);
}

/** The longest name of a call that prints a list, such as `frozenset`. */
const LONGEST_CALL = 20;

/** Whether the text starts with a name and a bracket. */
function isCall(start: usize): bool {
  let at = start;
  while (at < start + LONGEST_CALL && (isTagByte(load<u8>(at)) || load<u8>(at) === 0x2e)) at++;
  return at > start && (load<u8>(at) === 0x28 || load<u8>(at) === OPEN_LIST);
}

/** Whether the host must look at a cell, which may be a list as some language prints it. */
export function isIrregular(cut: i32, start: usize, end: usize): bool {
  if (cut === BY_HOST) return true;
  const at = skipSpaces(start, end);
  if (at === end) return false;
  const first = i32(load<u8>(at));
  if (first === OPEN_LIST || (cut !== WHOLE && isCall(at))) return true;
  // A character beyond ASCII may be a space before a bracket.
  return cut === LIST && (first === 0x28 || first === 0x7b || first === 0x3c || first >= 0x80);
}
