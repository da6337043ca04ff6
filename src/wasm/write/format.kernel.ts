// Writes itemsets as lines of text. A row with optional items stands for many itemsets, which share one growing line.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { copyLine, copyVectors, Ints, newInts, newStruct, reserve } from '../common/memory.kernel';
import { longestRow } from '../mine/tally.kernel';
import { CountText, Spelling, textFor } from './spelling.kernel';

/** The choices among so many optional items are written in one loop, unless the lines are very long. */
const MOST_DOUBLINGS = 7;
const LONG_LINE_BYTES = 4096;
/** Of each such line, without its tail. */
const DOUBLED_LENGTHS = memory.data(4 << MOST_DOUBLINGS, 4);

@unmanaged
class Formatter {
  spelling: Spelling;
  minSize: i32;
  maxSize: i32;
  families: ItemsetTable;
  doublings: i32;

  // Where writing stopped: the row, and within it the optional items that are in the line and the next one to try.
  nextRow: i32;
  pausedDepth: i32;
  pausedNext: i32;
  taken: Ints;

  /** The text of the last row's fixed items and of those taken, and its length with each number of them. */
  line: usize;
  lineLengths: Ints;
  spelled: Ints;
  spelledItems: i32;
}

export function newFormatter(spelling: Spelling, least: i32, most: i32): Formatter {
  const formatter = newStruct<Formatter>();
  formatter.spelling = spelling;
  formatter.minSize = least;
  formatter.maxSize = most;
  return formatter;
}

/** Sets the rows to write, and returns a number of bytes that one step does not reach. */
export function startItemsets(formatter: Formatter, families: ItemsetTable): f64 {
  const longest = longestRow(families.offsets, families.rows);
  const longestLine = formatter.spelling.roomFor(longest);
  formatter.families = families;
  formatter.doublings = longestLine < LONG_LINE_BYTES ? MOST_DOUBLINGS : 1;
  formatter.nextRow = 0;
  formatter.pausedDepth = -1;
  formatter.line = reserve(longestLine);
  formatter.taken = newInts(longest + 1);
  formatter.lineLengths = newInts(longest + 1);
  formatter.lineLengths[0] = formatter.spelledItems = 0;
  formatter.spelled = families.items;
  return longestLine * f64(1 << formatter.doublings);
}

/** How many of their first 16 items two rows have in common, if both are that long. */
function commonStart(a: Ints, b: Ints): i32 {
  const front = i16x8.narrow_i32x4_s(areEqual(a, b, 0), areEqual(a, b, 4));
  const back = i16x8.narrow_i32x4_s(areEqual(a, b, 8), areEqual(a, b, 12));
  return ctz(~i8x16.bitmask(i8x16.narrow_i16x8_s(front, back)));
}

function areEqual(a: Ints, b: Ints, first: i32): v128 {
  return i32x4.eq(v128.load(a.address(first)), v128.load(b.address(first)));
}

/**
 * Writes the text of a row's fixed items to `line` and to `to`, and returns its length. Most of it is in `line` from
 * the row before. That part is copied first, because reading bytes that were only just stored stalls the processor.
 */
function spellFixed(formatter: Formatter, rowItems: Ints, fixed: i32, to: usize): usize {
  const itemTexts = formatter.spelling.itemTexts;
  const textOffsets = formatter.spelling.textOffsets;
  const line = formatter.line;
  const lengths = formatter.lineLengths;
  const common = min(commonStart(rowItems, formatter.spelled), min(fixed, formatter.spelledItems));
  let length = lengths[common];
  copyLine(to, line, length);
  for (let i = common; i < fixed; i++) {
    const bounds = textOffsets.from(rowItems[i]);
    const item = itemTexts + bounds[0];
    const itemLength = bounds[1] - bounds[0];
    copyVectors(to + length, item, itemLength);
    copyVectors(line + length, item, itemLength);
    lengths[i + 1] = length += itemLength;
  }
  formatter.spelled = rowItems;
  formatter.spelledItems = fixed;
  return length;
}

/** Writes lines from `start` until it passes `full` or has no rows left, and returns the end of what it wrote. */
export function formatItemsets(formatter: Formatter, start: usize, full: usize): usize {
  return formatter.families.hasOptional ? formatFamilies(formatter, start, full) : formatRows(formatter, start, full);
}

/** Such rows mostly come by size, so a loop over all their items is predicted, and beats reusing the line before. */
function formatRows(formatter: Formatter, start: usize, full: usize): usize {
  const itemsets = formatter.families;
  const spelling = formatter.spelling;
  let out = start;
  let row = formatter.nextRow;
  for (; row < itemsets.rows && out < full; row++) {
    const size = itemsets.sizeOf(row);
    if (size < formatter.minSize || size > formatter.maxSize) continue;
    const text = textFor(spelling, itemsets.counts[row]);
    copyVectors(out, text.head, text.headLength);
    out = spellItems(spelling, itemsets.itemsOf(row), size, out + text.headLength) - spelling.separatorLength;
    copyLine(out, text.tail, text.tailLength);
    out += text.tailLength;
  }
  formatter.nextRow = row;
  return out;
}

function spellItems(spelling: Spelling, items: Ints, size: i32, to: usize): usize {
  const itemTexts = spelling.itemTexts;
  const textOffsets = spelling.textOffsets;
  let end = to;
  for (let at = items.address(0), last = items.address(size); at < last; at += 4) {
    const bounds = textOffsets.from(load<i32>(at));
    const length = bounds[1] - bounds[0];
    copyVectors(end, itemTexts + bounds[0], length);
    end += length;
  }
  return end;
}

