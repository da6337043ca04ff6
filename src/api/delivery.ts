// Runs a job on a context of its own, and returns or writes its results.
import { resolve } from 'node:path';
import { type Context, type Output, withOutput } from '../engine/index.js';
import type { Input } from '../input/options.js';
import { describeInput, gatherSources, pathsRead, plainBytes, type Source } from '../input/sources.js';
import { sumOf } from '../model/arrays.js';
import { oneOf, UsageError } from '../model/errors.js';
import type { Findings, Summary } from '../model/results.js';
import { formatOfPath, PUBLIC_FORMATS } from '../output/formats.js';
import type { Listing, Results } from '../output/results.js';
import { withContext } from './context.js';
import type { MineOptions, WriteOptions } from './option-types.js';
import { type SavedScope, savedHeader } from './saved.js';

export interface Answer<T> {
  results: Results<T>;
  findings: Findings;
  scope: SavedScope;
}

/** A checked request for itemsets or for rules. */
export interface Question<T> {
  input: Input;
  options: MineOptions & { report?: string };
  answer(context: Context, sources: Source[]): Promise<Answer<T>>;
  page(title: string, summary: Summary, first: T[]): Promise<string>;
  /** Whether `fimi` and `spmf` must be sorted too, because an order was asked for. */
  ordered?: boolean;
}

export const MOST_RETURNED = 5_000_000;
export const MOST_WRITTEN = 200_000_000;

type Deliver<T> = (answer: Answer<T>, output: Output | undefined) => Promise<Listing<T>>;

const SMALL_INPUT_BYTES = 1 << 20;

/** Anyone who picks the algorithm or the partitions wants to see them at work on the threads. */
function isBrief(sources: Source[], { algorithm = 'auto', partitions, join, names }: MineOptions): boolean {
  const isPlain = algorithm === 'auto' && [partitions, join, names].every((value) => value === undefined);
  return isPlain && plainBytes(sources) <= SMALL_INPUT_BYTES;
}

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
  return withContext(options, async (context, runtime) => {
    for (const path of paths) runtime.inputPaths.add(path);
    const opened = <R>(
      target: WriteOptions['output'] | undefined,
      work: (output?: Output) => Promise<R>,
    ): Promise<R> => (target === undefined ? work() : withOutput(runtime, target, work));

    // Both files are opened first, so that a path that cannot be written costs no work.
    return opened(options.report, async (page) => {
      const [answer, { rows, bySize }] = await opened(destination, async (output) => {
        const sources = await gatherSources(context, input);
        runtime.expect(isBrief(sources, options) ? 'brief' : 'long');
        const answered = await question.answer(context, sources);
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

/** The first rows of the sorted result, or all of them. */
export function list<T>(
  question: Question<T>,
  wanted: number = Number.POSITIVE_INFINITY,
): Promise<{ rows: T[]; summary: Summary }> {
  return run(question, undefined, ({ results }) => results.first(wanted));
}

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
