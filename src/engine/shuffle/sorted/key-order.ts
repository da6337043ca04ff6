import type { SortKeys } from './sort-keys.js';

// A key's place in the sort is a 64-bit number: four bytes of the key, above the key's index.
const INDEX = 0;
const WORD = 1;
const MOST_INSERTED = 12;

/** The keys' indexes in sorted order, and equal ones in their own. It sorts by four bytes at a time, natively. */
export function keyOrder(keys: SortKeys): Uint32Array {
  const places = new BigUint64Array(keys.length);
  const halves = new Uint32Array(places.buffer);
  for (let index = 0; index < keys.length; index++) halves[2 * index + INDEX] = index;

  // Each is a run of places whose keys are alike before the offset.
  const unsorted: [start: number, end: number, offset: number][] = [[0, keys.length, 0]];
  for (let run = unsorted.pop(); run; run = unsorted.pop()) {
    const [start, end, offset] = run;
    let differences = 0;
    for (let at = start; at < end; at++) {
      halves[2 * at + WORD] = keys.wordOf(halves[2 * at + INDEX], offset);
      differences |= halves[2 * at + WORD] ^ halves[2 * start + WORD];
    }
    if (differences !== 0) places.subarray(start, end).sort();
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && halves[2 * to + WORD] === halves[2 * from + WORD]) to++;
      if (to - from <= MOST_INSERTED) insertionSort(keys, halves, from, to, offset + 4);
      else if (keys.sizeOf(halves[2 * from + INDEX]) > offset + 4) unsorted.push([from, to, offset + 4]);
    }
  }
  for (let at = 0; at < keys.length; at++) halves[at] = halves[2 * at + INDEX];
  return halves.subarray(0, keys.length);
}

function insertionSort(keys: SortKeys, halves: Uint32Array, start: number, end: number, offset: number): void {
  for (let next = start + 1; next < end; next++) {
    const index = halves[2 * next + INDEX];
    let at = next;
    for (; at > start && keys.compare(index, keys, halves[2 * (at - 1) + INDEX], offset) < 0; at--) {
      halves[2 * at + INDEX] = halves[2 * (at - 1) + INDEX];
    }
    halves[2 * at + INDEX] = index;
  }
}
