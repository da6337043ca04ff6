// How pairs are stored in the shuffles by key: the encoded keys in one list, and the values in another.

import { operatorTask } from '../../dataset/current-task.js';
import type { Block } from '../../scheduling/task.js';
import type { BlockWriter } from '../../storage/blocks.js';
import { FrameWriter, type Writers } from '../../storage/frame-writers.js';
import { KeyList, type StoredKeys } from './key-list.js';
import { type StoredValues, ValueList } from './value-list.js';

export interface Pairs<V = unknown> {
  /** Which of a join's two datasets they come from: 0 or 1. */
  side: number;
  keys: KeyList;
  values: ValueList<V>;
}

type PairFrame<V> = [side: number, keys: StoredKeys, values: StoredValues<V>];

export function readPairs<V>(block: Block): Pairs<V> {
  const [side, keys, values] = operatorTask().readFrame<PairFrame<V>>(block);
  return { side, keys: new KeyList(keys), values: new ValueList(values, block.length) };
}

export class PairWriter extends FrameWriter {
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

/** The writers of a map task's output. */
export function pairWriters(reducers: number, side: number): Writers<PairWriter> {
  return operatorTask().shuffleWriters(reducers, (store, frameBytes) => new PairWriter(store, frameBytes, side));
}
