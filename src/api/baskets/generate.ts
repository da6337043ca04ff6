import { withOutput } from '../../engine/index.js';
import { BLOCK_BASKETS, type Recipe, shapeNamed, writeBlocks } from '../../generate/blocks.js';
import { layoutFor } from '../../generate/layouts.js';
import { indexes } from '../../model/arrays.js';
import { MAX_PARTITIONS } from '../../model/limits.js';
import { withDefaults } from '../../model/options/lookup.js';
import type { ByteStream } from '../../model/options/rows.js';
import type { CommandOptions } from '../../model/options/types.generated.js';
import { chooseFormat } from '../../output/choose-format.js';
import { writeText } from '../../output/files/text-file.js';
import { withContext } from '../run/context.js';

/** Results wait in memory for their turn to be written, so tasks are kept small. */
const TASK_BYTES = 4 << 20;

/** Writes synthetic baskets. The bytes depend on the shape, layout, count and seed, and on nothing else. */
export async function generate(shape: string, output: string | ByteStream, options: CommandOptions['generate']) {
  const { seed, layout } = withDefaults('generate', options);
  const { baskets: usualBaskets } = shapeNamed(shape, seed);
  const baskets = options.baskets ?? usualBaskets;
  const recipe: Recipe = { shape, seed, baskets, layout };
  const { header, passes } = layoutFor(layout, shape);
  const { gzip, warnings } = chooseFormat('generate', output);
  const blocks = passes * Math.ceil(baskets / BLOCK_BASKETS);

  return withContext(options, async (context, runtime) => {
    const [firstBlock] = writeBlocks([0, 1], recipe);
    const wanted = context.resources.partitions ?? Math.ceil((blocks * firstBlock.length) / TASK_BYTES);
    const tasks = Math.min(wanted, blocks, MAX_PARTITIONS);
    const cut = (task: number): number => Math.floor((blocks * task) / tasks);
    const runs = indexes(tasks).map((task): [number, number] => [cut(task), cut(task + 1)]);
    const chunks = context.parallelize(runs, tasks).flatMap(writeBlocks, recipe).named('generate');
    await withOutput(runtime, output, (file) => writeText(chunks, file, { head: header, gzip }, { ordered: true }));
    const { stages } = context;
    const bytes = stages.flatMap((stage) => stage.tasks).reduce((sum, task) => sum + task.bytesOut, header.length);
    return { baskets, bytes, stages, warnings };
  });
}
