// Mines the rules of every setting for every fold, and has them scored.

import { trainingCounts, trainingProblem } from '../../../jobs/analyses/evaluate.js';
import type { Context } from '../../engine/index.js';
import { indexes, sumOf } from '../../model/arrays.js';
import type { Problem } from '../../planning/problem.js';
import { type Mined, Miner } from '../itemsets/miner.js';
import { itemsetsFor, ruleFindings } from '../rules/rule-finder.js';
import type { Sources } from '../run/open-baskets.js';
import type { EvaluationPlan } from './plan.js';
import { deal, holdOut, mineAndTry, type Scores, scoresOfTrials, type Trial } from './trials.js';

export async function crossValidate(context: Context, sources: Sources, plan: EvaluationPlan): Promise<Scores> {
  const { request, minCounts, confidences, settings, folds, top, seed } = plan;
  const miner = await Miner.open(context, sources, request);
  const dealt = await deal(miner, plan);
  const { items, hideable, blocks, sizes, tested, empty } = dealt;
  const byFold = indexes(folds).map((): Trial[] => []);
  // At the lowest threshold so far, which shows best what a filter cannot match.
  let fullest: Mined | undefined;
  for (const [fold, trials] of byFold.entries()) {
    const counts = await trainingCounts(blocks, fold, items.vocabulary.counts);
    const heldOut = holdOut(dealt, fold, top, { texts: items.vocabulary.items, counts, hideable });
    const baskets = sumOf(sizes.map(({ rows }) => rows)) - sizes[fold].rows + empty - Math.floor(empty / folds);
    for (const minCountOf of minCounts) {
      let training: Problem | undefined;
      const narrow = async (problem: Problem): Promise<Problem> => {
        training = await trainingProblem(problem, blocks, fold, hideable.length);
        return training;
      };
      const search = { minCount: minCountOf(baskets), part: { baskets, narrow } };
      const itemsets = await itemsetsFor(miner, confidences[0], search);
      for (const asked of confidences) trials.push(await mineAndTry(miner, itemsets, asked, heldOut));
      if (!fullest || search.minCount < fullest.minCount) fullest = itemsets.mined;
      itemsets.release();
      training?.baskets.uncache();
    }
  }
  blocks.uncache();
  const { baskets, assumed, warnings } = ruleFindings(miner, fullest as Mined);
  return { ...scoresOfTrials(settings, byFold, tested), baskets, top, seed, assumed, warnings };
}
