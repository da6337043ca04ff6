// Cuts delimited text into records and cells. Quoted cells are unquoted where they lie, and padded with spaces.
import { bitsBefore, bitsOf, isSpace, matches, SPACE, skipSpaces } from '../../common/bytes.kernel';
import { Ints, newStruct } from '../../common/memory.kernel';
import { isNullMark } from '../columns/columns.kernel';
import { isComment } from './comments.kernel';
import { NOT_CLOSED, QUOTE, UNSURE, unquote } from './quotes.kernel';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const TAB = 0x09;

// Why splitting stopped.
export const NEEDS_MORE_TEXT = 0;
export const OPEN_QUOTE = 1;
export const TEXT_AFTER_QUOTE = 2;
export const TOO_FEW_CELLS = 3;
export const TOO_MANY_CELLS = 4;
export const BACKSLASH_BEFORE_QUOTE = 5;

// A record is this many numbers: its first cell, its number of cells, and the address at which it starts.
export const RECORD_INTS = 3;
export const RECORD_FIRST_CELL = 0;
export const RECORD_CELLS = 1;
export const RECORD_START = 2;

@unmanaged
class Splitter {
  /** Its bytes, the first lowest. */
  separator: u32;
  separatorLength: i32;
  quoting: bool;
  /** See quotes.kernel.ts and comments.kernel.ts. */
  escapes: i32;
  comments: i32;
  leastCells: i32;
  /** 0 unless the text is a table. */
  mostCells: i32;
  /** Why it stopped, the address of the first record that it did not take, and its end if its cells are wrong. */
  reason: i32;
  stoppedAt: usize;
  rowEnd: usize;
  /** How many comments it skipped, and the address of the last. */
  commentCount: i32;
  lastComment: usize;
}

export function newSplitter(): Splitter {
  return newStruct<Splitter>();
}

export function setDialect(
  splitter: Splitter,
  separator: u32,
  separatorLength: i32,
  quoting: bool,
  escapes: i32,
  comments: i32,
): void {
  splitter.separator = separator;
  splitter.separatorLength = separatorLength;
  splitter.quoting = quoting;
  splitter.escapes = escapes;
  splitter.comments = comments;
}

export function setWidth(splitter: Splitter, leastCells: i32, mostCells: i32): void {
  splitter.leastCells = leastCells;
  splitter.mostCells = mostCells;
}

export function stopReason(splitter: Splitter): i32 {
  return splitter.reason;
}

export function stoppedAt(splitter: Splitter): usize {
  return splitter.stoppedAt;
}

export function stoppedRowEnd(splitter: Splitter): usize {
  return splitter.rowEnd;
}

export function commentCount(splitter: Splitter): i32 {
  return splitter.commentCount;
}

export function lastComment(splitter: Splitter): usize {
  return splitter.lastComment;
}

function stop(splitter: Splitter, reason: i32, recordStart: usize, recordCount: i32): i32 {
  splitter.reason = reason;
  splitter.stoppedAt = recordStart;
  return recordCount;
}

/** Quotes, the first byte of a long separator, and the control characters among which the tab and the line breaks are. */
function markers(bytes: v128, quotes: v128, starts: v128): v128 {
  const isControl = i8x16.eq(i8x16.min_u(bytes, i8x16.splat(i8(CARRIAGE_RETURN))), bytes);
  return v128.or(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, starts)), isControl);
}

/** Where spaces separate cells, tabs do too. */
function isSeparator(splitter: Splitter, at: usize): bool {
  if (splitter.separator === SPACE && load<u8>(at) === TAB) return true;
  return (load<u32>(at) ^ splitter.separator) << (32 - 8 * splitter.separatorLength) === 0;
}

/** Whether the cells from `first` up to `last` hold nothing but spaces. */
function allBlank(bounds: Ints, first: i32, last: i32): bool {
  for (let cell = first; cell < last; cell++) {
    if (skipSpaces(bounds[cell], bounds[cell + 1] - 1) < usize(bounds[cell + 1] - 1)) return false;
  }
  return true;
}

function blankNullMarks(bounds: Ints, first: i32, last: i32): void {
  for (let cell = first; cell < last; cell++) {
    if (isNullMark(bounds[cell], bounds[cell + 1] - 1)) store<u16>(bounds[cell], 0x2020);
  }
}

