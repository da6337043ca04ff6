// Sorting: records are routed to ranges of keys, and each range is sorted in runs that are merged from disk.

import { compareKeys, type Key } from '../../model/keys.js';
import { seededRandom } from '../../model/random.js';
import { RecordWriter } from '../blocks.js';
import { currentTask, operatorTask } from '../current-task.js';
import type { Block } from '../task.js';
import { heapBytes, heldBytesAllowed } from './heap-bytes.js';
import { each, type Input, mapped, settled } from './pipe.js';
import { route } from './routing.js';

type Keyed<T> = [Key, T];

/** Draws up to `size` keys evenly, each with the number of records that it stands for. */
export function sampleKeys<T>([records]: Input<T>[], keyOf: (record: T) => Key, size: number): Keyed<number>[] {
  const random = seededRandom(0, currentTask().partition);
  const reservoir: T[] = [];
  let seen = 0;
  each(records, (record) => {
    const slot = seen < size ? seen : Math.floor(random() * (seen + 1));
    if (slot < size) reservoir[slot] = record;
    seen++;
  });
  return reservoir.map((record) => [settled(keyOf(record)), seen / reservoir.length]);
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

export function routeByRange<T>(
  [records]: Input<T>[],
  ranges: number,
  keyOf: (record: T) => Key,
  bounds: Key[],
  direction: number,
): Block[][] {
  const pairs = mapped(records, (record): Keyed<T> => [settled(keyOf(record)), record]);
  return route(pairs, ranges, ([key]) => {
    let low = 0;
    for (let high = bounds.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (direction * compareKeys(key, bounds[middle]) <= 0) high = middle;
      else low = middle + 1;
    }
    return low;
  });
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

export function sortRange<T>([{ blocks = [] }]: Input<unknown>[], direction: number): Iterable<T> {
  const task = operatorTask();
  const compare = (a: Keyed<T>, b: Keyed<T>): number => direction * compareKeys(a[0], b[0]);
  const store = task.scratch();
  const runs: Iterable<Keyed<T>>[] = [];
  let run: Keyed<T>[] = [];
  let bytes = 0;
  for (const block of blocks) {
    if (bytes > heldBytesAllowed()) {
      const writer = new RecordWriter(store, 1 << 13);
      for (const pair of run.sort(compare)) writer.write(pair);
      runs.push(task.read(writer.finish()));
      run = [];
      bytes = 0;
    }
    const pairs = task.readFrame<Keyed<T>[]>(block);
    for (const pair of pairs) run.push(pair);
    bytes += heapBytes(pairs);
    task.countInput(pairs.length, 0);
  }
  return mapped(merge([...runs, run.sort(compare)], compare), (pair) => pair[1]);
}
