// A radix sort of encoded keys. It sorts by four bytes at a time, and then each run of keys that were alike in those.

import { taskArray } from '../../storage/task-arrays.js';
import type { SortKeys } from './sort-keys.js';

/** A key's place in the sort has its index, and the four of its bytes that are being sorted by. */
enum Place {
  INDEX = 0,
  WORD = 1,
  SIZE = 2,
}

const MOST_INSERTED = 12;
const nextOfByte = new Int32Array(256);

/** The keys' indexes in sorted order, and equal ones in their own. */
export function keyOrder(keys: SortKeys): Int32Array {
  const places = taskArray(Place.SIZE * keys.length);
  const spare = taskArray(places.length);
  for (let index = 0; index < keys.length; index++) places[Place.SIZE * index + Place.INDEX] = index;

  // Each is a run of places whose keys are alike before the offset.
  const unsorted: [start: number, end: number, offset: number][] = [[0, places.length, 0]];
  for (let run = unsorted.pop(); run; run = unsorted.pop()) {
    const [start, end, offset] = run;
    sortByWord(places, spare, start, end, loadWords(keys, places, start, end, offset));
    for (let from = start, to = start; from < end; from = to) {
      to = endOfEqualWords(places, from, end);
      if (to - from <= Place.SIZE * MOST_INSERTED) insertionSort(keys, places, from, to, offset + 4);
      else if (keys.sizeOf(places[from + Place.INDEX]) > offset + 4) unsorted.push([from, to, offset + 4]);
    }
  }
  for (let at = 0; at < keys.length; at++) places[at] = places[Place.SIZE * at + Place.INDEX];
  return places.subarray(0, keys.length);
}

/** Returns the bits in which the words differ. */
function loadWords(keys: SortKeys, places: Int32Array, start: number, end: number, offset: number): number {
  let differences = 0;
  for (let at = start; at < end; at += Place.SIZE) {
    places[at + Place.WORD] = keys.wordOf(places[at + Place.INDEX], offset);
    differences |= places[at + Place.WORD] ^ places[start + Place.WORD];
  }
  return differences;
}

/** A pass for each byte in which the words differ, the lowest first. */
function sortByWord(places: Int32Array, spare: Int32Array, start: number, end: number, differences: number): void {
  let isInSpare = false;
  for (let shift = 0; shift < 32; shift += 8) {
    if (((differences >>> shift) & 0xff) === 0) continue;
    moveByByte(isInSpare ? spare : places, isInSpare ? places : spare, start, end, shift);
    isInSpare = !isInSpare;
  }
  if (isInSpare) places.set(spare.subarray(start, end), start);
}

function moveByByte(from: Int32Array, to: Int32Array, start: number, end: number, shift: number): void {
  const next = nextOfByte.fill(0);
  for (let at = start; at < end; at += Place.SIZE) next[(from[at + Place.WORD] >>> shift) & 0xff] += Place.SIZE;
  for (let byte = 0, first = start; byte < 256; byte++) {
    const size = next[byte];
    next[byte] = first;
    first += size;
  }
  for (let at = start; at < end; at += Place.SIZE) {
    const word = from[at + Place.WORD];
    const byte = (word >>> shift) & 0xff;
    const place = next[byte];
    next[byte] = place + Place.SIZE;
    to[place + Place.INDEX] = from[at + Place.INDEX];
    to[place + Place.WORD] = word;
  }
}

function endOfEqualWords(places: Int32Array, start: number, end: number): number {
  let at = start + Place.SIZE;
  while (at < end && places[at + Place.WORD] === places[start + Place.WORD]) at += Place.SIZE;
  return at;
}

function insertionSort(keys: SortKeys, places: Int32Array, start: number, end: number, offset: number): void {
  for (let next = start + Place.SIZE; next < end; next += Place.SIZE) {
    const index = places[next + Place.INDEX];
    let at = next;
    for (
      ;
      at > start && keys.compare(index, keys, places[at - Place.SIZE + Place.INDEX], offset) < 0;
      at -= Place.SIZE
    ) {
      places[at + Place.INDEX] = places[at - Place.SIZE + Place.INDEX];
    }
    places[at + Place.INDEX] = index;
  }
}
