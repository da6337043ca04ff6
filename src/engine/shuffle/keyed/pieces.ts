// Brings the pairs of each key together on a reducer, however many there are.

import { indexes, sumOf } from '../../../model/arrays.js';
import { operatorTask } from '../../dataset/current-task.js';
import { heldBytesAllowed, piecesNeeded } from '../../dataset/steps/heap-bytes.js';
import type { Block } from '../../scheduling/task.js';
import { evenlySpaced, totalBytes } from '../../storage/blocks.js';
import { Writers } from '../../storage/frame-writers.js';
import { KeyList } from './key-list.js';
import { type Pairs, PairWriter, readPairs } from './pair-frames.js';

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
