// Writes itemsets as lines of text. A row with optional items stands for many itemsets, which share one growing line.
import { describeCount } from './host';
import { copyVectors, Ints, newInts, reserve, zeroInts } from './memory';
import { longestRow } from './tally';

/** What comes before and after the items for one count; the two texts follow in memory. The host fills it in. */
@unmanaged
class CountText {
  count: i32;
  headLength: u16;
  tailLength: u16;

  @inline
  get head(): usize {
    return changetype<usize>(this) + offsetof<CountText>();
  }
}

const MOST_CACHE_BYTES = 4 << 20;

/** Each item's text, with the separator after it. */
let itemTexts: usize = 0;
let textOffsets = changetype<Ints>(0);
let separatorLength: usize = 0;
let countTexts: usize = 0;
let countTextBytes: usize = 0;
let countMask = 0;
let minSize = 0;
let maxSize = 0;

let offsets = changetype<Ints>(0);
let items = changetype<Ints>(0);
let counts = changetype<Ints>(0);
let optional = changetype<Ints>(0);
let rows = 0;

// Where writing stopped: the row, and within it the optional items that are in the line and the next one to try.
let nextRow = 0;
let line: usize = 0;
let pausedDepth = -1;
let pausedNext = 0;
let taken = changetype<Ints>(0);
let lineLengths = changetype<Ints>(0);

export function startFormatting(
  texts: usize,
  starts: Ints,
  separator: usize,
  countBytes: usize,
  highestCount: i32,
  least: i32,
  most: i32,
): void {
  itemTexts = texts;
  textOffsets = starts;
  separatorLength = separator;
  countTextBytes = (offsetof<CountText>() + countBytes + 7) & ~7;
  countMask = -1 >>> clz(max(1, min(highestCount, MOST_CACHE_BYTES / 2 / i32(countTextBytes))));
  countTexts = zeroInts(((countMask + 1) * i32(countTextBytes)) / 4).address(0);
  minSize = least;
  maxSize = most;
}

/** Sets the rows to write, and returns a length that none of their lines reaches. */
export function startItemsets(
  rowOffsets: Ints,
  rowItems: Ints,
  rowCounts: Ints,
  rowOptional: Ints,
  rowCount: i32,
  longestItem: i32,
): f64 {
  offsets = rowOffsets;
  items = rowItems;
  counts = rowCounts;
  optional = rowOptional;
  rows = rowCount;
  nextRow = 0;
  pausedDepth = -1;
  const longest = longestRow(offsets, rows);
  const longestLine = f64(longest) * longestItem + f64(countTextBytes) + 32;
  line = reserve(longestLine);
  taken = newInts(longest + 1);
  lineLengths = newInts(longest + 1);
  return longestLine;
}

function textFor(count: i32): CountText {
  const text = changetype<CountText>(countTexts + usize(count & countMask) * countTextBytes);
  if (text.count !== count) describeCount(count, changetype<usize>(text));
  return text;
}

function appendItem(to: usize, item: i32): usize {
  const start = textOffsets[item];
  const length = usize(textOffsets[item + 1] - start);
  copyVectors(to, itemTexts + start, length);
  return to + length;
}

function startLine(to: usize, text: CountText, rowItems: Ints, length: i32): usize {
  copyVectors(to, text.head, text.headLength);
  let end = to + text.headLength;
  for (let i = 0; i < length; i++) end = appendItem(end, rowItems[i]);
  return end;
}

/** Puts the tail in the place of the last separator. */
function endLine(end: usize, text: CountText): usize {
  copyVectors(end - separatorLength, text.head + text.headLength, text.tailLength);
  return end - separatorLength + text.tailLength;
}

/** Writes lines from `start` until it passes `full` or has no rows left, and returns the end of what it wrote. */
export function formatItemsets(start: usize, full: usize): usize {
  let out = start;
  while (nextRow < rows && out < full) {
    const rowItems = items.from(offsets[nextRow]);
    const free = optional[nextRow];
    const fixed = offsets[nextRow + 1] - offsets[nextRow] - free;
    const text = textFor(counts[nextRow]);
    if (pausedDepth < 0) {
      if (fixed >= minSize && fixed <= maxSize) out = endLine(startLine(out, text, rowItems, fixed), text);
      if (free === 0) {
        nextRow++;
        continue;
      }
      lineLengths[0] = i32(startLine(line, text, rowItems, fixed) - line);
      pausedDepth = pausedNext = 0;
    }
    out = writeChoices(out, full, text, rowItems.from(fixed), free, fixed);
    if (pausedDepth < 0) nextRow++;
  }
  return out;
}

/** Writes a line for each non-empty choice of the optional items, depth first. */
function writeChoices(start: usize, full: usize, text: CountText, choices: Ints, free: i32, fixed: i32): usize {
  let out = start;
  let depth = pausedDepth;
  let next = pausedNext;
  while (out < full) {
    const size = fixed + depth;
    if (next < free && size < maxSize && size + free - next >= minSize) {
      const length = usize(lineLengths[depth]);
      if (size + 1 >= minSize) {
        copyVectors(out, line, length);
        out = endLine(appendItem(out + length, choices[next]), text);
      }
      if (next + 1 < free) {
        taken[depth++] = next;
        lineLengths[depth] = i32(appendItem(line + length, choices[next]) - line);
      }
      next++;
    } else if (--depth >= 0) {
      next = taken[depth] + 1;
    } else {
      break;
    }
  }
  pausedDepth = depth;
  pausedNext = next;
  return out;
}
