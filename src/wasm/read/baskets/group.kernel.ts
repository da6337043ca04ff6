// Gathers the runs that one reducer was sent into baskets. Keys are compared by their bytes.

import { IntList, newIntList } from '../../common/growable.kernel';
import { copyVectors, Ints, newInts, newStruct } from '../../common/memory.kernel';
import {
  ByteTable,
  emptyTable,
  memberLength,
  memberStart,
  newByteTable,
  numberSpans,
} from '../columns/byte-table.kernel';
import { itemsOfRun, JOINED_HEAD, keyLengthOf } from './route.kernel';

// What has come for a key.
const HAS_ROW = 1;
const IS_JOINED = 2;

const RUNS_AT_ONCE = 256;

@unmanaged
class Grouper {
  keys: ByteTable;
  /** Two numbers for each key: what has come for it, and how many items. */
  tallies: IntList;
  /** Two numbers for each item that has come: its key, and the item. */
  pairs: IntList;
  /** For some runs at a time: the span of each one's key, and the key's number. */
  keySpans: Ints;
  keyNumbers: Ints;
  // The output: the items of each basket.
  offsets: IntList;
  items: IntList;
}

/** Growing would leave the lists' old memory behind, so they start with room for `expectedItems`. */
export function newGrouper(offsets: IntList, items: IntList, expectedItems: i32): Grouper {
  const grouper = newStruct<Grouper>();
  grouper.keys = newByteTable();
  grouper.tallies = newIntList();
  grouper.pairs = newIntList();
  grouper.keySpans = newInts(2 * RUNS_AT_ONCE);
  grouper.keyNumbers = newInts(RUNS_AT_ONCE);
  grouper.offsets = offsets;
  grouper.items = items;
  grouper.pairs.makeRoom(2 * expectedItems);
  items.makeRoom(expectedItems);
  return grouper;
}

/** Numbers the keys of the first runs, and returns how many runs it took. */
function numberKeys(grouper: Grouper, runs: usize, end: usize): i32 {
  const spans = grouper.keySpans;
  let count = 0;
  for (let at = runs; at < end && count < RUNS_AT_ONCE; count++) {
    spans[2 * count] = i32(at) + 4;
    spans[2 * count + 1] = i32(at) + 4 + keyLengthOf(load<i32>(at));
    at = itemsOfRun(at);
    while (at < end && load<i32>(at) >= 0) at += 4;
  }
  numberSpans(grouper.keys, spans, count, grouper.keyNumbers);
  grouper.tallies.extendTo(2 * grouper.keys.members.length, 0);
  return count;
}

/** `items` has what each of the runs' item numbers stands for. */
export function addRuns(grouper: Grouper, runs: usize, end: usize, items: Ints): void {
  grouper.pairs.makeRoom(i32(end - runs) / 2);
  const pairs = grouper.pairs.ints;
  let pairsEnd = grouper.pairs.length;
  for (let at = runs; at < end; ) {
    const count = numberKeys(grouper, at, end);
    const tallies = grouper.tallies.ints;
    for (let run = 0; run < count; run++) {
      const key = grouper.keyNumbers[run];
      const first = pairsEnd;
      tallies[2 * key] |= (load<i32>(at) & JOINED_HEAD) === JOINED_HEAD ? IS_JOINED : HAS_ROW;
      for (at = itemsOfRun(at); at < end && load<i32>(at) >= 0; at += 4) {
        pairs[pairsEnd++] = key;
        pairs[pairsEnd++] = items[load<i32>(at)];
      }
      tallies[2 * key + 1] += (pairsEnd - first) >> 1;
    }
  }
  grouper.pairs.length = pairsEnd;
}

function neededFor(needsJoin: bool): i32 {
  return needsJoin ? HAS_ROW | IS_JOINED : HAS_ROW;
}

export function keyTable(grouper: Grouper): ByteTable {
  return grouper.keys;
}

/** Writes the keys of the baskets that `finishGroups` will give, and where each starts. Returns their number. */
export function writeGroupKeys(grouper: Grouper, needsJoin: bool, offsets: Ints, text: usize): i32 {
  const needed = neededFor(needsJoin);
  let baskets = 0;
  offsets[0] = 0;
  for (let key = 0; key < grouper.keys.members.length; key++) {
    if ((grouper.tallies.ints[2 * key] & needed) !== needed) continue;
    const length = memberLength(grouper.keys, key);
    copyVectors(text + offsets[baskets], memberStart(grouper.keys, key), length);
    offsets[baskets + 1] = offsets[baskets] + length;
    baskets++;
  }
  return baskets;
}

/** Puts the baskets in the output, returns their number, and is ready for the next reducer. */
export function finishGroups(grouper: Grouper, needsJoin: bool): i32 {
  const needed = neededFor(needsJoin);
  const keyCount = grouper.keys.members.length;
  const pairs = grouper.pairs.ints;
  const pairsEnd = grouper.pairs.length;
  grouper.offsets.makeRoom(keyCount + 1);
  grouper.items.makeRoom(pairsEnd >> 1);
  const offsets = grouper.offsets.ints;
  const items = grouper.items.ints;

  // The tallies become the last place in `items` that each key has filled, from its end, or -1 for a key that is left out.
  const places = grouper.tallies.ints;
  let baskets = 0;
  offsets[0] = 0;
  for (let key = 0; key < keyCount; key++) {
    const isKept = (places[2 * key] & needed) === needed;
    const end = offsets[baskets] + places[2 * key + 1];
    places[key] = isKept ? end : -1;
    if (isKept) offsets[++baskets] = end;
  }
  for (let pair = 0; pair < pairsEnd; pair += 2) {
    const place = places[pairs[pair]] - 1;
    if (place < 0) continue;
    items[place] = pairs[pair + 1];
    places[pairs[pair]] = place;
  }

  emptyTable(grouper.keys);
  grouper.tallies.length = grouper.pairs.length = 0;
  return baskets;
}
