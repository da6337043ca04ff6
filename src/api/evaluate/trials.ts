// What all evaluations share: baskets with an item hidden, the trial of some rules on them, and the scores of trials.

import { foldSizes, type Recommender, scoreFold, splitBaskets } from '../../../jobs/analyses/evaluate.js';
import type { Dataset } from '../../engine/index.js';
import { listOf } from '../../input/options.js';
import type { FoldBlock } from '../../mining/folds.js';
import { popularItems, scoresOf } from '../../mining/hits.js';
import { meanOf, sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { commandName, option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { type Evaluation, overFolds, type Setting } from '../../model/results/evaluation.js';
import { tooManyResults } from '../../model/results/result-limits.js';
import type { RuleList } from '../../model/results/rule-list.js';
import { type Rules, ruleCount } from '../../model/results/rules.js';
import { plural } from '../../model/text.js';
import { indexRules } from '../../wasm/rules/rule-index.js';
import { listRules } from '../../wasm/rules/rule-list.js';
import type { FrequentItems, Miner } from '../itemsets/miner.js';
import { type RuleItemsets, rulesOf } from '../rules/rule-finder.js';
import type { RuleRequest } from '../rules/rule-options.js';

export type Scores = Omit<Evaluation, 'finding' | 'milliseconds' | 'stages'>;
export type Dealt = Awaited<ReturnType<typeof deal>>;
export type Trial = Awaited<ReturnType<typeof tryRules>>;

/** The baskets of one fold, and what all rules that are tried on them share. */
export interface HeldOut extends Pick<Recommender, 'top' | 'itemCount' | 'popular'> {
  blocks: Dataset<FoldBlock>;
  fold: number;
  /** How many items might be recommended. */
  choices: number;
}

/** 1 for each item that may be hidden and recommended. */
export function hideableAmong(miner: Miner<RuleOptions>, items: FrequentItems): Uint8Array {
  const patterns = listOf(miner.request.options.right);
  const hideable = new Uint8Array(items.names.length).fill(Number(patterns.length === 0));
  for (const pattern of patterns) for (const rank of miner.ranksLike(pattern, items)) hideable[rank] = 1;
  return hideable;
}

export function refuseLevels(miner: Miner): void {
  if (miner.hasLevels)
    throw new UsageError(
      `A hidden item's group would stay in its basket and give it away. Name one of the ${option('levels')}.`,
    );
}

/** The `empty` baskets are in no block, but count for the support. */
export async function deal(miner: Miner<RuleOptions>, { folds, top, seed }: Pick<Scores, 'folds' | 'top' | 'seed'>) {
  refuseLevels(miner);
  const { baskets, rows, ...items } = await miner.everyItem();
  const patterns = listOf(miner.request.options.right);
  const hideable = hideableAmong(miner, items);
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
  const blocks = await splitBaskets(baskets, items.vocabulary.counts, { folds, seed, hideable });
  const sizes = await foldSizes(blocks, folds);
  const tested = sumOf(sizes.map((size) => size.tested));
  if (sizes.some((size) => size.tested === 0)) {
    const kind = `two items or more${patterns.length > 0 ? `, one of which fits ${option('right')}` : ''}`;
    const fault =
      folds > 1 ? 'A fold has drawn no basket to test. The input' : 'Nothing can be tested. The input to test';
    const cure =
      tested === 0
        ? `${commandName('inspect')} shows how the input is read.`
        : `Use fewer ${option('folds')}, or more baskets.`;
    throw new UsageError(`${fault} has ${plural(tested, 'basket')} with ${kind}. ${cure}`);
  }
  return { items, hideable, blocks, sizes, tested, empty: miner.baskets - rows };
}

/** The items are those that were dealt, and then any that only the rules know. `counts` say which are popular. */
export function holdOut(
  { blocks, sizes }: Dealt,
  fold: number,
  top: number,
  { texts, counts, hideable }: { texts: string[]; counts: Uint32Array; hideable: Uint8Array },
): HeldOut {
  const offered = counts.map((count, item) => count * hideable[item]);
  const popular = popularItems(offered, texts, top + sizes[fold].longest);
  return { blocks, fold, top, popular, itemCount: texts.length, choices: sumOf(hideable) };
}

export async function tryRules(
  { blocks, fold, choices, ...shared }: HeldOut,
  list: RuleList,
  { ids, ranks }: Pick<Recommender, 'ids' | 'ranks'>,
) {
  const outcome = await scoreFold(blocks, fold, { ...shared, index: indexRules(list, ranks.length), ids, ranks });
  return {
    rules: list.count.length,
    scores: scoresOf(outcome.rules, outcome.filled, outcome.popular, choices),
    popularity: scoresOf(outcome.popular, outcome.popular, outcome.popular, choices),
    disagreements: outcome.disagreements,
  };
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

/** One setting on one fold. `places` has the fold's number for each of the miner's ranks, where the two differ. */
export async function mineAndTry(
  miner: Miner<RuleOptions>,
  itemsets: RuleItemsets,
  asked: RuleRequest,
  heldOut: HeldOut,
  places?: Uint32Array,
): Promise<Trial> {
  const { found } = await rulesOf(miner, itemsets, asked);
  const list = listRules(await gather(found({}), miner.request.limit), itemsets.baskets, asked.sortBy);
  const [ids, ranks] = [new Int32Array(heldOut.itemCount).fill(-1), new Uint32Array(itemsets.ranks.length)];
  for (const [rank, id] of itemsets.ranks.entries()) {
    ranks[id] = places?.[rank] ?? rank;
    ids[ranks[id]] = id;
  }
  return tryRules(heldOut, list, { ids, ranks });
}

/** Each fold has a trial for each setting. */
export function scoresOfTrials(
  given: Setting[],
  byFold: Trial[][],
  tested: number,
): Pick<Scores, 'settings' | 'popularity' | 'tested' | 'folds'> {
  const settings = given.map((setting, index) => {
    const trials = byFold.map((ofFold) => ofFold[index]);
    const gainError = Math.sqrt(sumOf(trials.map(({ disagreements }) => disagreements))) / tested;
    const rules = meanOf(trials.map((trial) => trial.rules));
    return { ...setting, rules, ...overFolds(trials.map(({ scores }) => scores)), gainError };
  });
  return { settings, popularity: overFolds(byFold.map(([trial]) => trial.popularity)), tested, folds: byFold.length };
}
