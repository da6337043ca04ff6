// Lists or writes itemsets and rules, which are sorted on their way.
import { sumOf } from '../../model/arrays.js';
import type { Findings, Summary } from '../../model/results/results.js';
import type { Origin } from '../../output/report/origin.js';
import type { ResultSource } from '../../output/report/result-pages.js';
import type { Results, WriteSettings } from '../../output/results.js';
import { type SavedScope, savedHeader } from '../saved/saved.js';
import type { Answer, Costs, Question, Run } from './question.js';

export type ResultQuestion<T> = Question<T, Omit<Summary, keyof Costs>>;

export interface FoundResults<T> {
  results: Results<T>;
  findings: Findings;
  scope: SavedScope;
}

export interface Manner {
  sort?: boolean;
  report?: string;
  /** Whether `fimi` and `spmf` must be sorted too, because an order was asked for. */
  ordered: boolean;
  page(origin: Origin, summary: Summary, source: ResultSource): Promise<string>;
}

/** `savedHeader` is for a result that can be saved. */
export async function deliverRows<T>(
  { file, wanted }: Run,
  results: Results<T>,
  { sort = true, ordered }: Pick<Manner, 'sort' | 'ordered'>,
  savedHeader: WriteSettings['savedHeader'] = () => '',
): Promise<{ rows: T[]; sizes: Pick<Summary, 'rows' | 'bySize'> }> {
  const write = ({ output, format, gzip }: NonNullable<Run['file']>): Promise<number[]> => {
    // Both must count their rows before they write one.
    const isAlwaysSorted = format === 'saved' || format === 'xlsx';
    const sorted = isAlwaysSorted || (sort && (ordered || (format !== 'fimi' && format !== 'spmf')));
    return results.write(output, { format, gzip, sorted, savedHeader });
  };
  const { rows, bySize } = file ? { rows: [], bySize: await write(file) } : await results.first(wanted);
  return { rows, sizes: { rows: sumOf(bySize), bySize } };
}

export async function deliverResults<T>(
  run: Run,
  { results, findings, scope }: FoundResults<T>,
  { report, page, ...manner }: Manner,
): Promise<Answer<T, Omit<Summary, keyof Costs>>> {
  if (report !== undefined) results.keep();
  const { rows, sizes } = await deliverRows(run, results, manner, (count) => savedHeader(scope, findings, count));
  return {
    rows,
    found: { ...findings, ...sizes },
    page: (origin, summary) =>
      page(origin, summary, {
        columns: (count) => results.firstColumns(count),
        end: run.endStages,
      }),
  };
}
