// Estimates the rules of a sample of itemsets, by counting one random split of each in the baskets.
import { sumOf } from '../model/arrays.js';
import { approximately } from '../model/fraction.js';
import { Random, weighted } from '../model/random.js';
import { type Rows, RowsBuilder, rowAt } from '../model/rows.js';
import { countCandidates } from '../wasm/mine/candidates.js';
import { measureOf, type RuleCounts } from '../wasm/rules/rule-measures.js';
import type { RuleFilter } from '../wasm/rules/rule-search.js';
import { binomials, type WeightedRow, waysOf } from './branch-sample.js';

const DRAWS = 4000;

function drawItemset({ families, row }: WeightedRow, filter: RuleFilter, random: Random): number[] {
  const items = [...rowAt(families, row)];
  const optional = items.splice(items.length - (families.optional?.[row] ?? 0));
  const taken = weighted(waysOf(families, row, filter.sizes))(random);
  return random.shuffle([...items, ...random.shuffle(optional).slice(0, taken)]);
}

/** The same rows, drawn by their weight and then weighed by the rules that they stand for. */
export function sampleRules(itemsets: WeightedRow[], baskets: Rows[], filter: RuleFilter): WeightedRow[] {
  const { antecedentSizes: left, consequentSizes: right } = filter;
  const total = sumOf(itemsets.map(({ weight }) => weight));
  if (!(total > 0 && Number.isFinite(total))) return itemsets;
  const random = new Random(1, 0);
  const drawRow = weighted(itemsets.map(({ weight }) => weight));
  const sides = new RowsBuilder();
  const drawn: WeightedRow[] = [];
  for (let draw = 0; draw < DRAWS; draw++) {
    const row = itemsets[drawRow(random)];
    const items = drawItemset(row, filter, random);
    const least = Math.max(right.minSize, items.length - left.maxSize);
    const most = Math.min(right.maxSize, items.length - left.minSize);
    if (least > most) continue;
    // Every size is as likely, since the few rules with a small consequent are often the only confident ones.
    const size = random.between(least, most);
    for (const [start, end] of [
      [size, items.length],
      [0, size],
    ]) {
      sides.pushRange(items, start, end);
      sides.endRow();
    }
    drawn.push({ ...row, weight: (total / DRAWS) * (most - least + 1) * binomials(items.length, size)[size] });
  }
  const counts = countCandidates(baskets, sides.take(), filter.itemCount);
  const confidence = approximately(filter.confidence);
  return drawn.filter(({ count }, draw) => {
    const rule: RuleCounts = [count, counts[2 * draw], counts[2 * draw + 1], filter.baskets];
    const isWithin = filter.bounds.every(({ measure, least, most }) => {
      const value = measureOf(measure, rule);
      return value >= least && value <= most;
    });
    return measureOf('confidence', rule) >= confidence && isWithin;
  });
}
