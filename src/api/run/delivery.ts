// Runs a job on a context of its own, and returns or writes its results.
import { relative } from 'node:path';
import { type Context, type Output, withOutput } from '../../engine/index.js';
import type { BasketDataset, Input } from '../../input/options.js';
import type { Source } from '../../input/sources/sources.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import type { Progress } from '../../model/results/reports.js';
import type { Findings, Summary } from '../../model/results/results.js';
import { type ChosenFormat, chooseFormat } from '../../output/choose-format.js';
import { LINE_FORMATS, type PlainFormat, PUBLIC_FORMATS } from '../../output/formats.js';
import type { Listing, Results } from '../../output/results.js';
import type { MineOptions, WriteOptions } from '../options/option-types.js';
import { type SavedScope, savedHeader } from '../saved/saved.js';
import { SizeWarning } from './size-warning.js';
import { atVenue } from './venue.js';

export interface Answer<T> {
  results: Results<T>;
  findings: Findings;
  scope: SavedScope;
}

/** A checked request for itemsets or for rules. */
export interface Question<T> {
  input: Input | BasketDataset;
  options: MineOptions & { report?: string };
  answer(context: Context, sources: Source[] | BasketDataset, sizeWarning: SizeWarning): Promise<Answer<T>>;
  /** Is told, while the run goes on, if its result looks very large. */
  onEstimate?(text: string): void;
  /** `first` gives the start of the sorted result, so that each page chooses how many rows it shows. */
  page(title: string, summary: Summary, first: (rows: number) => Promise<T[]>): Promise<string>;
  /** Whether `fimi` and `spmf` must be sorted too, because an order was asked for. */
  ordered?: boolean;
}

export const MOST_RETURNED = 5_000_000;
export const MOST_WRITTEN = 200_000_000;

type Deliver<T> = (answer: Answer<T>, output: Output | undefined) => Promise<Listing<T>>;

export function checkApart(output: WriteOptions['output'] | undefined, report: string | undefined): void {
  if (report !== undefined && typeof output === 'string' && relative(report, output) === '')
    throw new UsageError(`${output} is both the output and the report. Give them different names.`);
}

async function run<T>(
  question: Question<T>,
  destination: WriteOptions['output'] | undefined,
  deliver: Deliver<T>,
): Promise<{ rows: T[]; summary: Summary }> {
  const started = performance.now();
  const { options } = question;
  checkApart(destination, options.report);
  const sizeWarning = new SizeWarning(question.onEstimate);
  const onProgress = (progress: Progress): void => {
    sizeWarning.follow(progress);
    options.onProgress?.(progress);
  };
  const followed = question.onEstimate ? { ...question, options: { ...options, onProgress } } : question;
  return atVenue(followed, async ({ context, runtime, title, open }) => {
    sizeWarning.onLongSearch = () => runtime.expect('long');
    const earlierStages = context.stages.length;
    const opened = <R>(
      target: WriteOptions['output'] | undefined,
      work: (output?: Output) => Promise<R>,
    ): Promise<R> => (target === undefined ? work() : withOutput(runtime, target, work));

    // Both files are opened first, so that a path that cannot be written costs no work.
    return opened(options.report, async (page) => {
      const [answer, { rows, bySize }] = await opened(destination, (output) =>
        sizeWarning.during(async () => {
          const answered = await question.answer(context, await open(), sizeWarning);
          if (page) answered.results.keep();
          return [answered, await deliver(answered, output)] as const;
        }),
      );
      const { workers, stages } = context;
      const milliseconds = performance.now() - started;
      const summary: Summary = {
        ...answer.findings,
        rows: sumOf(bySize),
        bySize,
        workers,
        milliseconds,
        stages: stages.slice(earlierStages),
      };
      if (page) {
        const first = async (wanted: number): Promise<T[]> => (await answer.results.first(wanted)).rows;
        await page.write(await question.page(title, summary, first));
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

function formatFor({ output, format }: WriteOptions): ChosenFormat<PlainFormat> {
  const formats = format === 'saved' ? [format] : PUBLIC_FORMATS;
  // Scripts rely on the bytes that these have always given, whatever the name.
  const asAsked = [...LINE_FORMATS, 'saved'] as const;
  return chooseFormat<PlainFormat>(output, format ?? undefined, { formats, usual: 'table', asAsked });
}

export async function write<T>(question: Question<T>, options: WriteOptions): Promise<Summary> {
  const { output: destination, sort = true } = options;
  if (destination === undefined) throw new UsageError('Name the output: a path or a stream.');
  const { format, gzip, warnings } = formatFor(options);
  // Both must count their rows before they write one.
  const isAlwaysSorted = format === 'saved' || format === 'xlsx';
  const sorted = isAlwaysSorted || (sort && (question.ordered || (format !== 'fimi' && format !== 'spmf')));
  const { summary } = await run(question, destination, async ({ results, findings, scope }, output) => ({
    rows: [],
    bySize: await results.write(output as Output, {
      format,
      gzip,
      sorted,
      savedHeader: (rows) => savedHeader(scope, findings, rows),
    }),
  }));
  return { ...summary, warnings: [...summary.warnings, ...warnings] };
}
