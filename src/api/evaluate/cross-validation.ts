// Mines the rules of every setting for every fold, and has them scored.

import { foldSizes, scoreFold, splitBaskets, trainingCounts, trainingProblem } from '../../../jobs/evaluate.js';
import type { Context, Dataset } from '../../engine/index.js';
import { listOf } from '../../input/options.js';
import { popularItems, scoresOf } from '../../mining/hits.js';
import { indexes, meanOf, sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { withDefaults } from '../../model/options/lookup.js';
import { commandName, option } from '../../model/options/spelling.js';
import type { EvaluateOptions, RuleOptions } from '../../model/options/types.generated.js';
import { type Evaluation, overFolds, type ScoredRules } from '../../model/results/evaluation.js';
import { tooManyResults } from '../../model/results/result-limits.js';
import { type Rules, ruleCount } from '../../model/results/rules.js';
import { plural } from '../../model/text.js';
import type { Threshold } from '../../planning/first-pass.js';
import type { Problem } from '../../planning/problem.js';
import { indexRules } from '../../wasm/rules/rule-index.js';
import { listRules } from '../../wasm/rules/rule-list.js';
import { type Mined, Miner } from '../itemsets/miner.js';
import { checkMineOptions, checkThreshold } from '../itemsets/mining-options.js';
import { itemsetsFor, type RuleItemsets, ruleFindings, rulesOf } from '../rules/rule-finder.js';
import { checkRuleOptions, type RuleRequest } from '../rules/rule-options.js';
import type { Sources } from '../run/open-baskets.js';
import { MOST_RETURNED } from '../run/question.js';

type EvaluationPlan = ReturnType<typeof planEvaluation>;

const each = <T>(values: T | readonly T[] | undefined): T[] => [...new Set([values ?? []].flat() as T[])];

export function planEvaluation(given: EvaluateOptions) {
  const { support, minCount, confidence, folds: _, top: __, ...rest } = given;
  const { folds, top, sortBy, seed } = withDefaults('evaluate', given);
  const thresholds: Pick<ScoredRules, 'support' | 'minCount'>[] = [
    ...each(support).map((support) => ({ support })),
    ...each(minCount).map((minCount) => ({ minCount })),
  ];
  if (thresholds.length === 0)
    throw new UsageError(
      `Say which thresholds to try, as in ${option('support', ['1%', '0.5%'])} or ${option('minCount', 50)}.`,
    );
  const [first, ...others] = each(confidence);
  // Those of the first setting, with which all others agree in everything else.
  const options: RuleOptions = { ...rest, ...thresholds[0], confidence: first, sortBy, seed };
  const request = checkMineOptions(options, MOST_RETURNED);
  return {
    ...{ options, request, folds, top },
    thresholds: thresholds.map((threshold) => ({
      given: threshold,
      minCountOf: checkThreshold(threshold) as Threshold,
    })),
    confidences: [first, ...others].map((value) => ({
      given: value,
      asked: checkRuleOptions({ ...request, options: { ...options, confidence: value } }),
    })),
  };
}

/** `hideable` has 1 for each item that may be hidden. The `empty` baskets are in no block, but count for the support. */
async function deal(miner: Miner, { options, request, folds, top }: EvaluationPlan) {
  if (miner.hasLevels)
    throw new UsageError(
      `A hidden item's group would stay in its basket and give it away. Name one of the ${option('levels')}.`,
    );
  const { baskets, rows, ...items } = await miner.everyItem();
  const patterns = listOf(options.right);
  const hideable = new Uint8Array(items.names.length).fill(Number(patterns.length === 0));
  for (const pattern of patterns) for (const rank of miner.ranksLike(pattern, items)) hideable[rank] = 1;
  const choices = sumOf(hideable);
  if (choices === 0 && patterns.length > 0)
    throw new UsageError(`${option('right', patterns[0])} fits no item. Check its spelling.`);
  if (choices <= top) {
    const cure =
      choices > 1
        ? `Lower ${option('top')} to ${choices - 1} or less.`
        : `Let ${option('right')} fit its other values too, as in "COL=*".`;
    miner.warnings.add(
      `With ${plural(choices, 'item')} to choose from and ${option('top', top)}, popular items always hit. ${cure}`,
    );
  }
  const blocks = await splitBaskets(baskets, items.vocabulary.counts, { folds, seed: request.tuning.seed, hideable });
  const sizes = await foldSizes(blocks, folds);
  if (sizes.some(({ tested }) => tested === 0)) {
    const tested = sumOf(sizes.map(({ tested }) => tested));
    const kind = `two items or more${patterns.length > 0 ? `, one of which fits ${option('right')}` : ''}`;
    const cure =
      tested === 0
        ? `${commandName('inspect')} shows how the input is read.`
        : `Use fewer ${option('folds')}, or more baskets.`;
    throw new UsageError(
      `A fold has drawn no basket to test. The input has ${plural(tested, 'basket')} with ${kind}. ${cure}`,
    );
  }
  return { items, hideable, blocks, sizes, empty: miner.baskets - rows };
}

async function gather(rules: Dataset<Rules>, limit: number): Promise<Rules[]> {
  const blocks: Rules[] = [];
  let total = 0;
  for await (const block of rules) {
    total += ruleCount(block);
    if (total > limit) throw tooManyResults(limit);
    blocks.push(block);
  }
  return blocks;
}

/** What the settings of one fold share. */
async function holdOut(fold: number, dealt: Awaited<ReturnType<typeof deal>>, { request, folds, top }: EvaluationPlan) {
  const { items, hideable, blocks, sizes, empty } = dealt;
  const counts = await trainingCounts(blocks, fold, items.vocabulary.counts);
  const offered = counts.map((count, item) => count * hideable[item]);
  const popular = popularItems(offered, items.vocabulary.items, top + sizes[fold].longest);
  const baskets = sumOf(sizes.map(({ rows }) => rows)) - sizes[fold].rows + empty - Math.floor(empty / folds);
  return { blocks, fold, hideable, popular, baskets, top, limit: request.limit };
}

/** One setting on one fold. */
async function tryRules(
  miner: Miner<RuleOptions>,
  itemsets: RuleItemsets,
  asked: RuleRequest,
  { blocks, fold, hideable, popular, top, limit }: Awaited<ReturnType<typeof holdOut>>,
) {
  const { found } = await rulesOf(miner, itemsets, asked);
  const list = listRules(await gather(found({}), limit), itemsets.baskets, asked.sortBy);
  const ids = new Int32Array(hideable.length).fill(-1);
  ids.set(itemsets.ranks);
  const ranks = new Uint32Array(itemsets.ranks.length);
  for (const [rank, id] of itemsets.ranks.entries()) ranks[id] = rank;
  const recommender = { top, itemCount: ids.length, popular, index: indexRules(list, ranks.length), ids, ranks };
  const outcome = await scoreFold(blocks, fold, recommender);
  const choices = sumOf(hideable);
  return {
    rules: list.count.length,
    scores: scoresOf(outcome.rules, outcome.filled, outcome.popular, choices),
    popularity: scoresOf(outcome.popular, outcome.popular, outcome.popular, choices),
    disagreements: outcome.disagreements,
  };
}

export async function crossValidate(
  context: Context,
  sources: Sources,
  plan: EvaluationPlan,
): Promise<Omit<Evaluation, 'finding' | 'milliseconds' | 'stages'>> {
  const { request, thresholds, confidences, folds, top } = plan;
  const miner = await Miner.open(context, sources, request);
  const dealt = await deal(miner, plan);
  const byFold = indexes(folds).map((): Awaited<ReturnType<typeof tryRules>>[] => []);
  // At the lowest threshold so far, which shows best what a filter cannot match.
  let fullest: Mined | undefined;
  for (const [fold, trials] of byFold.entries()) {
    const heldOut = await holdOut(fold, dealt, plan);
    const { baskets, blocks, hideable } = heldOut;
    for (const { minCountOf } of thresholds) {
      let training: Problem | undefined;
      const narrow = async (problem: Problem): Promise<Problem> => {
        training = await trainingProblem(problem, blocks, fold, hideable.length);
        return training;
      };
      const search = { minCount: minCountOf(baskets), part: { baskets, narrow } };
      const itemsets = await itemsetsFor(miner, confidences[0].asked, search);
      for (const { asked } of confidences) trials.push(await tryRules(miner, itemsets, asked, heldOut));
      if (!fullest || search.minCount < fullest.minCount) fullest = itemsets.mined;
      itemsets.release();
      training?.baskets.uncache();
    }
  }
  dealt.blocks.uncache();

  const tested = sumOf(dealt.sizes.map((size) => size.tested));
  const given = thresholds.flatMap((threshold) =>
    confidences.map((confidence) => ({ ...threshold.given, confidence: confidence.given })),
  );
  const settings = given.map((setting, index) => {
    const trials = byFold.map((ofFold) => ofFold[index]);
    const gainError = Math.sqrt(sumOf(trials.map(({ disagreements }) => disagreements))) / tested;
    const rules = meanOf(trials.map((trial) => trial.rules));
    return { ...setting, rules, ...overFolds(trials.map(({ scores }) => scores)), gainError };
  });
  const popularity = overFolds(byFold.map(([trial]) => trial.popularity));
  const { baskets, assumed, warnings } = ruleFindings(miner, fullest as Mined);
  return { settings, popularity, baskets, tested, folds, top, seed: request.tuning.seed, assumed, warnings };
}
