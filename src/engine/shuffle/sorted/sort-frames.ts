// How records are stored while they are sorted: their encoded keys in one list, and the records in another.

import { operatorTask } from '../../dataset/current-task.js';
import type { Block } from '../../scheduling/task.js';
import { FrameWriter } from '../../storage/frame-writers.js';
import { type StoredValues, ValueList } from '../keyed/value-list.js';
import { SortKeys, type StoredSortKeys } from './sort-keys.js';

export interface KeyedRecords<T = unknown> {
  keys: SortKeys;
  records: ValueList<T>;
}

type SortFrame<T> = [keys: StoredSortKeys, records: StoredValues<T>];

export function readKeyed<T>(block: Block): KeyedRecords<T> {
  const [keys, records] = operatorTask().readFrame<SortFrame<T>>(block);
  return { keys: new SortKeys(keys), records: new ValueList(records, block.length) };
}

export class SortWriter extends FrameWriter {
  private readonly keys = new SortKeys();
  private readonly records = new ValueList<unknown>();

  write(keys: SortKeys, index: number, record: unknown): void {
    this.keys.pushFrom(keys, index);
    this.records.push(record);
    this.countRecord();
  }

  copy({ keys, records }: KeyedRecords, index: number): void {
    this.keys.pushFrom(keys, index);
    this.records.pushFrom(records, index);
    this.countRecord();
  }

  protected get lastRecord(): unknown {
    return this.records.lastObject;
  }

  protected takeFrame(): SortFrame<unknown> {
    const { stored } = this.keys;
    this.keys.length = 0;
    return [stored, this.records.take()];
  }
}
