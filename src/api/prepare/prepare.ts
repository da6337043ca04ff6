import { Context, Runtime } from '../../engine/index.js';
import { openInput } from '../../input/baskets/open-input.js';
import { readNames } from '../../input/baskets/side-files/item-names.js';
import { StoredBaskets } from '../../input/baskets/stored-baskets.js';
import { usedItems } from '../../input/baskets/with-keys/used-items.js';
import { plainBytes } from '../../input/formats/plain-bytes.js';
import { checkInputOptions, type Input, type ReadingOptions } from '../../input/options.js';
import { describeInput, gatherSources, pathsRead } from '../../input/sources/sources.js';
import { UsageError } from '../../model/errors.js';
import { onlyThoseOf } from '../../model/options/lookup.js';
import type { PrepareOptions } from '../../model/options/types.generated.js';
import { EarlierItemsets } from '../../planning/earlier-itemsets.js';
import { checkOptions } from '../options/check-options.js';
import { closingAfter, registerPackageFunctions } from '../run/context.js';
import { isDataset } from '../run/dataset-input.js';
import { expectedWork } from '../run/question.js';
import { type Preparation, PreparedBaskets } from './prepared-baskets.js';
import { RankedScan } from './ranked-scan.js';

/**
 * Reads and encodes an input once. The result stands for it in any number of calls, which then take neither the
 * options of the input nor those of the run. Close it when they are done.
 */
export async function prepare(input: Input, given: PrepareOptions = {}): Promise<PreparedBaskets> {
  const options = checkOptions(given, 'prepare', 'library');
  if (input instanceof PreparedBaskets) throw new UsageError('These baskets are prepared already.');
  if (isDataset(input)) throw new UsageError('A dataset needs no preparing. Its cache method keeps its records.');
  checkInputOptions(options);
  const paths = pathsRead(input, options);
  registerPackageFunctions();
  const started = performance.now();
  const runtime = await startUnlessAborted(options);
  try {
    const branch = runtime.branch(options);
    const context = new Context(branch);
    const read = await closingAfter(branch, () => readOnce(context, branch, input, options));
    const { baskets, skippedRows, assumed, warnings } = read.stored.facts;
    const costs = { workers: context.workers, milliseconds: performance.now() - started, stages: [...context.stages] };
    const found = { baskets, rows: baskets, skippedRows, assumed, warnings: [...warnings, ...runtime.warnings] };
    const title = describeInput(input);
    return new PreparedBaskets(
      { ...read, runtime, paths, title, earlier: new EarlierItemsets() },
      { ...found, ...costs },
    );
  } catch (error) {
    await runtime.close();
    throw error;
  }
}

/** The signal may stop the start, which takes seconds on Spark, but must not close the runtime later. */
async function startUnlessAborted({ signal, onProgress: _, ...options }: PrepareOptions): Promise<Runtime> {
  signal?.throwIfAborted();
  const starting = new AbortController();
  const abort = (): void => starting.abort(signal?.reason);
  signal?.addEventListener('abort', abort);
  try {
    return await Runtime.start({ ...options, signal: starting.signal });
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

async function readOnce(
  context: Context,
  runtime: Runtime,
  input: Input,
  given: PrepareOptions,
): Promise<Pick<Preparation, 'stored' | 'ranked' | 'options'>> {
  const sources = await gatherSources(context, input);
  runtime.expect(expectedWork(plainBytes(sources), given));
  const opened = await openInput(context, sources, { ...given, holdsEveryItem: true });
  const stored = await StoredBaskets.read(context, opened, given);
  const options: ReadingOptions = onlyThoseOf('contextBaskets', 'library', given);
  if (given.names !== undefined) {
    const items = await usedItems(stored.unnumbered(context));
    options.knownNames = await readNames(context, given.names, given, items);
  }
  return { stored, ranked: await RankedScan.of(context, stored), options };
}
