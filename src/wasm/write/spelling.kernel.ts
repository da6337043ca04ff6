// What the lines of itemsets and of rules are made of: the items' texts, and those that follow from a count.

import { writeCountColumns } from '../common/host.kernel';
import { Ints, newStruct, zeroInts } from '../common/memory.kernel';
import { writeDigits } from './digits.kernel';
import { DOUBLE_BYTES, writeShortest } from './doubles.kernel';

// The bytes of a pattern that do not stand for themselves. It has the head of a line, and then its tail.
export const PATTERN_END = 0;
export const COUNT_FIELD = 1;
export const SUPPORT_FIELD = 2;
/** The count and the support as a table has them. */
export const COLUMNS_FIELD = 3;

/** What comes before and after the items for one count; the two texts follow in memory. */
@unmanaged
export class CountText {
  count: i32;
  headLength: u16;
  tailLength: u16;

  @inline
  get head(): usize {
    return changetype<usize>(this) + offsetof<CountText>();
  }

  @inline
  get tail(): usize {
    return this.head + this.headLength;
  }
}

const MOST_CACHE_BYTES = 1 << 20;
/** A count and its support never take more together, since the support of a large count has no leading zeros. */
const FIELD_BYTES = 32;
const DRAFT = memory.data(256 + DOUBLE_BYTES);

@unmanaged
export class Spelling {
  /** Each item's text, with the separator after it. */
  itemTexts: usize;
  textOffsets: Ints;
  longestItem: i32;
  allItemBytes: i32;
  separatorLength: usize;
  pattern: usize;
  baskets: f64;
  /** A cache of `CountText`s, by the count's low bits. */
  countTexts: usize;
  countTextBytes: usize;
  countMask: i32;

  /** A length that no line of so many different items reaches. */
  @inline
  roomFor(items: i32): f64 {
    return min(f64(items) * this.longestItem, f64(this.allItemBytes)) + f64(this.countTextBytes) + 96;
  }
}

export function newSpelling(
  texts: usize,
  starts: Ints,
  longestItem: i32,
  allItemBytes: i32,
  separator: usize,
  pattern: usize,
  patternBytes: usize,
  baskets: i32,
): Spelling {
  const spelling = newStruct<Spelling>();
  spelling.itemTexts = texts;
  spelling.textOffsets = starts;
  spelling.longestItem = longestItem;
  spelling.allItemBytes = allItemBytes;
  spelling.separatorLength = separator;
  spelling.pattern = pattern;
  spelling.baskets = baskets;
  spelling.countTextBytes = (offsetof<CountText>() + patternBytes + FIELD_BYTES + 7) & ~7;
  spelling.countMask = -1 >>> clz(max(1, min(baskets, MOST_CACHE_BYTES / 2 / i32(spelling.countTextBytes))));
  spelling.countTexts = zeroInts(((spelling.countMask + 1) * i32(spelling.countTextBytes)) / 4).address(0);
  return spelling;
}

/** Numbers are written past their ends, so the text is drafted where it has no neighbour. */
function fillIn(spelling: Spelling, text: CountText, count: i32): void {
  let end = DRAFT;
  for (let at = spelling.pattern, parts = 0; parts < 2; at++) {
    const byte = i32(load<u8>(at));
    if (byte === COUNT_FIELD) end = writeDigits(count, end);
    else if (byte === SUPPORT_FIELD) end = writeShortest(f64(count) / spelling.baskets, end);
    else if (byte === COLUMNS_FIELD) end += writeCountColumns(count, end);
    else if (byte !== PATTERN_END) store<u8>(end++, byte);
    else if (parts++ === 0) text.headLength = u16(end - DRAFT);
  }
  text.count = count;
  text.tailLength = u16(end - DRAFT) - text.headLength;
  memory.copy(text.head, DRAFT, end - DRAFT);
}

export function textFor(spelling: Spelling, count: i32): CountText {
  const text = changetype<CountText>(spelling.countTexts + usize(count & spelling.countMask) * spelling.countTextBytes);
  if (text.count !== count) fillIn(spelling, text, count);
  return text;
}
