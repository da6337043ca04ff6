import { checkInputOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { CountOptions, WriteCountsOptions } from '../../model/options/types.generated.js';
import type { GivenItemsets } from '../../model/results/item-lists.js';
import type { TableSummary } from '../../model/results/keyed.js';
import type { Itemset, Rule } from '../../model/results/results.js';
import type { GivenRules } from '../../model/results/rule-list.js';
import { rowCount } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import { firstCounted, writeCounted } from '../../output/counted-rows.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { checkMeasures } from '../rules/rule-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import type { AnyInput } from '../run/open-baskets.js';
import { type Costs, list, MOST_RETURNED, type Question, write } from '../run/question.js';
import { countGiven } from './count-given.js';
import { givenItemsets, givenRules } from './given-lists.js';

/** How many baskets hold each of these itemsets, in their order. */
export function count(
  input: AnyInput,
  options: CountOptions & { itemsets: GivenItemsets },
): Promise<{ itemsets: Itemset[]; summary: TableSummary }>;
/** These rules in their order, with their counts and measures in this input. One that is undefined there is NaN. */
export function count(
  input: AnyInput,
  options: CountOptions & { rules: GivenRules },
): Promise<{ rules: Rule[]; summary: TableSummary }>;
export async function count(input: AnyInput, options: CountOptions): Promise<{ summary: TableSummary }> {
  const foreign = foreignMiner(input, { count });
  if (foreign) return foreign(input, options as Parameters<typeof count>[1]);
  const checked = checkOptions(options, 'count', 'library');
  const { rows, summary } = await list(countQuestion(input, checked, MOST_RETURNED));
  return { [checked.rules === undefined ? 'itemsets' : 'rules']: rows, summary };
}

/** As `count`, but the workers write the rows out. */
export async function writeCounts(input: AnyInput, options: CountOptions & WriteCountsOptions): Promise<TableSummary> {
  const foreign = foreignMiner(input, { writeCounts });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'count', 'writer', 'writeCounts');
  return write(countQuestion(input, checked), checked);
}

/** @internal */
export function measuresToCount({ rules, measures }: CountOptions) {
  return rules === undefined ? undefined : checkMeasures({ measures });
}

function checkGiven(input: AnyInput, { itemsets, rules, measures }: CountOptions): void {
  if ((itemsets === undefined) === (rules === undefined))
    throw new UsageError(`Say what to count, with either ${option('itemsets')} or ${option('rules')}.`);
  if (measures !== undefined && rules === undefined)
    throw new UsageError(`${option('measures')} is for ${option('rules')}. An itemset has only a count and a support.`);
  if ((itemsets ?? rules) === '-' && [input].flat().includes('-'))
    throw new UsageError('The baskets and what to count cannot both come from standard input. Name a file for one.');
}

/** @internal */
export function countQuestion(
  input: AnyInput,
  asked: CountOptions,
  mostRows = Number.POSITIVE_INFINITY,
): Question<Itemset | Rule, Omit<TableSummary, keyof Costs>> {
  const options = withPreparedOptions(input, asked);
  const { itemsets = [], rules } = options;
  checkGiven(input, options);
  checkInputOptions(options);
  const ofRules = measuresToCount(options);
  const path = rules ?? itemsets;
  return {
    ...{ command: 'count', input, options },
    otherInput: typeof path === 'string' ? path : undefined,
    async answer({ context, openSources, file, wanted }) {
      const sources = await openSources();
      const given = await (rules === undefined ? givenItemsets(context, itemsets) : givenRules(context, rules));
      if (rowCount(given.sides[0]) > mostRows)
        throw new UsageError(
          `There are more than ${formatCount(mostRows)} rows to return. Count a part at a time, or write them to a file.`,
        );
      const hasRivals = ofRules?.measures.includes('improvement') ?? false;
      const { counted, names, found } = await countGiven(context, sources, given, options, hasRivals);
      const style = { baskets: found.baskets, ofRules };
      if (file) await writeCounted(context, counted, names, style, file);
      if (given.lowercase && !options.lowercase)
        found.warnings.push(
          `${path} was mined with ${option('lowercase')}, and these baskets are read without it. Add it.`,
        );
      return { rows: firstCounted(counted, wanted, names, style), found };
    },
  };
}
