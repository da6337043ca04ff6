// Where a question is answered, and on what.
import { Context, checkPartitions, type Runtime } from '../../engine/index.js';
import type { BasketDataset, Input } from '../../input/options.js';
import { describeInput, gatherSources, pathsRead, plainBytes, type Source } from '../../input/sources/sources.js';
import type { MineOptions } from '../options/option-types.js';
import { withContext } from './context.js';
import { checkDatasetOptions, type DatasetHost, hostOf, isDataset } from './dataset-input.js';

export interface Venue {
  context: Context;
  runtime: Runtime;
  title: string;
  open(): Promise<Source[] | BasketDataset>;
}

const SMALL_INPUT_BYTES = 1 << 20;

/** Anyone who picks the algorithm or the partitions wants to see them at work on the threads. */
function isBrief(sources: Source[], { algorithm = 'auto', partitions, join, names }: MineOptions): boolean {
  const isPlain = algorithm === 'auto' && [partitions, join, names].every((value) => value === undefined);
  return isPlain && plainBytes(sources) <= SMALL_INPUT_BYTES;
}

/** Files get a context of their own. A dataset has one, which stays open. */
export function atVenue<R>(
  { input, options }: { input: Input | BasketDataset; options: MineOptions },
  work: (venue: Venue) => Promise<R>,
): Promise<R> {
  const paths = pathsRead(isDataset(input) ? [] : input, options);
  const start = (venue: Venue): Promise<R> => {
    for (const path of paths) venue.runtime.inputPaths.add(path);
    return work(venue);
  };
  if (isDataset(input)) {
    checkDatasetOptions(options);
    const { runtime } = hostOf(input) as DatasetHost;
    const context = new Context(
      runtime,
      options.partitions === undefined ? undefined : checkPartitions(options.partitions),
    );
    return start({ context, runtime, title: 'a dataset', open: async () => input });
  }
  return withContext(options, (context, runtime) => {
    const open = async (): Promise<Source[]> => {
      const sources = await gatherSources(context, input);
      runtime.expect(isBrief(sources, options) ? 'brief' : 'long');
      return sources;
    };
    return start({ context, runtime, title: describeInput(input), open });
  });
}
