import type { RuleQuery } from '../../../jobs/analyses/rules.js';
import type { Context } from '../../engine/index.js';
import { isLocal } from '../../input/sources/sources.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions, WriteOptions } from '../../model/options/types.generated.js';
import { nothingIfTooMany } from '../../model/results/result-limits.js';
import type { Rule, Summary } from '../../model/results/results.js';
import { refuseIfCertainlyMoreRules } from '../../planning/certain-rules.js';
import type { Problem } from '../../planning/problem.js';
import { itemsetsWorthTrying } from '../../planning/rule-plan.js';
import { descendToRules, itemsetsForRules } from '../../planning/top.js';
import { LONGEST_RULE } from '../../wasm/kernels.generated.js';
import { isAboutGroupsOrValues } from '../groups/group-options.js';
import { groupQuestion } from '../groups/group-question.js';
import { Miner } from '../itemsets/miner.js';
import { checkMineOptions, type MiningRequest, requireThreshold } from '../itemsets/mining-options.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { asTooManyItemsets, canTopRaiseThreshold } from '../run/cures.js';
import { foreignMiner } from '../run/dataset-input.js';
import { deliverResults, type FoundResults, type Manner, type ResultQuestion } from '../run/deliver-results.js';
import type { AnyInput, Sources } from '../run/open-baskets.js';
import { list, MOST_RETURNED, MOST_WRITTEN, type Run, write } from '../run/question.js';
import type { SizeWarning, Subject } from '../run/size-warning.js';
import { rulesOfSaved } from '../saved/rules-of-saved.js';
import { openSaved, scopeOf } from '../saved/saved.js';
import { itemsetsFor, mostItemsetsFor, queryOf, ruleFindings, rulesOf } from './rule-finder.js';
import { checkRuleOptions, type RuleRequest } from './rule-options.js';

/** The association rules of baskets, or of the itemsets in a saved result. */
export async function rules(input: AnyInput, options: RuleOptions): Promise<{ rules: Rule[]; summary: Summary }> {
  const foreign = foreignMiner(input, { rules });
  if (foreign) return foreign(input, options);
  const { rows, summary } = await list(ruleQuestion(input, checkOptions(options, 'rules', 'library'), MOST_RETURNED));
  return { rules: rows, summary };
}

/** As `rules`, but the workers write the rules out. */
export async function writeRules(input: AnyInput, options: RuleOptions & WriteOptions): Promise<Summary> {
  const foreign = foreignMiner(input, { writeRules });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'rules', 'writer', 'writeRules');
  return write(ruleQuestion(input, checked), checked);
}

const page: Manner['page'] = async (...all) => (await import('../../output/report/result-pages.js')).rulesPage(...all);

/** @internal */
export function ruleQuestion(
  input: AnyInput,
  given: RuleOptions & Partial<WriteOptions>,
  defaultLimit = MOST_WRITTEN,
): ResultQuestion<Rule> {
  if (isAboutGroupsOrValues(given)) return groupQuestion('rules', input, given, defaultLimit, page);
  const options = withPreparedOptions(input, given);
  const request = checkMineOptions(options, defaultLimit);
  const asked = checkRuleOptions(request);
  const find = async ({ context, openSources, sizeWarning }: Run): Promise<FoundResults<Rule>> => {
    const sources = await openSources();
    const [first, ...others] = Array.isArray(sources) ? sources : [];
    const mayBeSaved = others.length === 0 && options.items === undefined && options.separator === undefined;
    const opened = mayBeSaved && first && isLocal(first) ? await openSaved(context, first) : undefined;
    if (opened?.kind === 'rules')
      throw new UsageError(`${opened.file.name} holds rules. Pass baskets or saved itemsets, or use recommend.`);
    return opened?.kind
      ? rulesOfSaved(context, opened, request, asked)
      : fromBaskets(context, opened ? [opened.source] : sources, request, asked, sizeWarning);
  };
  const answer: ResultQuestion<Rule>['answer'] = async (run) =>
    deliverResults(run, await find(run), {
      ...options,
      ordered: options.sortBy !== undefined || request.top !== undefined,
      page,
    });
  return { command: 'rules', input, options, answer };
}

