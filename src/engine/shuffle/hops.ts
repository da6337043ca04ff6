// A shuffle has a block for each pair of a map task and a reducer. With thousands of each, those are millions of places
// for the driver to keep, and of requests to a bucket. So a large shuffle takes two hops. A map task writes for bands of
// reducers, and a task in the middle sorts out one band of one group of map tasks. For n by n, that makes 2n√n blocks.
import { indexes } from '../../model/arrays.js';
import { type Lineage, Shuffle, Step } from '../dataset/lineage.js';
import type { Input } from '../dataset/steps/pipe.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { Block } from '../scheduling/task.js';
import { readBlock } from '../storage/blocks.js';
import { decodeFrame, encodeFrame } from '../storage/frames.js';

/** Up to so many, the pairs cost less than writing everything twice. */
const MOST_DIRECT_PAIRS = { onDisk: 1 << 18, inBucket: 1 << 14 };

/** A reducer gets the same blocks in the same order, whichever way they go. */
export function shuffleOf(mapSide: Lineage, reducers: number, { executor, store, settings }: Scheduler): Lineage {
  const maps = mapSide.partitions;
  const isInBucket = settings.workDir.bucketDir !== undefined;
  if (maps * reducers <= MOST_DIRECT_PAIRS[isInBucket ? 'inBucket' : 'onDisk'])
    return new Shuffle(mapSide, reducers, store, !executor.local || isInBucket);

  const [groupSize, bandSize] = [maps, reducers].map((count) => Math.ceil(Math.sqrt(count)));
  const [groups, bands] = [Math.ceil(maps / groupSize), Math.ceil(reducers / bandSize)];
  const banded = new Step('', [mapSide], intoBands, [bandSize]);
  const firstHop = new Shuffle(banded, groups * bands, store, true, (task) => {
    const first = groupSize * Math.floor(task / bands);
    return { maps: indexes(Math.min(groupSize, maps - first)).map((map) => first + map), list: task % bands };
  });
  return new Shuffle(
    new Step('sort out blocks', [firstHop], outOfBands, [bandSize]),
    reducers,
    store,
    true,
    (reducer) => ({
      maps: indexes(groups).map((group) => group * bands + Math.floor(reducer / bandSize)),
      list: reducer % bandSize,
    }),
  );
}

/** A band is a block that says how many blocks each of its reducers has, and then those. */
export function intoBands([output]: Input<Block[]>[], bandSize: number): Block[][] {
  const lists = [...output];
  return indexes(Math.ceil(lists.length / bandSize)).map((band) => {
    const own = lists.slice(band * bandSize, (band + 1) * bandSize);
    return own.some(({ length }) => length > 0) ? [encodeFrame(own.map(({ length }) => length)), ...own.flat()] : [];
  });
}

export function outOfBands([{ blocks = [] }]: Input<unknown>[], bandSize: number): Block[][] {
  const lists = indexes(bandSize).map((): Block[] => []);
  for (let next = 0; next < blocks.length; ) {
    for (const [list, count] of decodeFrame<number[]>(readBlock(blocks[next++], true)).entries())
      for (const end = next + count; next < end; next++) lists[list].push(blocks[next]);
  }
  return lists;
}
