// How the shuffles by key store pairs, and bring those of each key together on a reducer, however many there are.

import { indexes, sumOf } from '../../../model/arrays.js';
import type { Key } from '../../../model/keys.js';
import { operatorTask } from '../../dataset/current-task.js';
import { heldBytesAllowed, piecesNeeded } from '../../dataset/steps/heap-bytes.js';
import { asPair } from '../../dataset/steps/pipe.js';
import type { Block } from '../../scheduling/task.js';
import { type BlockWriter, evenlySpaced, totalBytes } from '../../storage/blocks.js';
import { FrameWriter, Writers } from '../../storage/frame-writers.js';
import { KeyList, type StoredKeys } from './key-list.js';
import { readFrameOfValues, type StoredValues, ValueList } from './value-list.js';

/** `side` says which of a join's two datasets they come from: 0 or 1. */
export type Pairs<V = unknown> = ReturnType<typeof readPairs<V>>;

type PairFrame<V> = [side: number, keys: StoredKeys, values: StoredValues<V>];

export function readPairs<V>(block: Block) {
  const [side, keys, values] = readFrameOfValues<PairFrame<V>>(block);
  return { side, keys: new KeyList(keys), values: ValueList.from(values, block) };
}

class PairWriter extends FrameWriter {
  private readonly values = new ValueList<unknown>();
  private readonly keys = new KeyList();

  constructor(
    store: BlockWriter,
    frameBytes: number,
    private readonly side: number,
  ) {
    super(store, frameBytes);
  }

  writePair(keys: KeyList, index: number, value: unknown): void {
    this.keys.pushFrom(keys, index);
    this.values.push(value);
    this.countRecord();
  }

  copyPair({ keys, values }: Pairs, index: number): void {
    this.keys.pushFrom(keys, index);
    this.values.pushFrom(values, index);
    this.countRecord();
  }

  protected get lastRecord(): unknown {
    return this.values.lastObject;
  }

  protected takeFrame(): PairFrame<unknown> {
    const { stored } = this.keys;
    this.keys.clear();
    return [this.side, stored, this.values.take()];
  }
}

/** Writes a map task's pairs, each for the reducer of its key. */
export class PairRouter {
  private readonly writers: Writers<PairWriter>;
  private readonly key = new KeyList();

  constructor(
    private readonly reducers: number,
    side: number,
  ) {
    this.writers = operatorTask().shuffleWriters(
      reducers,
      (store, frameBytes) => new PairWriter(store, frameBytes, side),
    );
  }

  add(pair: [Key, unknown]): void {
    const { key } = this;
    key.clear();
    key.push(asPair(pair)[0]);
    this.addEncoded(key, 0, pair[1]);
  }

  addEncoded(keys: KeyList, index: number, value: unknown): void {
    this.writers.of(keys.reducerOf(index, this.reducers)).writePair(keys, index, value);
  }

  finish(): Block[][] {
    return this.writers.finish();
  }
}

/** Holds pairs in memory, by key. */
export interface HeldPairs {
  readonly bytes: number;
  /** How many it was given. */
  readonly pairs: number;
  add(pairs: Pairs): void;
}

/** Pairs that are all in memory, or the stored pairs of a single key, by side. */
export type Piece<H> = { held: H } | { key: KeyList; sides: Block[][] };

/** Holds the blocks' pairs in memory. If they do not fit, it cuts them by key, through a spill file. */
export function* piecesOf<H extends HeldPairs>(blocks: Block[], newHeld: () => H, depth = 1): Generator<Piece<H>> {
  const held = tryToHold(blocks, newHeld);
  const countInput = (pairs: number): void => operatorTask().countInput(depth === 1 ? pairs : 0, 0);
  if (typeof held !== 'number') {
    countInput(held.pairs);
    return yield { held };
  }
  const count = piecesNeeded(held);
  const key = middleKey(blocks);
  const sides = split(blocks, key, count, depth);
  const written = sides.map((writers) => writers.finish());
  countInput(sumOf(sides.map((writers) => writers.written)));
  const [ofKey, ...others] = indexes(count + 1).map((piece) => written.map((pieces) => pieces[piece]));
  yield { key, sides: ofKey };
  for (const other of others) yield* piecesOf(other.flat(), newHeld, depth + 1);
}

/** No hash divides the pairs of one key. A key that has most of them is likely to be this one, and is set apart. */
function middleKey(blocks: Block[]): KeyList {
  const key = new KeyList();
  key.pushFrom(readPairs(evenlySpaced(blocks, 1)[0]).keys, 0);
  return key;
}

/** Writes each side in pieces. The first is the pairs of `key`, and `count` more follow. */
function split(blocks: Block[], key: KeyList, count: number, salt: number): Writers<PairWriter>[] {
  const task = operatorTask();
  const store = task.scratch();
  const sides = [0, 1].map(
    (side) => new Writers(count + 1, task.memory, (frameBytes) => new PairWriter(store, frameBytes, side)),
  );
  for (const block of blocks) {
    const pairs = readPairs(block);
    const { side, keys } = pairs;
    for (let i = 0; i < keys.length; i++) {
      const piece = keys.isSame(i, key, 0) ? 0 : 1 + (keys.hash(i, salt) % count);
      sides[side].of(piece).copyPair(pairs, i);
    }
  }
  return sides;
}

/** All the pairs, held, or else about how many bytes it would need. */
function tryToHold<H extends HeldPairs>(blocks: Block[], newHeld: () => H): H | number {
  const held = newHeld();
  let read = 0;
  for (const block of blocks) {
    if (held.bytes > heldBytesAllowed()) return (held.bytes * totalBytes(blocks)) / read;
    held.add(readPairs(block));
    read += block.length;
  }
  return held;
}
