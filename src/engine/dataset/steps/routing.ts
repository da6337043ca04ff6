// The map side of the shuffles that pass records on as they are. Such a step gives a list of blocks for each reducer.

import type { Key } from '../../../model/keys.js';
import type { Block } from '../../scheduling/task.js';
import { KeyList } from '../../shuffle/keyed/key-list.js';
import { RecordWriter } from '../../storage/frame-writers.js';
import { operatorTask } from '../current-task.js';
import { asPair, each, type Input } from './pipe.js';

function route<T>(records: Iterable<T>, reducers: number, reducerOf: (record: T) => number): Block[][] {
  const writers = operatorTask().shuffleWriters(reducers, (store, frameBytes) => new RecordWriter(store, frameBytes));
  each(records, (record) => writers.of(reducerOf(record)).write(record));
  return writers.finish();
}

export function routeByKey([pairs]: Input<[Key, unknown]>[], reducers: number): Block[][] {
  const key = new KeyList();
  return route(pairs, reducers, (pair) => {
    key.clear();
    key.push(asPair(pair)[0]);
    return key.reducerOf(0, reducers);
  });
}

export function routeByFunction(
  [pairs]: Input<[Key, unknown]>[],
  reducers: number,
  partitionOf: (key: Key) => number,
): Block[][] {
  return route(pairs, reducers, (pair) => {
    const partition = partitionOf(asPair(pair)[0]);
    if (!Number.isInteger(partition)) {
      throw new TypeError(`The function given to partitionBy must return a whole number, not ${partition}.`);
    }
    return ((partition % reducers) + reducers) % reducers;
  });
}

export function routeInTurn<T>([records]: Input<T>[], reducers: number): Block[][] {
  let turn = operatorTask().partition;
  return route(records, reducers, () => turn++ % reducers);
}

/** Each value is a frame, which is stored before the next value is asked for. */
export function routeAtOnce<T>([pairs]: Input<[number, T]>[], reducers: number): Block[][] {
  const writers = operatorTask().shuffleWriters(reducers, (store) => new RecordWriter(store));
  each(pairs, ([reducer, value]) => writers.of(reducer).writeAtOnce(value));
  return writers.finish();
}

export function readInPlace<T>([{ blocks = [] }]: Input<T>[]): Iterable<T> {
  operatorTask().countInput(blocks.length, 0);
  return operatorTask().read(blocks, true);
}
