// Word levels: an itemset with at most 64 baskets has each extension's bitset in one word. Most of a search with a low
// threshold is spent here, where whether an item is frequent cannot be predicted, so the loops do not branch on it.
import { Ints } from '../../common/memory.kernel';
import { Extension, Level, newLevel, Search, WORD_LEVEL } from './level.kernel';
import { listAgain, listRows } from './sweep.kernel';

export const WORD_BASKETS = 64;

/** Puts an item in the slot, and returns the next one if the item is a candidate. A perfect one is noted as such. */
function consider(search: Search, slot: Extension, item: i32, word: u64, all: i32, minCount: i32): Extension {
  const count = i32(popcnt(word));
  slot.item = item;
  slot.count = count;
  slot.word = word;
  search.perfect[search.perfectLength] = item;
  search.perfectLength += i32(count === all);
  return slot.plus(i32(u32(count - minCount) < u32(all - minCount)));
}

/** The level below candidate `index` of a word level. */
export function extendWord(search: Search, level: Level, index: i32): Level {
  const chosen = level.candidate(index);
  const word = chosen.word;
  const all = chosen.count;
  const minCount = search.minCount;
  const child = newLevel(index, WORD_LEVEL);
  let slot = child.candidate(0);
  for (let other = level.candidate(0); other !== chosen; other = other.plus(1))
    slot = consider(search, slot, other.item, word & other.word, all, minCount);
  child.candidates = child.indexOf(slot);
  return child;
}

/** The level below a candidate of a sparse level. One sweep over its rows gives both the bitsets and the counts. */
export function rowsToWords(search: Search, chosen: Extension): Level {
  const rows = changetype<Ints>(chosen.baskets);
  const words = search.words;
  const touched = search.touched;
  const sweep = search.sweep;
  const items = sweep.items;
  const numbers = sweep.rows;
  const all = chosen.count;
  const minCount = search.minCount;
  let frequent = 0;
  for (let row = 0; row < all; ) {
    row = listRows(sweep, rows, row, all, chosen.item);
    for (let i = 0, length = sweep.length; i < length; i++) {
      const item = items[i];
      const word = load<u64>(words + 8 * item) | (u64(1) << u64(numbers[i]));
      store<u64>(words + 8 * item, word);
      touched[frequent] = item;
      frequent += i32(i32(popcnt(word)) === minCount);
    }
  }
  const child = newLevel(frequent, WORD_LEVEL);
  let slot = child.candidate(0);
  for (let i = 0; i < frequent; i++)
    slot = consider(search, slot, touched[i], load<u64>(words + 8 * touched[i]), all, minCount);
  for (let row = 0; row < all; ) {
    row = listAgain(sweep, rows, row, all, chosen.item);
    for (let i = 0, length = sweep.length; i < length; i++) store<u64>(words + 8 * items[i], 0);
  }
  child.candidates = child.indexOf(slot);
  sortByCount(child);
  return child;
}

/** Rare candidates go last, as on a dense level. The levels below keep this order. */
function sortByCount(level: Level): void {
  for (let i = 1; i < level.candidates; i++) {
    const count = level.candidate(i).count;
    const whole = v128.load(changetype<usize>(level.candidate(i)));
    let at = i;
    for (; at > 0 && level.candidate(at - 1).count < count; at--)
      v128.store(changetype<usize>(level.candidate(at)), v128.load(changetype<usize>(level.candidate(at - 1))));
    v128.store(changetype<usize>(level.candidate(at)), whole);
  }
}
