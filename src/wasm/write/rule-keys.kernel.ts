// Rules as rows that sort into the order of the output: a measure if that is not the support, then the key of an
// itemset that lists the antecedent, a 0 and the consequent, with 1 added to each item, and last the counts of
// the sides and of any rival.

import { Ints, newInts, newStruct } from '../common/memory.kernel';
import { RIVAL_INTS, RuleTable } from '../common/rule-table.kernel';
import { fetchAhead } from '../common/sort.kernel';
import { isChance, measureOfRule } from '../rules/measures.kernel';
import { LONGEST_RULE } from '../rules/subset-counts.kernel';
import { KEY_SLACK, KeyLayout, newKeyLayout, packKey, unpackKey } from './sort-keys.kernel';

const MEASURE_WORDS = 3;
/** The most words of a key besides one for each item. */
export const RULE_KEY_WORDS = MEASURE_WORDS + 5 + RIVAL_INTS;

@unmanaged
class RuleKeys {
  layout: KeyLayout;
  baskets: f64;
  /** 0, the support, takes no words. */
  measure: i32;
  /** Only every `step`-th rule gets a key. */
  step: i32;
  untilNext: i32;
  sides: Ints;
}

export function newRuleKeys(baskets: i32, itemCount: i32, measure: i32, hasRivals: bool, step: i32): RuleKeys {
  const keys = newStruct<RuleKeys>();
  keys.layout = newKeyLayout(baskets, LONGEST_RULE + 1, itemCount);
  keys.layout.before = measure === 0 ? 0 : MEASURE_WORDS;
  keys.layout.after = hasRivals ? 2 + RIVAL_INTS : 2;
  keys.baskets = baskets;
  keys.measure = measure;
  keys.step = step;
  keys.untilNext = (step + 1) / 2;
  keys.sides = newInts(LONGEST_RULE + 1 + KEY_SLACK);
  return keys;
}

export function layoutOfRuleKeys(keys: RuleKeys): KeyLayout {
  return keys.layout;
}

/** In words that fall as it rises, or for p as it falls. */
function packMeasure(key: Ints, measure: i32, value: f64): Ints {
  const bits = reinterpret<u64>(value);
  const falling = value < 0 || isChance(measure) ? bits : bits ^ u64(i64.MAX_VALUE);
  key[0] = i32(falling >> 33);
  key[1] = i32(falling >> 2) & i32.MAX_VALUE;
  key[2] = i32(falling & 3);
  return key.from(MEASURE_WORDS);
}

function packRule(keys: RuleKeys, key: Ints, rules: RuleTable, row: i32, rule: i32): Ints {
  const items = rules.itemsets.itemsOf(row);
  const size = rules.itemsets.sizeOf(row);
  const both = rules.itemsets.counts[row];
  const split = rules.split(rule);
  const measure = keys.measure;
  const sides = keys.sides;
  let length = 0;
  for (let rest = ((1 << size) - 1) ^ split.consequent; rest !== 0; rest &= rest - 1)
    sides[length++] = items[ctz(rest)] + 1;
  sides[length++] = 0;
  for (let rest = split.consequent; rest !== 0; rest &= rest - 1) sides[length++] = items[ctz(rest)] + 1;
  const head = measure === 0 ? key : packMeasure(key, measure, measureOfRule(measure, rules, rule, both, keys.baskets));
  const counts = packKey(keys.layout, head, both, sides, length);
  counts[0] = split.left;
  counts[1] = split.right;
  if (rules.hasRivals) {
    counts[2] = rules.rival(rule).both;
    counts[3] = rules.rival(rule).left;
  }
  return counts.from(keys.layout.after);
}

/** Returns the number of keys. */
export function packRules(keys: RuleKeys, rules: RuleTable, offsets: Ints, words: Ints): i32 {
  const itemsets = rules.itemsets;
  let key = words;
  let packed = 0;
  offsets[0] = 0;
  for (let row = 0; row < itemsets.rows; row++) {
    for (let rule = rules.firstSplits[row]; rule < rules.firstSplits[row + 1]; rule++) {
      if (--keys.untilNext > 0) continue;
      keys.untilNext = keys.step;
      key = packRule(keys, key, rules, row, rule);
      offsets[++packed] = i32((key.address(0) - words.address(0)) >> 2);
    }
  }
  return packed;
}

/** As `unpackItemsets`. Each rule gets a row, which has its antecedent's items and then its consequent's. */
export function unpackRules(
  keys: RuleKeys,
  offsets: Ints,
  words: Ints,
  order: Ints,
  rows: i32,
  out: RuleTable,
  fullAt: i32,
): void {
  const itemsets = out.itemsets;
  for (let row = 0; row < rows && itemsets.length < fullAt; row++) {
    fetchAhead(offsets, words, order, row, rows);
    const key = words.from(offsets[order[row]] + keys.layout.before);
    const counts = unpackKey(keys.layout, key, itemsets);
    const items = itemsets.itemsOf(row);
    const size = itemsets.sizeOf(row) - 1;
    let consequent = 0;
    for (let i = 0, past = 0; i < size; i++) {
      past |= i32(items[i] === 0);
      items[i] = items[i + past] - 1;
      consequent |= past << i;
    }
    itemsets.offsets[row + 1] -= 1;
    out.startSplits();
    out.addSplit(consequent, counts[0], counts[1]);
    if (out.hasRivals) out.setRival(row, counts[2], counts[3]);
  }
}
