// Runs a job on a context of its own, and returns or writes its results.
import { resolve } from 'node:path';
import '../../jobs/builtins.js';
import { type Listing, type Results, sumOf } from '../../jobs/results.js';
import { type Context, withContext } from '../engine/context.js';
import { oneOf, UsageError } from '../engine/errors.js';
import { type ByteStream, type Output, withOutput } from '../engine/output.js';
import type { Input } from '../input/options.js';
import { describeInput, gatherSources, pathsRead, type Source } from '../input/sources.js';
import { type Format, formatOfPath, PUBLIC_FORMATS } from '../output/formats.js';
import type { MineOptions } from './mining-options.js';
import type { Summary } from './results.js';
import { type SavedScope, savedHeader } from './saved.js';

export interface WriteOptions {
  /** A path, which is written whole or not at all, or a stream such as `process.stdout`. */
  output: string | ByteStream;
  /** By default it follows from the path's extension, and is `table` otherwise. */
  format?: Format;
  /** `false` streams the rows in any order, which is faster. `fimi` and `spmf` always do. */
  sort?: boolean;
  /** A path for an HTML report. */
  report?: string;
}

/** @internal What is known of a result before its rows are. */
export type Findings = Omit<Summary, 'rows' | 'bySize' | 'workers' | 'milliseconds' | 'stages'>;

/** @internal */
export interface Answer<T> {
  results: Results<T>;
  findings: Findings;
  scope: SavedScope;
}

/** @internal A checked request for itemsets or for rules. */
export interface Question<T> {
  input: Input;
  options: MineOptions & { report?: string };
  answer(context: Context, sources: Source[]): Promise<Answer<T>>;
  page(title: string, summary: Summary, first: T[]): Promise<string>;
  /** Whether `fimi` and `spmf` must be sorted too, because an order was asked for. */
  ordered?: boolean;
}

/** @internal */
export const MOST_RETURNED = 5_000_000;
/** @internal */
export const MOST_WRITTEN = 200_000_000;

type Deliver<T> = (answer: Answer<T>, output: Output | undefined) => Promise<Listing<T>>;

async function run<T>(
  question: Question<T>,
  destination: WriteOptions['output'] | undefined,
  deliver: Deliver<T>,
): Promise<{ rows: T[]; summary: Summary }> {
  const started = performance.now();
  const { input, options } = question;
  if (
    options.report !== undefined &&
    typeof destination === 'string' &&
    resolve(options.report) === resolve(destination)
  ) {
    throw new UsageError(`${destination} is both the output and the report. Give them different names.`);
  }
  const paths = pathsRead(input, options);
  return withContext(options, async (context) => {
    for (const path of paths) context.inputPaths.add(path);
    const opened = <R>(
      target: WriteOptions['output'] | undefined,
      work: (output?: Output) => Promise<R>,
    ): Promise<R> => (target === undefined ? work() : withOutput(context, target, work));

    // Both files are opened first, so that a path that cannot be written costs no work.
    return opened(options.report, async (page) => {
      const [answer, { rows, bySize }] = await opened(destination, async (output) => {
        const answered = await question.answer(context, await gatherSources(context, input));
        if (page) answered.results.keep();
        return [answered, await deliver(answered, output)] as const;
      });
      const { workers, stages } = context;
      const milliseconds = performance.now() - started;
      const summary: Summary = {
        ...answer.findings,
        rows: sumOf(bySize),
        bySize,
        workers,
        milliseconds,
        stages: [...stages],
      };
      if (page) {
        const { REPORT_ROWS } = await import('../output/report/index.js');
        await page.write(
          await question.page(describeInput(input), summary, (await answer.results.first(REPORT_ROWS)).rows),
        );
      }
      return { rows, summary };
    });
  });
}

/** @internal The first rows of the sorted result, or all of them. */
export function list<T>(
  question: Question<T>,
  wanted: number = Number.POSITIVE_INFINITY,
): Promise<{ rows: T[]; summary: Summary }> {
  return run(question, undefined, ({ results }) => results.first(wanted));
}

/** @internal */
export async function write<T>(question: Question<T>, options: WriteOptions): Promise<Summary> {
  const { output: destination, sort = true } = options;
  if (destination === undefined) throw new UsageError('Name the output: a path or a stream.');
  const named = options.format ?? (typeof destination === 'string' ? formatOfPath(destination) : undefined) ?? 'table';
  const format = named === 'saved' ? named : oneOf('--format', named, PUBLIC_FORMATS);
  const sorted = format === 'saved' || (sort && (question.ordered || (format !== 'fimi' && format !== 'spmf')));
  const { summary } = await run(question, destination, async ({ results, findings, scope }, output) => ({
    rows: [],
    bySize: await results.write(output as Output, {
      format,
      sorted,
      savedHeader: (rows) => savedHeader(scope, findings, rows),
    }),
  }));
  return summary;
}
