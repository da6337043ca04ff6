// Prepared baskets as the input of a question, which then runs on a branch of their runtime.

import type { Runtime } from '../../engine/index.js';
import type { StoredBaskets } from '../../input/baskets/stored-baskets.js';
import type { ReadingOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { OptionName } from '../../model/options/types.generated.js';
import type { BasketSummary } from '../../model/results/keyed.js';
import type { EarlierItemsets } from '../../planning/earlier-itemsets.js';
import type { RankedScan } from './ranked-scan.js';

/** @internal */
export interface Preparation {
  runtime: Runtime;
  stored: StoredBaskets;
  ranked: RankedScan;
  /** Those of the input. */
  options: ReadingOptions;
  /** What was read, for no output to replace, and what to call it in a report. */
  paths: string[];
  title: string;
  earlier: EarlierItemsets;
}

const closed = (): Error => new UsageError('The prepared baskets are closed. Prepare them again.');

const dropped = new FinalizationRegistry<Runtime>((runtime) => void runtime.close());

/** What `prepare` gives. It stands wherever an input can. */
export class PreparedBaskets {
  /** What reading the input found and cost. */
  readonly summary: BasketSummary;
  #preparation: Preparation | undefined;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(preparation: Preparation, summary: BasketSummary) {
    this.summary = summary;
    this.#preparation = preparation;
    dropped.register(this, preparation.runtime, this);
  }

  /** @internal */
  get preparation(): Preparation {
    if (!this.#preparation) throw closed();
    return this.#preparation;
  }

  /** Frees the baskets, their workers and their files. Calls that are still running on them fail. */
  close(): Promise<void> {
    dropped.unregister(this);
    this.#closing ??= this.preparation.runtime.close(closed());
    this.#preparation = undefined;
    return this.#closing;
  }
}

const OF_EACH_CALL = ['partitions', 'signal', 'onProgress'];

/** @internal A call's options with those that its input was prepared with, if it was. They cannot be given again. */
export function withPreparedOptions<Options extends object>(input: unknown, options: Options): Options {
  if (!(input instanceof PreparedBaskets)) return options;
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || OF_EACH_CALL.includes(name) || !optionsOf('prepare', 'library').has(name)) continue;
    throw new UsageError(`The baskets are prepared already. Give ${option(name as OptionName)} to prepare.`);
  }
  return { ...options, ...input.preparation.options };
}
