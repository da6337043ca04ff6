// Both sides of the shuffles that keep every value, of one dataset or of two.

import { sumOf } from '../../../model/arrays.js';
import type { Key } from '../../../model/keys.js';
import { grown } from '../../../model/rows.js';
import { asPair, each, flatMapped, type Input } from '../../dataset/steps/pipe.js';
import type { Block } from '../../scheduling/task.js';
import { KeyList } from './key-list.js';
import { KeyTable } from './key-table.js';
import { type HeldPairs, type Pairs, pairWriters, piecesOf, readPairs } from './pieces.js';
import { ValueList } from './value-list.js';

/** A key's values on one side, in runs that can be read any number of times. A side without values has no runs. */
export type Runs<V> = Iterable<V[]> & { readonly length: number };
export type Group<V = unknown, W = unknown> = [key: Key, left: Runs<V>, right: Runs<W>];

const NO_RUNS: Runs<never> = [];
/** A value's link, and its place in a list that may be doubling. */
const BYTES_PER_VALUE = 16;

/** The values of one side, in the order of their coming. Each links to the one before it with the same key. */
class Chains {
  private readonly values = new ValueList<unknown>();
  private length = 0;
  private previous = new Int32Array(0);
  /** By the key's number. */
  private last = new Int32Array(0);
  private counts = new Int32Array(0);

  /** `numbers` are those of the pairs' keys, and below `keyCount`. */
  add({ keys, values }: Pairs, numbers: Int32Array, keyCount: number): void {
    this.previous = grown(this.previous, this.length + keys.length);
    this.last = grown(this.last, keyCount);
    this.counts = grown(this.counts, keyCount);
    const { previous, last, counts } = this;
    for (let i = 0; i < keys.length; i++) {
      this.values.pushFrom(values, i);
      previous[this.length] = last[numbers[i]];
      last[numbers[i]] = this.length++;
      counts[numbers[i]]++;
    }
  }

  runsOf(number: number): Runs<unknown> {
    const { values, previous, counts } = this;
    if (number >= counts.length || counts[number] === 0) return NO_RUNS;
    const run = new Array(counts[number]);
    for (let i = run.length - 1, at = this.last[number]; i >= 0; i--, at = previous[at]) run[i] = values.at(at);
    return [run];
  }
}

class Groups implements HeldPairs {
  pairs = 0;
  private readonly table = new KeyTable();
  private readonly sides = [new Chains(), new Chains()];
  private valueBytes = 0;

  get bytes(): number {
    return this.table.bytes + this.valueBytes;
  }

  add(pairs: Pairs): void {
    const { side, keys, values } = pairs;
    this.sides[side].add(pairs, this.table.numberAll(keys), this.table.keys.length);
    this.pairs += keys.length;
    this.valueBytes += values.bytes + BYTES_PER_VALUE * keys.length;
  }

  *[Symbol.iterator](): Generator<Group> {
    const { keys } = this.table;
    const [left, right] = this.sides;
    for (let number = 0; number < keys.length; number++) {
      yield [keys.at(number), left.runsOf(number), right.runsOf(number)];
    }
  }
}

function storedRuns(blocks: Block[]): Runs<unknown> {
  return {
    length: blocks.length,
    *[Symbol.iterator]() {
      for (const block of blocks) yield readPairs(block).values.toArray();
    },
  };
}

/** The map side. */
export function writePairs([pairs]: Input<[Key, unknown]>[], reducers: number, side: number): Block[][] {
  const writers = pairWriters(reducers, side);
  const key = new KeyList();
  each(pairs, (pair) => {
    key.clear();
    key.push(asPair(pair)[0]);
    writers.of(key.reducerOf(0, reducers)).writePair(key, 0, pair[1]);
  });
  return writers.finish();
}

/** The values of a key that are too many for the memory stay in their spill file. */
export function groups([{ blocks = [] }]: Input<unknown>[]): Iterable<Group> {
  return flatMapped(
    piecesOf(blocks, () => new Groups()),
    (piece): Iterable<Group> =>
      'held' in piece ? piece.held : [[piece.key.at(0), storedRuns(piece.sides[0]), storedRuns(piece.sides[1])]],
  );
}

// What the steps by key make of a key's group.

const ABSENT: Runs<null> = [[null]];

function listOf<V>(runs: Runs<V>): V[] {
  if (Array.isArray(runs) && runs.length === 1) return runs[0];
  const values: V[] = [];
  for (const run of runs) for (const value of run) values.push(value);
  return values;
}

export const withList = <V>([key, left]: Group<V>): [Key, V[]] => [key, listOf(left)];

export const withLists = <V, W>([key, left, right]: Group<V, W>): [Key, [V[], W[]]] => [
  key,
  [listOf(left), listOf(right)],
];

/** The sides of a join on which a pair without a partner stays. */
export interface KeptSides {
  left: boolean;
  right: boolean;
}

/** It holds one run of each side at a time. */
export function* joined<V, W>(
  [key, left, right]: Group<V, W>,
  keeps: KeptSides,
): Generator<[Key, [V | null, W | null]]> {
  if ((right.length === 0 && !keeps.left) || (left.length === 0 && !keeps.right)) return;
  for (const leftRun of left.length > 0 ? left : ABSENT) {
    for (const rightRun of right.length > 0 ? right : ABSENT) {
      for (const a of leftRun) for (const b of rightRun) yield [key, [a, b]];
    }
  }
}

/** The values are how often each record occurred. */
export function* onlyOnLeft([record, left, right]: Group<number>): Generator<Key> {
  if (right.length === 0) for (let copies = sumOf(listOf(left)); copies > 0; copies--) yield record;
}

export const onBothSides = ([record, left, right]: Group): Key[] =>
  left.length > 0 && right.length > 0 ? [record] : [];
