// Where each reducer of a large shuffle finds its packs. Listed in the tasks, that would be in the memory of the driver
// and of Spark's several times over, and it grows with the square of the partitions.
import { sumOf } from '../../model/arrays.js';
import type { Block, FileBlock, PackFile, Plan } from '../scheduling/task.js';
import { readBlock } from './blocks.js';
import { decodeFrame, encodeFrame } from './frames.js';
import { packAt } from './packs.js';

/** Up to so many pairs of a map task and a reducer, the driver may keep objects for each. */
export const MOST_LISTED_PAIRS = 1 << 16;

/** The lists of an index's packs: first the paths of the map outputs, and then each reducer's extents in them. */
export function* indexOf(outputs: PackFile[]): Generator<Block[]> {
  yield [encodeFrame(outputs.map(({ path }) => path))];
  const extents = new Float64Array(2 * outputs.length);
  for (const reducer of outputs[0].ends.keys()) {
    for (const [map, { ends }] of outputs.entries()) {
      extents[2 * map] = reducer === 0 ? 0 : ends[reducer - 1];
      extents[2 * map + 1] = ends[reducer];
    }
    yield [encodeFrame(extents)];
  }
}

export function planByIndex(index: PackFile, outputs: PackFile[], reducer: number): Plan {
  const bytes = sumOf(outputs.map(({ ends }) => ends[reducer] - (reducer === 0 ? 0 : ends[reducer - 1])));
  return { kind: 'index', paths: packAt(index, 0), extents: packAt(index, 1 + reducer), bytes };
}

/** From the two blocks that such a plan names. */
export function packsListedIn([pathsBlock, extentsBlock]: Block[]): FileBlock[] {
  const extents = decodeFrame<Float64Array>(readBlock(extentsBlock, true));
  return decodeFrame<string[]>(readBlock(pathsBlock, true)).map((path, map) => {
    const [offset, end] = extents.subarray(2 * map);
    return { path, offset, length: end - offset, isPack: true };
  });
}
