// Looks at a search for patterns before it starts: to start threads for it, to say that it is large, or to refuse it.

import { countPart } from '../../../jobs/sequences.js';
import type { Broadcast, Dataset } from '../../engine/index.js';
import { forecastOfPart, forecastPatterns, type PatternForecast } from '../../mining/pattern-forecast.js';
import { tooManyResults } from '../../model/results/result-limits.js';
import type { Sequences } from '../../model/results/sequences.js';
import { HANDY_ROWS } from '../../planning/forecast.js';
import { type SequenceProblem, sharePrefixes } from '../../planning/sequence-plan.js';
import type { Run } from '../run/question.js';
import { LARGE_ROWS } from '../run/size-warning.js';
import type { Preview } from './pattern-finder.js';

/** A path may go through all entries, so there are fewer of them in large input. */
const PATHS = { least: 8, most: 48, entries: 20_000_000 };
/** The main thread goes through so many matches in the time that threads take to start. */
const BRIEF_MATCHES = 1_000_000;
const BRIEF_ITEMS = 20_000;

/** Counting is several times faster than writing, and leaves no gigabytes behind. */
async function countUpToLimit(problem: SequenceProblem, sequences: Broadcast<Sequences[]>): Promise<void> {
  const { context, goal, limit } = problem;
  const parts = sharePrefixes(problem);
  let total = 0;
  for await (const count of context
    .parallelize(parts, parts.length)
    .map(countPart, sequences, goal, limit)
    .named('count patterns')) {
    total += count;
    if (total > limit) throw tooManyResults(limit);
  }
}

/** `sequenceCount` is that of the input. If the search `selects`, its patterns are only what the rows are made from. */
export function previewFor({ runtime, sizeWarning }: Run, sequenceCount: number, selects: boolean): Preview {
  return async (problem, sequences) => {
    const { context, goal, rows: allRows, items, limit } = problem;
    // Threads start while the estimate is made.
    if (items > BRIEF_ITEMS) runtime.expect('moderate');
    const paths = Math.max(PATHS.least, Math.min(PATHS.most, Math.floor(PATHS.entries / items)));
    const effort = { paths, limit, large: Math.min(limit, LARGE_ROWS), handy: Math.min(limit, HANDY_ROWS) };
    const forecasts: Dataset<PatternForecast & { isLowerBound?: boolean }> =
      'value' in sequences
        ? context.parallelize([effort], 1).map(forecastPatterns, sequences, goal)
        : sequences.mapPartitions(forecastOfPart, goal, allRows, effort);
    const { rows, certain, handy, isLowerBound = false } = await forecasts.named('estimate the patterns').first();
    if (rows * goal.minCount > BRIEF_MATCHES) runtime.expect('moderate');
    if (handy) {
      const subject = { baskets: sequenceCount, limit, isIndirect: selects };
      sizeWarning.foretell(
        { rows, handy, isLowerBound: isLowerBound || rows === certain },
        'patterns',
        goal.minCount,
        subject,
        certain <= limit,
      );
    }
    if (certain > limit) throw tooManyResults(limit);
    if (rows > limit / 2 && rows > LARGE_ROWS && 'value' in sequences) await countUpToLimit(problem, sequences);
  };
}