/** A sample cannot show how a rule compares with others, nor heed its sides. Then their itemsets are estimated. */
function subjectOf({ filter, target, limit, significance }: RuleQuery, top: number | undefined): Subject {
  const { baskets, sizes, pruneRedundant, dropMirrors, hasRivals, onLeft, onRight } = filter;
  const needsOthers = pruneRedundant || dropMirrors || hasRivals || significance;
  return top === undefined && target === 'all' && !needsOthers && !onLeft && !onRight
    ? { baskets, limit, minSize: sizes.minSize, rules: filter }
    : { baskets, limit, minSize: 1, isIndirect: true };
}

function refuseWithoutThreshold({ sortBy, significance }: RuleRequest): void {
  const cure = `Add ${option('support')} or ${option('minCount')}.`;
  if (sortBy === 'p') throw new UsageError(`A rule of any count may have the lowest p. ${cure}`);
  if (sortBy !== 'support')
    throw new UsageError(`The rules with the highest ${sortBy} are those of the rarest itemsets. ${cure}`);
  if (significance && significance.correction !== 'none')
    throw new UsageError(`A correction counts the rules, which depend on the threshold. ${cure}`);
}

async function fromBaskets(
  context: Context,
  sources: Sources,
  request: MiningRequest<RuleOptions>,
  asked: RuleRequest,
  sizeWarning: SizeWarning,
): Promise<FoundResults<Rule>> {
  requireThreshold(request);
  const { options, threshold, top } = request;
  if (!threshold) refuseWithoutThreshold(asked);
  const miner = await Miner.open(context, sources, request);
  const watch = (problem: Problem): Promise<void> => {
    const unnamed = { count: problem.itemCounts.length, idOf: () => 0, idsLike: () => [] };
    return sizeWarning.watch(problem, subjectOf(asked.queryFor(miner.baskets, unnamed), top));
  };
  const keepsEveryRule = top === undefined && request.target === 'all' && !asked.significance;
  const rulesAt = async (minCount: number, most?: number, maxSize = request.sizes.maxSize, preview?: typeof watch) => {
    const limited = checkRuleOptions({ ...request, sizes: { ...request.sizes, maxSize } });
    const itemsets = await itemsetsFor(miner, limited, { minCount, most, preview });
    if (keepsEveryRule && !itemsets.mined.found.approximate)
      await refuseIfCertainlyMoreRules(itemsets, queryOf(miner, itemsets, limited));
    const { results, tested } = await rulesOf(miner, itemsets, limited);
    const first = top === undefined ? { results, rows: 0, longest: 0 } : await results.top(top);
    if (top !== undefined) itemsets.release();
    return { ...first, mined: itemsets.mined, tested };
  };
  const descendTo = (floor: number, mostItemsets: number) => {
    const bounds = { floor, mostItemsets, maxSize: Math.min(asked.maxSize, LONGEST_RULE) };
    return descendToRules(top as number, miner.countOfItem(2), bounds, rulesAt).catch(asTooManyItemsets);
  };
  const fromThreshold = async (minCount: number) => {
    if (top === undefined || !canTopRaiseThreshold(options)) return rulesAt(minCount, undefined, undefined, watch);
    // The commonest rules need few of the itemsets that a low threshold has.
    const most = Math.min(itemsetsForRules(top), mostItemsetsFor(miner));
    const modest = await rulesAt(minCount, most, undefined, watch).catch(nothingIfTooMany);
    if (modest) return modest;
    const found = await descendTo(minCount, mostItemsetsFor(miner));
    return { ...found, mined: { ...found.mined, minCount, ...(await miner.itemsFrom(minCount)) } };
  };
  const { mined, results, tested } = threshold
    ? await fromThreshold(threshold(miner.baskets))
    : await descendTo(1, itemsetsWorthTrying(context));
  return { results, findings: { ...ruleFindings(miner, mined), ...tested }, scope: scopeOf('rules', options) };
}
