// Puts in order all that rules can suggest. A suggestion is a rule and one item of its consequent.

import { sameBytes } from '../common/bytes.kernel';
import { ItemsetTable } from '../common/itemset-table.kernel';
import { allocate, arenaMark, Ints, newInts, releaseArena } from '../common/memory.kernel';
import { sortRows } from '../common/sort.kernel';

/** Three words each for the merit, confidence, lift and count, and one for the size. */
const KEY_WORDS = 13;
const SUGGESTION_WORDS = 3;

/** In three words that fall as it rises, and are the same for 0 and -0. */
function packFalling(key: Ints, value: f64): Ints {
  const bits = value < 0 ? reinterpret<u64>(value) : reinterpret<u64>(abs(value)) ^ u64(i64.MAX_VALUE);
  for (let word = 0; word < 3; word++) key[word] = i32(bits >> u64(44 - 22 * word)) & 0x3fffff;
  return key.from(3);
}

function sortEvenRows(words: Ints, rows: i32, length: i32): Ints {
  const offsets = newInts(rows + 1);
  for (let row = 0; row <= rows; row++) offsets[row] = row * length;
  return sortRows(offsets, words, rows);
}

/** The lower a rule's tier the better it is, and rules that tie have the same. `columns` are four of doubles. */
function findTiers(left: ItemsetTable, right: ItemsetTable, columns: usize, tiers: Ints): void {
  const rules = left.rows;
  const keys = changetype<Ints>(allocate(4 * KEY_WORDS * f64(rules)));
  for (let rule = 0; rule < rules; rule++) {
    let key = keys.from(KEY_WORDS * rule);
    for (let column = 0; column < 4; column++)
      key = packFalling(key, load<f64>(columns + (usize(column * rules + rule) << 3)));
    key[0] = left.sizeOf(rule) + right.sizeOf(rule);
  }
  const order = sortEvenRows(keys, rules, KEY_WORDS);
  let previous = keys.address(0);
  for (let place = 0, tier = 0; place < rules; place++) {
    const key = keys.address(KEY_WORDS * order[place]);
    if (!sameBytes(key, previous, 4 * KEY_WORDS)) tier++;
    tiers[order[place]] = tier;
    previous = key;
  }
}

/** Writes the item and the rule of each suggestion, best first. Each side has a row for each rule. */
export function rankSuggestions(
  left: ItemsetTable,
  right: ItemsetTable,
  columns: usize,
  items: Ints,
  rules: Ints,
): void {
  const start = arenaMark();
  const tiers = newInts(left.rows);
  const mark = arenaMark();
  findTiers(left, right, columns, tiers);
  releaseArena(mark);
  const keys = changetype<Ints>(allocate(4 * SUGGESTION_WORDS * f64(right.length)));
  for (let rule = 0; rule < right.rows; rule++) {
    for (let at = right.offsets[rule]; at < right.offsets[rule + 1]; at++) {
      const key = keys.from(SUGGESTION_WORDS * at);
      key[0] = tiers[rule];
      key[1] = right.items[at];
      key[2] = rule;
    }
  }
  const order = sortEvenRows(keys, right.length, SUGGESTION_WORDS);
  for (let rank = 0; rank < right.length; rank++) {
    const key = keys.from(SUGGESTION_WORDS * order[rank]);
    items[rank] = key[1];
    rules[rank] = key[2];
  }
  releaseArena(start);
}
