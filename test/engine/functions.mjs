// Functions that travel by URL and name, so they may use imports and module state.
import { closeSync, openSync } from 'node:fs';

const FACTOR = 3;
export const triple = (n) => n * FACTOR;

/** True for only the first caller, on whatever thread. */
function isFirst(marker) {
  try {
    closeSync(openSync(marker, 'wx'));
    return true;
  } catch {
    return false;
  }
}

const FAULTS = {
  hang: () => {
    for (;;);
  },
  // V8 cannot stop a thread in time for these two, whose steps are large.
  map: () => {
    for (const hoard = new Map(); ; ) hoard.set(`key ${hoard.size}`, [hoard.size]);
  },
  'large arrays': () => {
    for (const hoard = []; ; ) hoard.push(new Array(2e7).fill(hoard.length));
  },
  heap: () => {
    for (const hoard = []; ; ) hoard.push(new Array(10_000).fill(hoard.length));
  },
};

export function failOnce(record, marker, fault) {
  if (isFirst(marker)) FAULTS[fault]();
  return record;
}

export function throwOnSeven(n) {
  if (n === 7) throw new RangeError('seven is not allowed');
  return n;
}
