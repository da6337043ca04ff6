import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import type { SequenceOptions, WriteSequencesOptions } from '../../model/options/types.generated.js';
import type { SequencePattern, SequenceRule, SequenceSummary } from '../../model/results/sequences.js';
import { PatternResults } from '../../output/pattern-results.js';
import { Miner, notFrequent } from '../itemsets/miner.js';
import { checkOptions } from '../options/check-options.js';
import { unmatchedPatterns } from '../rules/rule-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { deliverRows } from '../run/deliver-results.js';
import type { AnyInput } from '../run/open-baskets.js';
import { type Costs, list, MOST_RETURNED, MOST_WRITTEN, type Question, type Run, write } from '../run/question.js';
import { doubtsAboutReading, inOwnTerms, refuseInOwnTerms } from './own-terms.js';
import { findPatterns, selects } from './pattern-finder.js';
import { previewFor } from './pattern-preview.js';
import { checkSequenceOptions, checkUnits, type SequenceRequest } from './sequence-options.js';

type Row = SequencePattern | SequenceRule;

/** The rules of what comes next: those patterns whose last event follows the ones before it often enough. */
export function sequences(
  input: Input | BasketDataset,
  options: SequenceOptions & { confidence: number | string },
): Promise<{ rules: SequenceRule[]; summary: SequenceSummary }>;
/** The frequent sequential patterns of the input: count descending, then size, then events. */
export function sequences(
  input: Input | BasketDataset,
  options: SequenceOptions,
): Promise<{ patterns: SequencePattern[]; summary: SequenceSummary }>;
export async function sequences(input: AnyInput, options: SequenceOptions): Promise<{ summary: SequenceSummary }> {
  const foreign = foreignMiner(input, { sequences });
  if (foreign) return foreign(input as BasketDataset, options);
  const checked = checkOptions(options, 'sequences', 'library');
  const { rows, summary } = await list(sequenceQuestion(input, checked, MOST_RETURNED));
  return { [checked.confidence === undefined ? 'patterns' : 'rules']: rows, summary };
}

/** As `sequences`, but the workers write the rows out, so that there can be many more than fit in memory. */
export async function writeSequences(
  input: Input | BasketDataset,
  options: SequenceOptions & WriteSequencesOptions,
): Promise<SequenceSummary> {
  const foreign = foreignMiner(input, { writeSequences });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'sequences', 'writer', 'writeSequences');
  return write(sequenceQuestion(input, checked), checked);
}

/** The first rows by count are the same at any threshold that has enough, so for those it starts high and halves it. */
async function findResults(run: Run, miner: Miner, request: SequenceRequest) {
  const { mining, sortBy, confidence } = request;
  const keying = { sequences: miner.baskets, areRules: confidence !== undefined, sortBy };
  const lowest = mining.threshold?.(miner.baskets) ?? 1;
  const top = sortBy === 'support' ? mining.top : undefined;
  const preview = top === undefined ? previewFor(run, miner.baskets, selects(request)) : undefined;
  const highest = top ? Math.max(lowest, miner.countOfItem(top)) : lowest;
  for (let minCount = highest; ; minCount = Math.max(lowest, minCount >> 1)) {
    const found = await findPatterns(miner, request, minCount, preview);
    let results = new PatternResults<Row>(found.patterns, found.sortedNames, keying, mining.top ?? mining.limit);
    if (mining.top !== undefined) results = await results.top(mining.top);
    if (minCount === lowest || (await results.total()) === top) return { ...found, results, minCount };
  }
}

/** @internal */
export function sequenceQuestion(
  input: AnyInput,
  options: SequenceOptions & Partial<WriteSequencesOptions>,
  defaultLimit = MOST_WRITTEN,
): Question<Row, Omit<SequenceSummary, keyof Costs>> {
  const request = checkSequenceOptions(input, options, defaultLimit);
  async function answer(run: Run) {
    const miner = await Miner.open(run.context, await run.openSources(), request.mining);
    const doubts = checkUnits(request, miner.scan.source.cleaning.firstTime);
    const { results, how, minCount, ...items } = await findResults(run, miner, request);
    for (const item of listOf(options.containing)) if (miner.rankOf(item, items) < 0) doubts.push(notFrequent(item));
    doubts.push(...unmatchedPatterns(options, (pattern) => miner.ranksLike(pattern, items)));
    const { baskets, approximate: _, warnings, ...findings } = miner.findings({ ...items, minCount, found: how });
    const ordered = (options.top ?? options.sortBy) !== undefined;
    const { rows, sizes } = await deliverRows(run, results, { sort: options.sort, ordered });
    const all = [...warnings.map(inOwnTerms), ...doubtsAboutReading(miner, items, options), ...doubts];
    return { rows, found: { sequences: baskets, ...findings, warnings: all, ...sizes } };
  }
  return { command: 'sequences', input, options, answer: (run) => answer(run).catch(refuseInOwnTerms) };
}
