// Scanned rows with their times become sequences, through arrange.kernel.ts.

import type { Sequences } from '../../model/results/sequences.js';
import { type Rows, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

export interface Arrangement {
  /** The least gap, the greatest gap and the greatest span, in two parts each, if any is limited. */
  limits: BigInt64Array | undefined;
  goesByPosition: boolean;
  /** The items that a wanted pattern has. */
  required: number[];
  /** By item, 1 if a wanted pattern may end with it. */
  endings: Int32Array;
}

export interface Arranged extends Sequences {
  itemCount: number;
  eventCount: number;
}

/** An item takes a word and has a time before it. With limits it may become four. */
const GROWTH = 4;

/** Each block comes with the item that each of its ids is, or -1. */
export function arrange(blocks: Iterable<[Rows, Int32Array]>, how: Arrangement): Iterable<Arranged> {
  return Kernel.during(function* (kernel) {
    const { call } = kernel;
    const numbers = new Int32Array(how.endings.length);
    for (const [place, item] of how.required.entries()) numbers[item] = place + 1;
    const limits = how.limits ? kernel.put(how.limits) : 0;
    const wanted = [kernel.put(numbers), how.required.length, kernel.put(how.endings)] as const;
    const arranger = call.newArranger(limits, how.goesByPosition, ...wanted);
    const mark = call.arenaMark();
    for (const [block, ranks] of blocks) {
      const timed = kernel.putRows([block]);
      const ends = call.allocate(block.offsets.byteLength);
      const words = call.reserve(4 * GROWTH * block.items.length + 64);
      const rows = call.arrange(arranger, ...timed, kernel.put(ranks), ends, words);
      const sequences = kernel.takeRows([ends, words, rows], call.highestArranged(arranger) + 1);
      call.releaseArena(mark);
      yield { ...sequences, itemCount: call.arrangedItems(arranger), eventCount: call.arrangedEvents(arranger) };
    }
  });
}

export const sizeOfSequences = (block: Arranged): number[] => [rowCount(block), block.itemCount, block.eventCount];
