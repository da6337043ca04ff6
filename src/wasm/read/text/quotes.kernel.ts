// Unquotes a cell where it lies, and pads it with spaces.
import { BACKSLASH, find, SPACE } from '../../common/bytes.kernel';

export const QUOTE = 0x22;

// How a quote is written inside a quoted cell: twice, after a backslash as well, or in a way that is not known yet.
export const DOUBLED = 0;
export const ESCAPED = 1;
export const UNDECIDED = 2;

// What `unquote` returns in the place of an address.
export const NOT_CLOSED: usize = 0;
export const UNSURE: usize = 1;

/** The first quote from `start` on, or backslash if those escape. */
function nextMark(start: usize, end: usize, escapes: i32): usize {
  const quote = find(QUOTE, start, end);
  return escapes === ESCAPED ? find(BACKSLASH, start, quote) : quote;
}

/** Undoes the quoting that opens at `open`. Returns the address after the closing quote. */
export function unquote(open: usize, end: usize, escapes: i32): usize {
  store<u8>(open, SPACE);
  let written = open + 1;
  let read = written;
  while (read < end) {
    const mark = nextMark(read, end, escapes);
    if (mark === end) break;
    if (escapes === UNDECIDED && mark > read && load<u8>(mark - 1) === BACKSLASH) return UNSURE;
    if (written !== read) memory.copy(written, read, mark - read);
    written += mark - read;
    read = mark + 1;
    const next = load<u8>(read);
    const isBackslash = load<u8>(mark) === BACKSLASH;
    if (next === QUOTE || (isBackslash && next === BACKSLASH)) {
      store<u8>(written++, next);
      read++;
    } else if (isBackslash) store<u8>(written++, BACKSLASH);
    else {
      while (written < read) store<u8>(written++, SPACE);
      return read;
    }
  }
  return NOT_CLOSED;
}
