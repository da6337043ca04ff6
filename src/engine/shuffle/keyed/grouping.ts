// Both sides of the shuffles that keep every value, of one dataset or of two.

import { sumOf } from '../../../model/arrays.js';
import type { Key } from '../../../model/keys.js';
import { each, flatMapped, type Input } from '../../dataset/steps/pipe.js';
import type { Block } from '../../scheduling/task.js';
import { taskArray } from '../../storage/task-arrays.js';
import { KeyTable } from './key-table.js';
import { type HeldPairs, PairRouter, type Pairs, piecesOf, readPairs } from './pieces.js';
import { OrderedValues, ValueList } from './value-list.js';

/** A key's values on one side, in runs that can be read any number of times. A side without values has no runs. */
export type Runs<V> = Iterable<V[]> & { readonly length: number };
export type Group<V = unknown, W = unknown> = [key: Key, left: Runs<V>, right: Runs<W>];

const NO_RUNS: Runs<never> = [];
/** A value's key's number, its place in the order, and the start of a group. */
const BYTES_PER_VALUE = 16;

/** The values of one side, in the order of their coming, each with the number of its key. */
class Side {
  private values: ValueList<unknown>[] = [];
  private numbers: Int32Array[] = [];

  add(values: ValueList<unknown>, numbers: Int32Array): void {
    this.values.push(values);
    this.numbers.push(numbers);
  }

  /** Empties the side. It sorts by counting. */
  takeSorted(keyCount: number): SortedSide {
    const counts = taskArray(keyCount);
    for (const numbers of this.numbers) countEach(numbers, counts);
    const values = new OrderedValues(ValueList.concat(this.values), orderByNumber(this.numbers, counts));
    this.values = [];
    this.numbers = [];
    return { values, counts };
  }
}

/** A side's values by their keys' numbers, and how many each key has. */
interface SortedSide {
  values: OrderedValues<unknown>;
  counts: Int32Array;
}

/** It must be called for each number in turn. */
const nextRuns = ({ values, counts }: SortedSide, number: number): Runs<unknown> =>
  counts[number] === 0 ? NO_RUNS : [values.take(counts[number])];

function countEach(numbers: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < numbers.length; i++) counts[numbers[i]]++;
}

/** The positions of the numbers, as if in one list: first those of the zeros, then those of the ones, and so on. */
function orderByNumber(lists: Int32Array[], counts: Int32Array): Int32Array {
  const next = taskArray(counts.length + 1);
  for (let number = 0; number < counts.length; number++) next[number + 1] = next[number] + counts[number];
  const order = taskArray(next[counts.length]);
  let position = 0;
  for (const numbers of lists) position = placeEach(numbers, next, order, position);
  return order;
}

function placeEach(numbers: Int32Array, next: Int32Array, order: Int32Array, first: number): number {
  for (let i = 0; i < numbers.length; i++) order[next[numbers[i]]++] = first + i;
  return first + numbers.length;
}

class Groups implements HeldPairs {
  pairs = 0;
  private readonly table = new KeyTable();
  private readonly sides = [new Side(), new Side()];
  private valueBytes = 0;

  get bytes(): number {
    return this.table.bytes + this.valueBytes;
  }

  add({ side, keys, values }: Pairs): void {
    this.sides[side].add(values, this.table.numberAll(keys).slice(0, keys.length));
    this.pairs += keys.length;
    this.valueBytes += values.bytes + BYTES_PER_VALUE * keys.length;
  }

  *[Symbol.iterator](): Generator<Group> {
    const { keys } = this.table;
    const [left, right] = this.sides.map((side) => side.takeSorted(keys.length));
    for (let number = 0; number < keys.length; number++) {
      yield [keys.at(number), nextRuns(left, number), nextRuns(right, number)];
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
  const router = new PairRouter(reducers, side);
  each(pairs, router);
  return router.finish();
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

const isOneRun = <V>(runs: Runs<V>): runs is [V[]] => Array.isArray(runs) && runs.length === 1;

function listOf<V>(runs: Runs<V>): V[] {
  if (isOneRun(runs)) return runs[0];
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

type Joined<V, W> = [Key, [V | null, W | null]];

/** A generator costs more than making a pair does, so up to this many are made at once. */
const MOST_JOINED_AT_ONCE = 1024;

export function joined<V, W>([key, left, right]: Group<V, W>, keeps: KeptSides): Iterable<Joined<V, W>> {
  if ((right.length === 0 && !keeps.left) || (left.length === 0 && !keeps.right)) return [];
  const lefts: Runs<V | null> = left.length > 0 ? left : ABSENT;
  const rights: Runs<W | null> = right.length > 0 ? right : ABSENT;
  if (!isOneRun(lefts) || !isOneRun(rights) || lefts[0].length * rights[0].length > MOST_JOINED_AT_ONCE)
    return joinedInTurn(key, lefts, rights);
  const pairs: Joined<V, W>[] = new Array(lefts[0].length * rights[0].length);
  for (let i = 0, at = 0; i < lefts[0].length; i++) {
    for (let j = 0; j < rights[0].length; j++) pairs[at++] = [key, [lefts[0][i], rights[0][j]]];
  }
  return pairs;
}

/** It holds one run of each side at a time. */
function* joinedInTurn<V, W>(key: Key, lefts: Runs<V>, rights: Runs<W>): Generator<Joined<V, W>> {
  for (const leftRun of lefts) {
    for (const rightRun of rights) for (const a of leftRun) for (const b of rightRun) yield [key, [a, b]];
  }
}

/** The values are how often each record occurred. */
export function* onlyOnLeft([record, left, right]: Group<number>): Generator<Key> {
  if (right.length === 0) for (let copies = sumOf(listOf(left)); copies > 0; copies--) yield record;
}

export const onBothSides = ([record, left, right]: Group): Key[] =>
  left.length > 0 && right.length > 0 ? [record] : [];
