// Sorting: records are routed to ranges of keys, and each range is sorted in runs that are merged from disk.

import { compareKeys, type Key } from '../model/keys.js';
import { seededRandom } from '../model/random.js';
import { RecordWriter } from './blocks.js';
import { currentTask, operatorTask } from './current-task.js';
import { HEAP_BYTES_PER_STORED_BYTE } from './keyed-operators.js';
import type { Input } from './operators.js';
import type { Block } from './task.js';

type Keyed<T> = [Key, T];

/** Draws up to `size` keys evenly, each with the number of records that it stands for. */
export function sampleKeys<T>([records]: Input<T>[], keyOf: (record: T) => Key, size: number): Keyed<number>[] {
  const random = seededRandom(0, currentTask().partition);
  const reservoir: T[] = [];
  let seen = 0;
  for (const record of records) {
    const slot = seen < size ? seen : Math.floor(random() * (seen + 1));
    if (slot < size) reservoir[slot] = record;
    seen++;
  }
  return reservoir.map((record) => [keyOf(record), seen / reservoir.length]);
}

/** The keys that cut a weighted sample into `ranges` parts of about equal weight. `direction` is 1 or -1. */
export function rangeBounds(sample: Keyed<number>[], ranges: number, direction: number): Key[] {
  const total = sample.reduce((sum, [, weight]) => sum + weight, 0);
  const bounds: Key[] = [];
  let passed = 0;
  for (const [key, weight] of sample.toSorted(([a], [b]) => direction * compareKeys(a, b))) {
    passed += weight;
    if (bounds.length < ranges - 1 && passed >= (total * (bounds.length + 1)) / ranges) bounds.push(key);
  }
  return bounds;
}

export function* routeByRange<T>(
  [records]: Input<T>[],
  keyOf: (record: T) => Key,
  bounds: Key[],
  direction: number,
): Generator<[number, Keyed<T>]> {
  for (const record of records) {
    const key = keyOf(record);
    let low = 0;
    for (let high = bounds.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (direction * compareKeys(key, bounds[middle]) <= 0) high = middle;
      else low = middle + 1;
    }
    yield [low, [key, record]];
  }
}

function* merge<T>(runs: Iterable<T>[], compare: (a: T, b: T) => number): Generator<T> {
  if (runs.length === 1) return yield* runs[0];
  const half = runs.length >>> 1;
  const later = merge(runs.slice(half), compare);
  let next = later.next();
  for (const record of merge(runs.slice(0, half), compare)) {
    for (; !next.done && compare(next.value, record) < 0; next = later.next()) yield next.value;
    yield record;
  }
  for (; !next.done; next = later.next()) yield next.value;
}

export function* sortRange<T>([pairs]: Input<Keyed<T>>[], direction: number): Generator<T> {
  const task = operatorTask();
  const compare = (a: Keyed<T>, b: Keyed<T>): number => direction * compareKeys(a[0], b[0]);
  const fitting = task.memory / HEAP_BYTES_PER_STORED_BYTE;
  const store = task.scratch();
  const spilled: Block[][] = [];
  let run: Keyed<T>[] = [];
  let runLength = (pairs.bytes ?? 0) <= fitting ? Number.POSITIVE_INFINITY : 256;
  for (const pair of pairs) {
    if (run.push(pair) < runLength) continue;
    const before = store.bytesWritten;
    const writer = new RecordWriter(store, 1 << 13);
    for (const sorted of run.sort(compare)) writer.write(sorted);
    spilled.push(writer.finish());
    runLength = Math.min(1 << 22, (run.length * fitting) / (store.bytesWritten - before));
    run = [];
  }
  const runs = [...spilled.map((blocks) => task.read<Keyed<T>>(blocks)), run.sort(compare)];
  for (const [, record] of merge(runs, compare)) yield record;
}
