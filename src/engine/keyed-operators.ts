// Both sides of the shuffles that go by key. The map side yields `[reducer, record]`.

import { hashScalar } from '../model/hash.js';
import { type Key, keyIdentity } from '../model/keys.js';
import { RecordWriter, totalBytes } from './blocks.js';
import { currentTask, operatorTask } from './current-task.js';
import { type Input, settled } from './operators.js';
import { ownCopy } from './own-copy.js';

type Pair<V> = [Key, V];
type Routed<T> = [reducer: number, record: T];

/** How much larger small records are as objects than as frames. */
export const HEAP_BYTES_PER_STORED_BYTE = 16;
const HEAP_BYTES_PER_ENTRY = 400;
/** Keeps a group of records below the 2²⁴ entries that a Map holds, however large the budget. */
const MOST_BYTES_PER_MAP = 48 << 20;
const MOST_PIECES = 128;
const MOST_SPLITS = 3;

function asPair<V>(record: Pair<V>): Pair<V> {
  if (Array.isArray(record) && record.length === 2) return record;
  throw new TypeError('This step works on [key, value] pairs. Map the records to pairs first.');
}

export function* routeByKey<V>([pairs]: Input<Pair<V>>[], reducers: number): Generator<Routed<Pair<V>>> {
  for (const pair of pairs) yield [hashScalar(keyIdentity(asPair(pair)[0])) % reducers, pair];
}

export function* routeByFunction<V>(
  [pairs]: Input<Pair<V>>[],
  reducers: number,
  partitionOf: (key: Key) => number,
): Generator<Routed<Pair<V>>> {
  for (const pair of pairs) {
    const partition = partitionOf(asPair(pair)[0]);
    if (!Number.isInteger(partition)) {
      throw new TypeError(`The function given to partitionBy must return a whole number, not ${partition}.`);
    }
    yield [((partition % reducers) + reducers) % reducers, pair];
  }
}

export function* routeInTurn<T>([records]: Input<T>[], reducers: number): Generator<Routed<T>> {
  let turn = currentTask().partition;
  for (const record of records) yield [turn++ % reducers, record];
}

/** Combines equal keys, and starts afresh whenever `most` different ones are held. */
function* combine<V>(pairs: Iterable<Pair<V>>, merge: (a: V, b: V) => V, most: number): Generator<Pair<V>> {
  const held = new Map<string | number, Pair<V>>();
  for (const pair of pairs) {
    const key = asPair(pair)[0];
    const value = ownCopy(pair[1]);
    const identity = keyIdentity(key);
    const entry = held.get(identity);
    if (entry) entry[1] = settled(merge(entry[1], value));
    else if (held.set(identity, [key, value]).size >= most) {
      yield* held.values();
      held.clear();
    }
  }
  yield* held.values();
}

export function combineOnMapSide<V>([pairs]: Input<Pair<V>>[], merge: (a: V, b: V) => V): Iterable<Pair<V>> {
  return combine(pairs, merge, Math.min(1 << 20, currentTask().memory / HEAP_BYTES_PER_ENTRY));
}

/** Cuts a reducer's input into pieces that fit in memory, through a spill file, keeping equal keys together. */
function* fittingPieces<V>(pairs: Iterable<Pair<V>>, bytes: number, depth = 1): Generator<Iterable<Pair<V>>> {
  const task = operatorTask();
  const fitting = Math.min(MOST_BYTES_PER_MAP, task.memory / HEAP_BYTES_PER_STORED_BYTE);
  if (bytes <= fitting || depth > MOST_SPLITS) {
    yield pairs;
    return;
  }
  const store = task.scratch();
  const pieces = Math.min(MOST_PIECES, Math.ceil((2 * bytes) / fitting));
  const writers = Array.from({ length: pieces }, () => new RecordWriter(store, Math.min(1 << 16, fitting / pieces)));
  for (const pair of pairs) writers[hashScalar(keyIdentity(pair[0]), depth) % pieces].write(pair);
  for (const blocks of writers.map((writer) => writer.finish())) {
    const pieceBytes = totalBytes(blocks);
    // A piece that did not shrink is mostly one key, which no further split divides.
    yield* fittingPieces<V>(task.read(blocks), pieceBytes > bytes * 0.9 ? 0 : pieceBytes, depth + 1);
  }
}

export function* reduceByKey<V>([pairs]: Input<Pair<V>>[], merge: (a: V, b: V) => V): Generator<Pair<V>> {
  for (const piece of fittingPieces(pairs, pairs.bytes ?? 0)) yield* combine(piece, merge, Number.POSITIVE_INFINITY);
}

export function* groupByKey<V>([pairs]: Input<Pair<V>>[]): Generator<Pair<V[]>> {
  for (const piece of fittingPieces(pairs, pairs.bytes ?? 0)) {
    const groups = new Map<string | number, Pair<V[]>>();
    for (const [key, value] of piece) {
      const identity = keyIdentity(key);
      const group = groups.get(identity);
      if (group) group[1].push(value);
      else groups.set(identity, [key, [value]]);
    }
    yield* groups.values();
  }
}

export const asKey = <K extends Key>(key: K): [K, number] => [key, 0];
export const first = <T>(a: T): T => a;

export function* tagSide<V>([pairs]: Input<Pair<V>>[], side: number): Generator<Pair<[number, V]>> {
  for (const pair of pairs) yield [asPair(pair)[0], [side, pair[1]]];
}

export function* pairSides([groups]: Input<Pair<[number, unknown][]>>[]): Generator<Pair<[unknown, unknown]>> {
  for (const [key, tagged] of groups) {
    const rights = tagged.filter(([side]) => side === 1);
    for (const [side, left] of tagged) if (side === 0) for (const [, right] of rights) yield [key, [left, right]];
  }
}

export function* dropValues([pairs]: Input<Pair<unknown>>[]): Generator<Key> {
  for (const [key] of pairs) yield key;
}

export function* dropKeys<V>([pairs]: Input<Pair<V>>[]): Generator<V> {
  for (const pair of pairs) yield asPair(pair)[1];
}
