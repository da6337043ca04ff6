// Both sides of the shuffles that fold each key's values into one.

import type { Key } from '../../../model/keys.js';
import { DroppedValues, heapBytes, heldBytesAllowed } from '../../dataset/steps/heap-bytes.js';
import { itself } from '../../dataset/steps/narrow.js';
import { ownCopy } from '../../dataset/steps/own-copy.js';
import { asPair, each, flatMapped, type Input, settled } from '../../dataset/steps/pipe.js';
import type { Block } from '../../scheduling/task.js';
import { KeyList } from './key-list.js';
import { BATCH_KEYS, KeyTable } from './key-table.js';
import { type HeldPairs, PairRouter, type Pairs, piecesOf, readPairs } from './pieces.js';

class Sums<V, C> implements HeldPairs {
  readonly sums: C[] = [];
  pairs = 0;
  private nextWeighing = 0;
  private bytesPerSum = 0;
  /** What the sums took at their start. A sample may miss a rare large one. */
  private createdBytes = 0;

  constructor(
    private readonly create: (value: V) => C,
    private readonly fold: (sum: C, value: V) => C,
    readonly table = new KeyTable(),
  ) {}

  get bytes(): number {
    // A sum may be a list that grows with every value.
    if (this.pairs > this.nextWeighing) {
      this.bytesPerSum = heapBytes(this.sums) / this.sums.length;
      this.nextWeighing = 1.2 * this.pairs;
    }
    return this.table.bytes + Math.max(this.createdBytes, this.sums.length * this.bytesPerSum);
  }

  add({ keys, values }: Pairs): void {
    this.addAll(keys, values.toArray());
  }

  addAll(keys: KeyList, values: unknown[]): void {
    const { sums, fold } = this;
    const count = keys.length;
    const numbers = this.table.numberAll(keys);
    for (let i = 0; i < count; i++) {
      const number = numbers[i];
      if (number < sums.length) sums[number] = settled(fold(sums[number], values[i] as V));
      else this.start(values[i] as V);
    }
    this.pairs += count;
  }

  *results(): Generator<[Key, C]> {
    const { sums, table } = this;
    for (let number = 0; number < sums.length; number++) yield [table.keys.at(number), sums[number]];
  }

  private start(value: V): void {
    const { create } = this;
    const sum = settled(create(value));
    this.sums.push(sum);
    if (typeof sum !== 'number') this.createdBytes += heapBytes(sum);
  }
}

const LONGEST_WAITING_TEXT = 1 << 12;
const isLongText = (value: unknown): boolean => typeof value === 'string' && value.length > LONGEST_WAITING_TEXT;

/** The tasks of a stage meet about as many keys as each other. It only sizes a table, and changes no result. */
let lastKeyCount = 0;

/** The map side. Whenever its sums fill the memory, it writes them out and starts afresh. */
class Combiner<V, C> {
  private readonly allowed = heldBytesAllowed();
  private readonly garbage = new DroppedValues();
  /** The pairs that wait for their batch to fill. */
  private readonly keys = new KeyList();
  private readonly values: unknown[] = new Array(BATCH_KEYS).fill(null);
  private held: Sums<V, C>;

  constructor(
    private readonly router: PairRouter,
    private readonly newSums: () => Sums<V, C>,
  ) {
    this.held = newSums();
  }

  add(pair: [Key, V]): void {
    const { keys } = this;
    const value = asPair(pair)[1];
    this.values[keys.length] = ownCopy(value);
    keys.push(pair[0]);
    // What may be large does not wait.
    if (keys.length < BATCH_KEYS && typeof value !== 'object' && !isLongText(value)) return;
    this.addBatch();
    this.garbage.count(value);
    if (this.held.bytes <= this.allowed) return;
    this.writeSums();
    this.held = this.newSums();
  }

  finish(): Block[][] {
    this.addBatch();
    this.writeSums();
    return this.router.finish();
  }

  private addBatch(): void {
    this.held.addAll(this.keys, this.values);
    this.keys.clear();
  }

  private writeSums(): void {
    const { table, sums } = this.held;
    lastKeyCount = sums.length;
    for (let i = 0; i < sums.length; i++) this.router.addEncoded(table.keys, i, sums[i]);
  }
}

export function combine<V, C>(
  [pairs]: Input<[Key, V]>[],
  reducers: number,
  side: number,
  create: (value: V) => C,
  fold: (sum: C, value: V) => C,
): Block[][] {
  const newSums = (): Sums<V, C> => new Sums(create, fold, new KeyTable(lastKeyCount));
  const combiner = new Combiner(new PairRouter(reducers, side), newSums);
  each(pairs, combiner);
  return combiner.finish();
}

export function combineFromZero<V, C>(
  inputs: Input<[Key, V]>[],
  reducers: number,
  side: number,
  [zero]: [C],
  fold: (sum: C, value: V) => C,
): Block[][] {
  return combine(inputs, reducers, side, (value: V) => fold(ownCopy(zero), value), fold);
}

export function mergeSums<C>([{ blocks = [] }]: Input<unknown>[], merge: (a: C, b: C) => C): Iterable<[Key, C]> {
  const newSums = (): Sums<C, C> => new Sums<C, C>(itself, merge);
  return flatMapped(piecesOf(blocks, newSums), (piece) => {
    if ('held' in piece) return piece.held.results();
    const sums = newSums();
    for (const block of piece.sides.flat()) sums.add(readPairs(block));
    return sums.results();
  });
}

export const withOne = <T>(record: T): [T, number] => [record, 1];
export const plus = (a: number, b: number): number => a + b;
