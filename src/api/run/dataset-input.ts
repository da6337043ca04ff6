// A dataset as the input of a miner, which then runs on the dataset's context.

import type { Runtime } from '../../engine/index.js';
import type { BasketDataset } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { MineOptions } from '../../model/options/types.generated.js';

export interface DatasetHost {
  runtime: Runtime;
  /** Those of the copy of the package that made the context. */
  miners: Record<string, unknown>;
}

/** The command is another copy of the package than the one that a job imports, so they meet on the context. */
export const HOST = Symbol.for('basketmill.host');

export const hostOf = (input: unknown): DatasetHost | undefined => Object(Object(input).context)[HOST];

export const isDataset = (input: unknown): input is BasketDataset => hostOf(input) !== undefined;

/** The function of the same name in the copy of the package that made the dataset, if that is not this one. */
export function foreignMiner<F>(input: unknown, named: Record<string, F>): F | undefined {
  const [[name, own]] = Object.entries(named);
  const miner = hostOf(input)?.miners[name];
  return miner === own ? undefined : (miner as F | undefined);
}

const CLEANING_OPTIONS =
  'names nameColumn hierarchy levels exclude missing lowercase stopwords aliases limit dropEmpty'.split(' ');

/** Refuses the options that could have no effect on a dataset. */
export function checkDatasetOptions(options: MineOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || name === 'partitions' || CLEANING_OPTIONS.includes(name)) continue;
    if (optionsOf('run').has(name)) {
      throw new UsageError(`A dataset is mined on its own context. Give ${name} to createContext or basketmill run.`);
    }
    if (optionsOf('contextBaskets').has(name)) {
      throw new UsageError(`${name} says how to read a file, and a dataset's records are baskets already. Drop it.`);
    }
  }
  if (options.limit !== undefined && options.dropEmpty) {
    throw new UsageError('On a dataset, limit does not go with dropEmpty. Filter out the empty baskets first.');
  }
}
