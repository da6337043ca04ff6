import { Context, type ContextOptions, type Dataset, Runtime } from '../../engine/index.js';
import { openBasketLists } from '../../input/baskets/basket-lists.js';
import { openRecords } from '../../input/baskets/records.js';
import { guessTextBytes, listTextSources, openTextSources, readLines } from '../../input/formats/text-files.js';
import { checkInputOptions, type Input, type InputOptions, type RecordOptions } from '../../input/options.js';
import { splitRanges } from '../../input/sources/lines.js';
import { gatherSources, pathsRead, type Source } from '../../input/sources/sources.js';
import { listBaskets, writeBaskets } from '../baskets/baskets.js';
import { count, writeCounts } from '../count/count.js';
import { evaluate } from '../evaluate/evaluate.js';
import { mine, writeItemsets } from '../itemsets/mine.js';
import { checkOptions } from '../options/check-options.js';
import { recommendAll, writeRecommendations } from '../recommend/recommend-all.js';
import { rules, writeRules } from '../rules/rules.js';
import { registerPackageFunctions, withRuntime } from '../run/context.js';
import { type DatasetHost, HOST } from '../run/dataset-input.js';
import { sequences, writeSequences } from '../sequences/sequences.js';
import { type JobFile, loadJob } from './job-file.js';

/** The engine's context, with the sources that need to know about files. */
export class JobContext extends Context {
  readonly #host: DatasetHost;
  readonly #warnings = new Set<string>();
  readonly #taskWarnings = this.counters();

  constructor(runtime: Runtime) {
    super(runtime);
    registerPackageFunctions();
    const tables = { count, writeCounts, listBaskets, writeBaskets, recommendAll, writeRecommendations };
    this.#host = {
      runtime,
      miners: { mine, rules, sequences, writeItemsets, writeRules, writeSequences, evaluate, ...tables },
    };
    Reflect.set(this, HOST, this.#host);
  }

  /** What the sources have skipped or had to guess so far. `basketmill run` prints these. */
  get warnings(): string[] {
    return [
      ...new Set([
        ...this.#host.runtime.warnings,
        ...this.#warnings,
        ...Array.from(this.#taskWarnings, ([warning]) => warning),
      ]),
    ];
  }

  /** The lines of files, folders or standard input. Compression and the encoding are detected. */
  textFile(
    paths: string | readonly string[],
    options: number | { partitions?: number; encoding?: string } = {},
  ): Dataset<string> {
    const given = typeof options === 'object' && options !== null ? options : { partitions: options ?? undefined };
    const checked = checkOptions(given, 'contextTextFile', 'library', 'textFile');
    const sources = listTextSources([paths].flat());
    for (const source of sources) if (typeof source !== 'string') this.#host.runtime.inputPaths.add(source.path);
    const { encoding, partitions = this.partitionsFor(guessTextBytes(sources)) } = checked;
    const ranges = this.fromLaterPartitions('textFile', partitions, async () => {
      const opened = await openTextSources(this, sources, encoding);
      for (const warning of opened.warnings) this.#warnings.add(warning);
      return splitRanges(opened.ranges, partitions);
    });
    return ranges.flatMap(readLines, encoding === undefined ? this.#taskWarnings : undefined);
  }

  /** A table's rows, as objects with a field for each column. A cell is text, and a list an array of texts. */
  records<Row = Record<string, string>>(
    input: string | readonly string[],
    options: RecordOptions = {},
  ): Promise<Dataset<Row>> {
    return this.#open(input, () => checkOptions(options, 'contextRecords', 'library', 'records'), openRecords<Row>);
  }

  /** The baskets that `mine` would read, as arrays of their different items. */
  baskets(input: Input, options: InputOptions = {}): Promise<Dataset<string[]>> {
    return this.#open(input, () => checkOptions(options, 'contextBaskets', 'library', 'baskets'), openBasketLists);
  }

  #open<T, Options extends InputOptions>(
    input: Input,
    checked: () => Options,
    open: (
      context: Context,
      sources: Source[],
      options: Options,
    ) => Promise<{ dataset: Dataset<T>; warnings: string[] }>,
  ): Promise<Dataset<T>> {
    const opening = (async () => {
      const options = checked();
      checkInputOptions(options);
      for (const path of pathsRead(input, options)) this.#host.runtime.inputPaths.add(path);
      const { dataset, warnings } = await open(this, await gatherSources(this, input), options);
      for (const warning of warnings) this.#warnings.add(warning);
      return dataset;
    })();
    // A job that forgets `await` fails by itself. That error is the news, and not that the context then closed.
    opening.catch(() => {});
    return opening;
  }
}

/** A context for jobs of your own. Close it when they are done. */
export async function createContext(options: ContextOptions = {}): Promise<JobContext> {
  return new JobContext(await Runtime.start(checkOptions(options, 'run', 'library', 'createContext')));
}

/** `onEnd` gets the context while it is open, even if the job has failed. */
export async function runJobFile(
  file: JobFile,
  args: string[],
  options: ContextOptions,
  onEnd: (context: JobContext) => void,
): Promise<void> {
  const job = await loadJob(file, options);
  await withRuntime(options, async (runtime) => {
    runtime.expect('long');
    const context = new JobContext(runtime);
    try {
      await job(context, args);
    } finally {
      onEnd(context);
    }
  });
}