function isLineBreak(byte: i32): bool {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Unquotes the cell that opens at `open`. Returns the address after it, or 0 with the splitter's `reason` set. */
function takeQuoted(splitter: Splitter, open: usize, end: usize): usize {
  let at = unquote(open, end, splitter.escapes);
  splitter.reason = at === NOT_CLOSED ? OPEN_QUOTE : BACKSLASH_BEFORE_QUOTE;
  if (at === NOT_CLOSED || at === UNSURE) return 0;
  for (; !isSeparator(splitter, at) && !isLineBreak(load<u8>(at)); at++) {
    // The text may end inside the separator.
    const isCut = at >= end || (load<u8>(at) === u8(splitter.separator) && at + splitter.separatorLength > end);
    splitter.reason = isCut ? NEEDS_MORE_TEXT : TEXT_AFTER_QUOTE;
    if (isCut || !isSpace(load<u8>(at))) return 0;
  }
  return at;
}

/**
 * Takes the whole records of `text` that start before `stopAt`, less blank ones and comments, and returns their number.
 * Cell `i` runs from `bounds[i]` up to the byte before `bounds[i + 1]`. The 64 bytes after `end` must be letters.
 */
export function splitRecords(
  splitter: Splitter,
  text: usize,
  end: usize,
  stopAt: usize,
  bounds: Ints,
  records: Ints,
): i32 {
  const firstByte = i8(splitter.separator);
  const isShort = splitter.separatorLength === 1;
  const separators = i8x16.splat(firstByte);
  // A line feed stands for "none", since it is a marker anyway.
  const starts = i8x16.splat(isShort ? i8(LINE_FEED) : firstByte);
  const quotes = i8x16.splat(i8(splitter.quoting ? QUOTE : LINE_FEED));
  let recordCount = 0;
  let firstCell = 0;
  let cell = 0;
  bounds[0] = i32(text);
  splitter.commentCount = 0;

  for (let block = text; block < end; ) {
    let cuts: u64 = isShort ? matches(block, separators) : 0;
    let marked =
      bitsOf(
        markers(v128.load(block), quotes, starts),
        markers(v128.load(block, 16), quotes, starts),
        markers(v128.load(block, 32), quotes, starts),
        markers(v128.load(block, 48), quotes, starts),
      ) & ~cuts;
    let nextBlock = block + 64;
    for (; ; marked &= marked - 1) {
      // The separators before the next marker take a loop of their own, which is short enough to stay in registers.
      let before = cuts & (marked - 1) & ~marked;
      cuts ^= before;
      for (; before !== 0; before &= before - 1) bounds[++cell] = i32(block) + i32(ctz(before)) + 1;
      if (marked === 0) break;
      const at = block + usize(ctz(marked));
      const byte = i32(load<u8>(at));
      if (isLineBreak(byte)) {
        bounds[++cell] = i32(at + 1);
        if (isComment(splitter.comments, bounds[firstCell])) {
          splitter.commentCount++;
          splitter.lastComment = bounds[firstCell];
        } else if (!allBlank(bounds, firstCell, cell)) {
          if (splitter.mostCells > 0) {
            splitter.rowEnd = at + 1;
            if (cell - firstCell < splitter.leastCells)
              return stop(splitter, TOO_FEW_CELLS, bounds[firstCell], recordCount);
            if (!allBlank(bounds, firstCell + splitter.mostCells, cell))
              return stop(splitter, TOO_MANY_CELLS, bounds[firstCell], recordCount);
            blankNullMarks(bounds, firstCell, cell);
          }
          const record = records.from(RECORD_INTS * recordCount++);
          record[RECORD_FIRST_CELL] = firstCell;
          record[RECORD_CELLS] = cell - firstCell;
          record[RECORD_START] = bounds[firstCell];
        }
        firstCell = cell;
        if (at + 1 >= stopAt) return stop(splitter, NEEDS_MORE_TEXT, at + 1, recordCount);
      } else if (byte === QUOTE) {
        // A quote opens a cell only at its start. Anywhere else it is text, as in 5" disk.
        if (skipSpaces(bounds[cell], at) !== at || isComment(splitter.comments, bounds[firstCell])) continue;
        nextBlock = takeQuoted(splitter, at, end);
        if (nextBlock === 0) return stop(splitter, splitter.reason, bounds[firstCell], recordCount);
        break;
      } else if (isSeparator(splitter, at)) {
        bounds[++cell] = i32(at) + splitter.separatorLength;
        if (isShort) continue;
        nextBlock = bounds[cell];
        for (let pad = at; pad < nextBlock; pad++) store<u8>(pad, SPACE);
        break;
      }
    }
    block = nextBlock;
  }
  return stop(splitter, NEEDS_MORE_TEXT, bounds[firstCell], recordCount);
}

/** Writes the start and the end of each record's cell in one column. A record that is too short has an empty one. */
export function cellSpans(bounds: Ints, records: Ints, count: i32, column: i32, spans: Ints): void {
  for (let i = 0; i < count; i++) {
    const record = records.from(RECORD_INTS * i);
    const cell = record[RECORD_FIRST_CELL] + column;
    const isThere = column < record[RECORD_CELLS];
    spans[2 * i] = isThere ? bounds[cell] : record[RECORD_START];
    spans[2 * i + 1] = isThere ? bounds[cell + 1] - 1 : record[RECORD_START];
  }
}

/** The spans of the cells that have any text, and where those of each record start among them. */
export function filledCells(bounds: Ints, records: Ints, count: i32, offsets: Ints, spans: Ints): void {
  let filled = 0;
  for (let i = 0; i < count; i++) {
    offsets[i] = filled;
    const cells = bounds.from(records[RECORD_INTS * i + RECORD_FIRST_CELL]);
    for (let cell = 0; cell < records[RECORD_INTS * i + RECORD_CELLS]; cell++) {
      spans[2 * filled] = i32(skipSpaces(cells[cell], cells[cell + 1] - 1));
      spans[2 * filled + 1] = cells[cell + 1] - 1;
      filled += i32(spans[2 * filled] < spans[2 * filled + 1]);
    }
  }
  offsets[count] = filled;
}

/** Lists where in a text its lines end, and returns their number. The byte after the text tells a CR from a CRLF. */
export function findLineEnds(text: usize, length: i32, ends: Ints): i32 {
  const feeds = i8x16.splat(i8(LINE_FEED));
  const returns = i8x16.splat(i8(CARRIAGE_RETURN));
  let count = 0;
  for (let block = text, end = text + length; block < end; block += 64) {
    const breaks = matches(block, feeds) | (matches(block, returns) & ~matches(block + 1, feeds));
    for (let bits = breaks & bitsBefore(block, end); bits !== 0; bits &= bits - 1)
      ends[count++] = i32(block - text) + i32(ctz(bits));
  }
  return count;
}