function formatFamilies(formatter: Formatter, start: usize, full: usize): usize {
  const families = formatter.families;
  const spelling = formatter.spelling;
  let out = start;
  let row = formatter.nextRow;
  while (row < families.rows && out < full) {
    const rowItems = families.itemsOf(row);
    const free = families.optional[row];
    const fixed = families.sizeOf(row) - free;
    const text = textFor(spelling, families.counts[row]);
    if (formatter.pausedDepth < 0) {
      copyVectors(out, text.head, text.headLength);
      const length = spellFixed(formatter, rowItems, fixed, out + text.headLength);
      const isChosen = fixed >= formatter.minSize && fixed <= formatter.maxSize;
      if (isChosen) {
        // The tail takes the place of the last separator.
        out += text.headLength + length - spelling.separatorLength;
        copyVectors(out, text.tail, text.tailLength);
        out += text.tailLength;
      }
      if (free === 0 || takesAll(formatter, fixed, free)) {
        if (free > 0) out = writeEveryChoice(formatter, out, text, length, rowItems.from(fixed), free);
        row++;
        continue;
      }
      formatter.pausedDepth = formatter.pausedNext = 0;
    }
    out = writeChoices(formatter, out, full, text, rowItems.from(fixed), free, fixed);
    if (formatter.pausedDepth < 0) row++;
  }
  formatter.nextRow = row;
  return out;
}

/** Whether `writeEveryChoice` suits a line of `size` items with so many optional ones to go. */
function takesAll(formatter: Formatter, size: i32, free: i32): bool {
  return free <= formatter.doublings && size + 1 >= formatter.minSize && size + free <= formatter.maxSize;
}

/**
 * Adds each non-empty choice of a few items to the first `length` bytes of `line`. An item doubles the lines so far:
 * each is copied, and gets the item before its tail. So no branch depends on a line's length.
 */
function writeEveryChoice(
  formatter: Formatter,
  start: usize,
  text: CountText,
  length: usize,
  choices: Ints,
  free: i32,
): usize {
  const itemTexts = formatter.spelling.itemTexts;
  const textOffsets = formatter.spelling.textOffsets;
  const separatorLength = formatter.spelling.separatorLength;
  const headLength = usize(text.headLength);
  const tailLength = usize(text.tailLength);
  const shortest = headLength + length - separatorLength;
  let longest = shortest;
  let out = start;
  for (let choice = 0, lines = 0; choice < free; choice++, lines = 2 * lines + 1) {
    const bounds = textOffsets.from(choices[choice]);
    const itemLength = usize(bounds[1] - bounds[0]);
    if (headLength > 0) copyVectors(out, text.head, headLength);
    copyLine(out + headLength, formatter.line, length);
    const ending = out + shortest;
    copyVectors(ending + separatorLength, itemTexts + bounds[0], itemLength);
    copyVectors(ending + itemLength, text.tail, tailLength);
    changetype<Ints>(DOUBLED_LENGTHS)[lines] = i32(shortest + itemLength);
    out = ending + itemLength + tailLength;
    if (lines > 0) out = copyWithEnding(start, lines, longest, tailLength, ending, itemLength, out);
    longest += itemLength;
  }
  return out;
}

/** Writes the first `lines` from `start` again, with the separator, item and tail at `ending` in place of their tails. */
function copyWithEnding(
  start: usize,
  lines: i32,
  longest: usize,
  tailLength: usize,
  ending: usize,
  itemLength: usize,
  to: usize,
): usize {
  const endingLength = itemLength + tailLength;
  const firstVector = v128.load(ending);
  const toCopy = usize(lines + 1) << 2;
  let earlier = start;
  let out = to;
  for (let at = DOUBLED_LENGTHS, last = at + toCopy - 4; at < last; at += 4) {
    const length = load<usize>(at);
    store<usize>(at + toCopy, length + itemLength);
    copyLine(out, earlier, longest);
    v128.store(out + length, firstVector);
    if (endingLength > 16) copyVectors(out + length, ending, endingLength);
    earlier += length + tailLength;
    out += length + endingLength;
  }
  return out;
}

/** Writes a line for each non-empty choice of the optional items, depth first. */
function writeChoices(
  formatter: Formatter,
  start: usize,
  full: usize,
  text: CountText,
  choices: Ints,
  free: i32,
  fixed: i32,
): usize {
  const spelling = formatter.spelling;
  const lineLengths = formatter.lineLengths.from(fixed);
  let out = start;
  let depth = formatter.pausedDepth;
  let next = formatter.pausedNext;
  while (out < full && depth >= 0) {
    const size = fixed + depth;
    const length = usize(lineLengths[depth]);
    if (next === free || size >= formatter.maxSize || size + free - next < formatter.minSize) {
      if (--depth >= 0) next = formatter.taken[depth] + 1;
    } else if (takesAll(formatter, size, free - next)) {
      out = writeEveryChoice(formatter, out, text, length, choices.from(next), free - next);
      next = free;
    } else {
      if (size + 1 >= formatter.minSize) out = writeEveryChoice(formatter, out, text, length, choices.from(next), 1);
      const bounds = spelling.textOffsets.from(choices[next]);
      copyVectors(formatter.line + length, spelling.itemTexts + bounds[0], bounds[1] - bounds[0]);
      formatter.taken[depth++] = next++;
      lineLengths[depth] = i32(length) + bounds[1] - bounds[0];
    }
  }
  formatter.pausedDepth = depth;
  formatter.pausedNext = next;
  return out;
}
