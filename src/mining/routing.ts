// Sends rows to the partitions of a shuffle, in blocks.

import { currentTask } from '../engine/index.js';
import { mix32 } from '../model/hash.js';
import { RowRouter, type Rows, rowCount } from '../model/rows.js';

/** By the first two items, which keeps together the candidates that are cheap to count together. */
export function* routeCandidates(blocks: Iterable<Rows>, reducers: number): Generator<[number, Rows]> {
  const router = new RowRouter(reducers, currentTask().memory);
  for (const block of blocks) {
    const { offsets, items } = block;
    for (let row = 0; row < rowCount(block); row++) {
      const second = Math.min(offsets[row] + 1, offsets[row + 1] - 1);
      router.send(mix32(items[offsets[row]] * 31 + items[second]) % reducers, block, row);
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}

/** Deals rows out evenly. */
export function* dealRows(blocks: Iterable<Rows>, partitions: number): Generator<[number, Rows]> {
  const router = new RowRouter(partitions, currentTask().memory);
  const { partition } = currentTask();
  let dealt = 0;
  for (const block of blocks) {
    for (let row = 0; row < rowCount(block); row++, dealt++) {
      // Each round starts somewhere else, so that a pattern in the file cannot keep step with the dealing.
      const start = mix32(Math.floor(dealt / partitions) * 8191 + partition);
      router.send((dealt + start) % partitions, block, row);
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}
