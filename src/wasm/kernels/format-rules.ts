// Writes rules as lines of text. An itemset is spelled once, and the sides of its rules are cut out of that.
import { DOUBLE_BYTES, writeShortest, writeThousandths } from './doubles';
import { measureOf } from './measures';
import { allocate, copyLine, copyVectors, Ints, newInts, newStruct, reserve } from './memory';
import { RuleTable, Split } from './rule-table';
import { Spelling, textFor } from './spelling';
import { LONGEST_RULE } from './subset-counts';
import { longestRow } from './tally';

/** The width of a measure in a table. */
export const MEASURE_WIDTH = 10;
const SPACE: u8 = 0x20;

/** A double that was written lately. Many rules share a confidence or a lift. */
@unmanaged
class Written {
  value: f64;
  length: usize;

  @inline
  get text(): usize {
    return changetype<usize>(this) + offsetof<Written>();
  }
}

const WRITTEN_BYTES = 64;
const WRITTEN_BITS = 11;

// The texts of a formatter, by number. After these comes the one that follows each measure.
const BETWEEN_SIDES = 0;
const INFINITE = 1;
const AFTER_MEASURES = 2;

@unmanaged
class RuleFormatter {
  spelling: Spelling;
  baskets: f64;
  measures: Ints;
  measureCount: i32;
  /** There the measures have three decimals, and come before the items. */
  isTable: bool;
  texts: usize;
  textOffsets: Ints;
  written: usize;

  rules: RuleTable;
  row: i32;
  rule: i32;
  /** The current itemset's text, and where each item starts in it. */
  spelled: usize;
  starts: Ints;
}

export function newRuleFormatter(
  spelling: Spelling,
  baskets: f64,
  measures: Ints,
  measureCount: i32,
  isTable: bool,
  texts: usize,
  textOffsets: Ints,
): RuleFormatter {
  const formatter = newStruct<RuleFormatter>();
  formatter.spelling = spelling;
  formatter.baskets = baskets;
  formatter.measures = measures;
  formatter.measureCount = measureCount;
  formatter.isTable = isTable;
  formatter.texts = texts;
  formatter.textOffsets = textOffsets;
  formatter.starts = newInts(LONGEST_RULE + 1);
  formatter.written = allocate(WRITTEN_BYTES << WRITTEN_BITS);
  // These bytes are NaN, which equals nothing.
  memory.fill(formatter.written, 0xff, WRITTEN_BYTES << WRITTEN_BITS);
  return formatter;
}

/** Sets the rules to write, and returns a length that none of their lines reaches. */
export function startRuleLines(formatter: RuleFormatter, rules: RuleTable): f64 {
  const forItems = formatter.spelling.roomFor(longestRow(rules.itemsets.offsets, rules.itemsets.rows));
  formatter.rules = rules;
  formatter.row = formatter.rule = 0;
  formatter.spelled = reserve(forItems);
  const measures = formatter.measureCount;
  return forItems + formatter.textOffsets[AFTER_MEASURES + measures] + (measures + 1) * DOUBLE_BYTES;
}

function spellItemset(formatter: RuleFormatter, items: Ints, size: i32): void {
  const itemTexts = formatter.spelling.itemTexts;
  const textOffsets = formatter.spelling.textOffsets;
  const starts = formatter.starts;
  let end = formatter.spelled;
  for (let i = 0; i < size; i++) {
    const bounds = textOffsets.from(items[i]);
    starts[i] = i32(end);
    copyVectors(end, itemTexts + bounds[0], bounds[1] - bounds[0]);
    end += bounds[1] - bounds[0];
  }
  starts[size] = i32(end);
}

/** Copies each run of the items in `side`, and leaves out the last separator. */
function writeSide(formatter: RuleFormatter, side: i32, to: usize): usize {
  const starts = formatter.starts;
  let end = to;
  for (let rest = side; rest !== 0; ) {
    const afterRun = rest + (rest & -rest);
    const start = starts[ctz(rest)];
    const length = usize(starts[ctz(afterRun)] - start);
    copyLine(end, start, length);
    end += length;
    rest &= afterRun;
  }
  return end - formatter.spelling.separatorLength;
}

function writeText(formatter: RuleFormatter, number: i32, to: usize): usize {
  const bounds = formatter.textOffsets.from(number);
  copyVectors(to, formatter.texts + bounds[0], bounds[1] - bounds[0]);
  return to + (bounds[1] - bounds[0]);
}

function writeAnew(formatter: RuleFormatter, value: f64, to: usize): usize {
  if (!formatter.isTable)
    return value < f64.POSITIVE_INFINITY ? writeShortest(value, to) : writeText(formatter, INFINITE, to);
  const end = value < f64.POSITIVE_INFINITY ? writeThousandths(value, to) : writeText(formatter, INFINITE, to);
  const padding = max(0, MEASURE_WIDTH - i32(end - to));
  memory.copy(to + padding, to, end - to);
  memory.fill(to, SPACE, padding);
  return end + padding;
}

function writeMeasures(formatter: RuleFormatter, both: i32, split: Split, to: usize): usize {
  let end = to;
  for (let i = 0; i < formatter.measureCount; i++) {
    const value = measureOf(formatter.measures[i], both, split.left, split.right, formatter.baskets);
    const slot = usize((reinterpret<u64>(value) * 0x9e3779b97f4a7c15) >> (64 - WRITTEN_BITS));
    const written = changetype<Written>(formatter.written + slot * WRITTEN_BYTES);
    if (written.value !== value) {
      written.value = value;
      written.length = writeAnew(formatter, value, written.text) - written.text;
    }
    v128.store(end, v128.load(written.text));
    v128.store(end, v128.load(written.text, 16), 16);
    end = writeText(formatter, AFTER_MEASURES + i, end + written.length);
  }
  return end;
}

/** Writes lines from `start` until it passes `full` or has no rules left, and returns the end of what it wrote. */
export function formatRules(formatter: RuleFormatter, start: usize, full: usize): usize {
  const rules = formatter.rules;
  const itemsets = rules.itemsets;
  let out = start;
  let rule = formatter.rule;
  while (formatter.row < itemsets.rows && out < full) {
    const row = formatter.row;
    const both = itemsets.counts[row];
    const whole = (1 << itemsets.sizeOf(row)) - 1;
    const text = textFor(formatter.spelling, both);
    const last = rules.firstSplits[row + 1];
    spellItemset(formatter, itemsets.itemsOf(row), itemsets.sizeOf(row));
    for (; rule < last && out < full; rule++) {
      const split = rules.split(rule);
      copyVectors(out, text.head, text.headLength);
      out += text.headLength;
      if (formatter.isTable) out = writeMeasures(formatter, both, split, out);
      out = writeText(formatter, BETWEEN_SIDES, writeSide(formatter, whole ^ split.consequent, out));
      out = writeSide(formatter, split.consequent, out);
      copyVectors(out, text.tail, text.tailLength);
      out += text.tailLength;
      if (!formatter.isTable) out = writeMeasures(formatter, both, split, out);
    }
    if (rule === last) formatter.row++;
  }
  formatter.rule = rule;
  return out;
}
