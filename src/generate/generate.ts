import { withContext } from '../engine/context.js';
import { oneOf, wholeNumber } from '../engine/errors.js';
import { indexes } from '../engine/lineage.js';
import { type ByteStream, withOutput, writeBytes } from '../engine/output.js';
import type { StageReport } from '../engine/reports.js';
import { type ContextOptions, MAX_PARTITIONS } from '../engine/settings.js';
import { BLOCK_BASKETS, type Recipe, shapeNamed, writeBlocks } from './blocks.js';
import { LAYOUTS, layoutFor } from './layouts.js';

export interface GenerateOptions extends ContextOptions {
  output: string | ByteStream;
  baskets?: number;
  seed?: number;
  layout?: string;
}

export interface Generated {
  baskets: number;
  bytes: number;
  stages: readonly StageReport[];
}

const MOST_BASKETS = 1e11;
/** Results wait in memory for their turn to be written, so tasks are kept small. */
const TASK_BYTES = 4 << 20;

/** Writes synthetic baskets. The bytes depend on the shape, layout, count and seed, and on nothing else. */
export async function generate(shape: string, options: GenerateOptions): Promise<Generated> {
  const seed = wholeNumber('--seed', options.seed ?? 1, 0);
  const { baskets: usualBaskets } = shapeNamed(shape, seed);
  const baskets = wholeNumber('--baskets', options.baskets ?? usualBaskets, 1, MOST_BASKETS);
  const recipe: Recipe = { shape, seed, baskets, layout: oneOf('--layout', options.layout ?? 'lines', LAYOUTS) };
  const { header, passes } = layoutFor(recipe.layout, shape);
  const blocks = passes * Math.ceil(baskets / BLOCK_BASKETS);

  return withContext(options, async (context) => {
    const [firstBlock] = writeBlocks([0, 1], recipe);
    const wanted = context.settings.partitions ?? Math.ceil((blocks * firstBlock.length) / TASK_BYTES);
    const tasks = Math.min(wanted, blocks, MAX_PARTITIONS);
    const cut = (task: number): number => Math.floor((blocks * task) / tasks);
    const runs = indexes(tasks).map((task): [number, number] => [cut(task), cut(task + 1)]);
    const chunks = context.parallelize(runs, tasks).flatMap(writeBlocks, recipe).named('generate');
    await withOutput(context, options.output, (output) => writeBytes(chunks, output, { ordered: true, header }));
    const { stages } = context;
    const bytes = stages.flatMap((stage) => stage.tasks).reduce((sum, task) => sum + task.bytesOut, header.length);
    return { baskets, bytes, stages };
  });
}
