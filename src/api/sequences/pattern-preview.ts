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

/** The least that a sample of large input has, and its least threshold. */
const SAMPLE = { items: 300_000, count: 30 };
/** The main thread goes through so many matches in the time that threads take to start. */
const BRIEF_MATCHES = 1_000_000;
const BRIEF_ITEMS = 20_000;

function forecastOf(
  { context, goal, rows, items, limit }: SequenceProblem,
  sequences: Parameters<Preview>[1],
): Dataset<PatternForecast & { isLowerBound?: boolean }> {
  const effort = { limit, large: Math.min(limit, LARGE_ROWS), handy: Math.min(limit, HANDY_ROWS) };
  if (!('value' in sequences)) return sequences.mapPartitions(forecastOfPart, goal, rows, effort);
  const step = Math.floor(Math.min(items / SAMPLE.items, goal.minCount / SAMPLE.count));
  if (step < 2) return context.parallelize([effort], 1).map(forecastPatterns, sequences, goal);
  const sample = sequences.value.filter((_, block) => block % step === 0);
  return context.parallelize(sample, 1).mapPartitions(forecastOfPart, goal, rows, effort);
}

/** Counting is several times faster than writing, and leaves no gigabytes behind. */
async function countUpToLimit(problem: SequenceProblem, sequences: Broadcast<Sequences[]>): Promise<void> {
  const { context, goal, limit } = problem;
  const parts = sharePrefixes(problem);
  const counts = context.parallelize(parts, parts.length).map(countPart, sequences, goal, limit);
  let total = 0;
  for await (const count of counts.named('count patterns')) {
    total += count;
    if (total > limit) throw tooManyResults(limit);
  }
}

/** `sequenceCount` is that of the input. If the search `selects`, its patterns are only what the rows are made from. */
export function previewFor({ runtime, sizeWarning }: Run, sequenceCount: number, selects: boolean): Preview {
  return async (problem, sequences) => {
    const { goal, items, limit } = problem;
    // Threads start while the estimate is made.
    if (items > BRIEF_ITEMS) runtime.expect('moderate');
    const forecast = await forecastOf(problem, sequences).named('estimate the patterns').first();
    const { rows, certain, handy } = forecast;
    if (rows * goal.minCount > BRIEF_MATCHES) runtime.expect('moderate');
    const isLowerBound = forecast.isLowerBound || rows === certain;
    const subject = { baskets: sequenceCount, limit, isIndirect: selects };
    if (handy)
      sizeWarning.foretell({ rows, handy, isLowerBound }, 'patterns', goal.minCount, subject, certain <= limit);
    if (certain > limit) throw tooManyResults(limit);
    if (rows > limit / 2 && rows > LARGE_ROWS && 'value' in sequences) await countUpToLimit(problem, sequences);
  };
}
