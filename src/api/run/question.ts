// The one way in which a question is run: on a context of its own or a dataset's, with its rows listed or written.

import { Context, isSamePlace, type Output, type Runtime, type Work, withOutput } from '../../engine/index.js';
import { plainBytes } from '../../input/formats/plain-bytes.js';
import { gatherSources, pathsRead, type Source } from '../../input/sources/sources.js';
import { UsageError } from '../../model/errors.js';
import type { ByteStream, Command } from '../../model/options/rows.js';
import type { MineOptions } from '../../model/options/types.generated.js';
import type { Progress } from '../../model/results/reports.js';
import type { Summary } from '../../model/results/results.js';
import { chooseFormat } from '../../output/choose-format.js';
import type { Format } from '../../output/formats.js';
import type { Origin } from '../../output/report/origin.js';
import type { Column } from '../../output/tables/table.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { closingAfter, withContext } from './context.js';
import { withCures } from './cures.js';
import { checkDatasetOptions, type DatasetHost, hostOf, isDataset } from './dataset-input.js';
import type { AnyInput, Sources } from './open-baskets.js';
import { originOf } from './origin.js';
import { SizeWarning } from './size-warning.js';

export const MOST_RETURNED = 5_000_000;
export const MOST_WRITTEN = 200_000_000;
const BRIEF_INPUT_BYTES = 1 << 20;
const MODERATE_INPUT_BYTES = 8 << 20;

type Target = string | ByteStream;
type Warned = { warnings: string[] };
export type Costs = Pick<Summary, 'workers' | 'milliseconds' | 'stages'>;

/** What a question is answered with. */
export interface Run {
  context: Context;
  runtime: Runtime;
  sizeWarning: SizeWarning;
  /** Call it once. */
  openSources(): Promise<Sources>;
  /** Call it after the last stage, before work that needs much memory on the driver. */
  endStages(): Promise<void>;
  /** Where the rows go. Without it, the first `wanted` are returned. */
  file?: { output: Output; format: Format; gzip: boolean };
  wanted: number;
}

export interface Answer<T, Found> {
  /** None if they were written. */
  rows: T[];
  /** If the rows are cells. */
  columns?: Column[];
  found: Found;
  page?(origin: Origin, summary: Found & Costs): Promise<string>;
}

/** A checked request, whose rows are `T`, and whose summary is `Found` with the run's costs. */
export interface Question<T, Found extends Warned> {
  command: Command;
  input: AnyInput;
  /** What else it reads. */
  otherInput?: AnyInput;
  options: Omit<MineOptions, 'sortBy'> & { report?: string };
  /** For the report, if `options` are not all that was asked. */
  given?: object;
  answer(run: Run): Promise<Answer<T, Found>>;
  /** Is told, while the run goes on, if its result looks very large. */
  onEstimate?(text: string): void;
}

export interface Outcome<T, Found> extends Pick<Answer<T, Found>, 'rows' | 'columns'> {
  summary: Found & Costs;
}

/** Anyone who picks the algorithm or the partitions wants to see them at work on the threads. */
export function expectedWork(inputBytes: number, { algorithm = 'auto', partitions, join, names }: MineOptions): Work {
  const isPlain = algorithm === 'auto' && [partitions, join, names].every((value) => value === undefined);
  const bytes = isPlain ? inputBytes : Number.POSITIVE_INFINITY;
  if (bytes <= BRIEF_INPUT_BYTES) return 'brief';
  return bytes <= MODERATE_INPUT_BYTES ? 'moderate' : 'long';
}

/** Files get a context of their own, and prepared baskets a branch of theirs. A dataset has one, which stays open. */
export function inContext<R>(
  input: AnyInput,
  options: MineOptions,
  work: (place: Pick<Run, 'context' | 'runtime' | 'openSources' | 'endStages'>) => Promise<R>,
): Promise<R> {
  if (input instanceof PreparedBaskets) {
    const { runtime: parent, stored } = input.preparation;
    return closingAfter(parent.branch(options), (runtime) => {
      runtime.expect(expectedWork(stored.source.bytes, { ...options, join: undefined, names: undefined }));
      const context = new Context(runtime, options.partitions);
      return work({ context, runtime, openSources: async () => input, endStages: async () => {} });
    });
  }
  if (isDataset(input)) {
    checkDatasetOptions(options);
    const { runtime } = hostOf(input) as DatasetHost;
    const context = new Context(runtime, options.partitions);
    return work({ context, runtime, openSources: async () => input, endStages: async () => {} });
  }
  return withContext(options, (context, runtime) => {
    const openSources = async (): Promise<Source[]> => {
      const sources = await gatherSources(context, input);
      runtime.expect(expectedWork(plainBytes(sources), options));
      return sources;
    };
    return work({ context, runtime, openSources, endStages: () => runtime.stopThreads() });
  });
}

function pathsOf(input: AnyInput, options: MineOptions): string[] {
  if (input instanceof PreparedBaskets) return input.preparation.paths;
  return pathsRead(isDataset(input) ? [] : input, options);
}

/** The first rows of the result, or all of them. With a `file`, they are written instead. */
export async function list<T, Found extends Warned>(
  question: Question<T, Found>,
  wanted = Number.POSITIVE_INFINITY,
  file?: { target: Target; format: Format; gzip: boolean },
): Promise<Outcome<T, Found>> {
  const started = performance.now();
  const { input, otherInput = [], options, onEstimate } = question;
  const { report } = options;
  if (report !== undefined && typeof file?.target === 'string' && isSamePlace(report, file.target))
    throw new UsageError(`${file.target} is both the output and the report. Give them different names.`);
  const paths = [...pathsOf(input, options), ...pathsOf(otherInput, {})];
  const sizeWarning = new SizeWarning(onEstimate);
  const onProgress = (progress: Progress): void => {
    sizeWarning.follow(progress);
    options.onProgress?.(progress);
  };
  return inContext(input, onEstimate ? { ...options, onProgress } : options, (place) => {
    const { context, runtime } = place;
    for (const path of paths) runtime.inputPaths.add(path);
    sizeWarning.onLongSearch = () => runtime.expect('moderate');
    const earlierStages = context.stages.length;
    const opened = <R>(target: Target | undefined, work: (output?: Output) => Promise<R>): Promise<R> =>
      target === undefined ? work() : withOutput(runtime, target, work);

    // Both files are opened first, so that a path that cannot be written costs no work.
    return opened(report, async (pageFile) => {
      const { rows, columns, found, page } = await opened(file?.target, (output) =>
        sizeWarning.during(() =>
          question
            .answer({ ...place, sizeWarning, wanted, file: file && output && { ...file, output } })
            .catch((error) => withCures(error, question.command, options, options.maxResults ?? MOST_WRITTEN)),
        ),
      );
      const [milliseconds, stages] = [performance.now() - started, context.stages.slice(earlierStages)];
      const summary = {
        ...found,
        warnings: [...found.warnings, ...runtime.warnings],
        workers: context.workers,
        milliseconds,
        stages,
      };
      if (pageFile && page)
        await pageFile.write(await page(originOf(question.command, input, question.given ?? options), summary));
      return { rows, columns, summary };
    });
  });
}

export async function write<T, Found extends Warned>(
  question: Question<T, Found>,
  { output: target, format }: { output?: Target; format?: string },
): Promise<Found & Costs> {
  if (target === undefined) throw new UsageError('Name the output: a path or a stream.');
  const { warnings, ...chosen } = chooseFormat(question.command, target, format);
  const { summary } = await list(question, 0, { target, ...chosen });
  return { ...summary, warnings: [...summary.warnings, ...warnings] };
}
