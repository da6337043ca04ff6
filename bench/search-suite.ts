// Runs whose time goes into the search: long baskets at low thresholds, and FP-growth on many short ones.
import { formatCount } from '../src/model/text.js';
import { baselineOf, basketmill, contest, heading, lead, type Miner, row, show, speedup } from './contest.js';
import { borgelt } from './peers.js';
import { type Case, chosen, manyBaskets, workload } from './setup.js';

const SEARCHES = [
  ['T40I10D100KN1KL2K', 500],
  ['T40I10D100KN1KL2K', 200],
  ['T20I6D1MN1KL2K', 1000],
] as const;

/** Prints a table, and with several cases the geometric mean of the lead over the fastest peer. */
async function race(cases: Case[], current: Miner, peers: Miner[]): Promise<void> {
  if (cases.length === 0) return;
  const miners = [current, ...baselineOf(current), ...peers];
  heading('case', 'itemsets', ...miners.map(({ name }) => name), 'faster than C');
  let product = 1;
  for (const problem of cases) {
    const scores = await contest(problem, miners);
    const ratio = speedup(scores[0], scores.slice(miners.length - peers.length));
    product *= ratio;
    row(problem.name, formatCount(scores[0].itemsets ?? 0), ...scores.map(show), lead(ratio));
  }
  if (cases.length > 1) row('geometric mean', '', ...miners.map(() => ''), lead(product ** (1 / cases.length)));
  console.log();
}

export async function search(): Promise<void> {
  const cases = SEARCHES.flatMap(([shape, minCount]): Case[] => {
    const name = `${shape}, ${minCount}`;
    return chosen(name) ? [{ name, path: workload(`${shape}.txt`, shape), separator: ' ', minCount }] : [];
  });
  await race(cases, basketmill('basketmill'), borgelt('fpgrowth', 'eclat'));
  await race(manyBaskets(3000), basketmill('fpgrowth', '--algorithm', 'fpgrowth'), borgelt('fpgrowth'));
}
