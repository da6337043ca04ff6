// Writes rules as lines of text. An itemset is spelled once, and the sides of its rules are cut out of that.

import { copyLine, copyVectors, Ints, newInts, newStruct, reserve, zeroInts } from '../common/memory.kernel';
import { RuleTable, Split } from '../common/rule-table.kernel';
import { longestRow } from '../mine/tally.kernel';
import { isChance, isCount, measureOfRule, needsRight } from '../rules/measures.kernel';
import { LONGEST_RULE } from '../rules/subset-counts.kernel';
import { DOUBLE_BYTES, writeExponential, writeShortest, writeThousandths } from './doubles.kernel';
import { Spelling, textFor } from './spelling.kernel';

/** The width of a measure in a table. */
export const MEASURE_WIDTH = 10;
/** From here on a table shows an exponent. */
export const LARGE_MEASURE = 1e15;
const SPACE: u8 = 0x20;

/** The measures of a rule that was written lately, whose text follows in memory. Many rules have the same counts. */
@unmanaged
class Written {
  both: i32;
  left: i32;
  right: i32;
  length: i32;

  @inline
  get text(): usize {
    return changetype<usize>(this) + offsetof<Written>();
  }
}

const CACHE_BYTES = 1 << 18;
/** The longest text of a double. */
const MEASURE_BYTES = 25;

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
  /** There the measures are rounded, and come before the items. */
  isTable: bool;
  texts: usize;
  textOffsets: Ints;
  /** A cache of `Written`s. Each has room for what is written past its end. */
  written: usize;
  writtenBytes: usize;
  writtenCount: u32;
  /** 0 if no measure depends on the consequent's count, and else all ones. */
  rightMask: i32;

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
  const textBytes =
    measureCount * MEASURE_BYTES + textOffsets[AFTER_MEASURES + measureCount] - textOffsets[AFTER_MEASURES];
  formatter.writtenBytes = (offsetof<Written>() + textBytes + DOUBLE_BYTES - MEASURE_BYTES + 15) & ~15;
  formatter.writtenCount = CACHE_BYTES / u32(formatter.writtenBytes);
  formatter.written = zeroInts(CACHE_BYTES / 4).address(0);
  for (let i = 0; i < measureCount; i++) formatter.rightMask |= -i32(needsRight(measures[i]));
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

/** Copies what lies between the consequent's items, which are mostly few, and leaves out the last separator. */
function writeAntecedent(formatter: RuleFormatter, consequent: i32, size: i32, to: usize): usize {
  const starts = formatter.starts;
  let end = to;
  let from = starts[0];
  for (let rest = consequent; rest !== 0; rest &= rest - 1) {
    const length = usize(starts[ctz(rest)] - from);
    copyLine(end, from, length);
    end += length;
    from = starts[ctz(rest) + 1];
  }
  copyLine(end, from, starts[size] - from);
  return end + (starts[size] - from) - formatter.spelling.separatorLength;
}

function writeConsequent(formatter: RuleFormatter, consequent: i32, to: usize): usize {
  let end = to;
  for (let rest = consequent; rest !== 0; rest &= rest - 1) {
    const bounds = formatter.starts.from(ctz(rest));
    copyVectors(end, bounds[0], bounds[1] - bounds[0]);
    end += bounds[1] - bounds[0];
  }
  return end - formatter.spelling.separatorLength;
}

function writeText(formatter: RuleFormatter, number: i32, to: usize): usize {
  const bounds = formatter.textOffsets.from(number);
  copyVectors(to, formatter.texts + bounds[0], bounds[1] - bounds[0]);
  return to + (bounds[1] - bounds[0]);
}

function writeRounded(measure: i32, value: f64, to: usize): usize {
  if (isCount(measure)) return writeShortest(value, to);
  return isChance(measure) || value >= LARGE_MEASURE ? writeExponential(value, to) : writeThousandths(value, to);
}

function writeMeasure(formatter: RuleFormatter, measure: i32, value: f64, to: usize): usize {
  if (!formatter.isTable)
    return value < f64.POSITIVE_INFINITY ? writeShortest(value, to) : writeText(formatter, INFINITE, to);
  const end = value < f64.POSITIVE_INFINITY ? writeRounded(measure, value, to) : writeText(formatter, INFINITE, to);
  const padding = max(0, MEASURE_WIDTH - i32(end - to));
  memory.copy(to + padding, to, end - to);
  memory.fill(to, SPACE, padding);
  return end + padding;
}

function writeAnew(formatter: RuleFormatter, written: Written, both: i32, rule: i32): void {
  const split = formatter.rules.split(rule);
  let end = written.text;
  for (let i = 0; i < formatter.measureCount; i++) {
    const measure = formatter.measures[i];
    const value = measureOfRule(measure, formatter.rules, rule, both, formatter.baskets);
    end = writeText(formatter, AFTER_MEASURES + i, writeMeasure(formatter, measure, value, end));
  }
  // With a rival, the same three counts may give another text.
  written.both = formatter.rules.hasRivals ? 0 : both;
  written.left = split.left;
  written.right = split.right & formatter.rightMask;
  written.length = i32(end - written.text);
}

function writeMeasures(formatter: RuleFormatter, both: i32, rule: i32, split: Split, to: usize): usize {
  const left = split.left;
  const right = split.right & formatter.rightMask;
  const hash = u32(both * 0x2545f491 + left * 0x369dea0f + right * 0x4f6cdd1d);
  const slot = usize((u64(hash) * formatter.writtenCount) >> 32);
  const written = changetype<Written>(formatter.written + slot * formatter.writtenBytes);
  if (((written.both ^ both) | (written.left ^ left) | (written.right ^ right)) !== 0)
    writeAnew(formatter, written, both, rule);
  copyLine(to, written.text, written.length);
  return to + written.length;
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
    const size = itemsets.sizeOf(row);
    const text = textFor(formatter.spelling, both);
    const last = rules.firstSplits[row + 1];
    spellItemset(formatter, itemsets.itemsOf(row), size);
    for (; rule < last && out < full; rule++) {
      const split = rules.split(rule);
      copyVectors(out, text.head, text.headLength);
      out += text.headLength;
      if (formatter.isTable) out = writeMeasures(formatter, both, rule, split, out);
      out = writeText(formatter, BETWEEN_SIDES, writeAntecedent(formatter, split.consequent, size, out));
      out = writeConsequent(formatter, split.consequent, out);
      copyVectors(out, text.tail, text.tailLength);
      out += text.tailLength;
      if (!formatter.isTable) out = writeMeasures(formatter, both, rule, split, out);
    }
    if (rule === last) formatter.row++;
  }
  formatter.rule = rule;
  return out;
}
