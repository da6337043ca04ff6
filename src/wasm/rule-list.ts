import { type Measure, merit } from '../model/measures.js';
import { RowsBuilder, rowCount } from '../model/rows.js';
import type { RuleList } from '../model/rule-list.js';
import { type Rules, ruleCount } from '../model/rules.js';
import { SPLIT_INTS } from './kernels.generated.js';
import { measureColumns } from './rule-measures.js';

/** The rules of `blocks` in their order, to be ranked by `sortBy`. They were mined from so many `baskets`. */
export function listRules(blocks: readonly Rules[], baskets: number, sortBy: Measure): RuleList {
  const total = blocks.reduce((sum, block) => sum + ruleCount(block), 0);
  const [values, confidence, lift, count] = [0, 0, 0, 0].map(() => new Float64Array(total));
  const [antecedents, consequents] = [new RowsBuilder(), new RowsBuilder()];
  for (const block of blocks) {
    const columns = measureColumns(block, [sortBy, 'confidence', 'lift'], baskets);
    for (const [index, all] of [values, confidence, lift].entries()) all.set(columns[index], antecedents.rows);
    const { offsets, items, counts, firstSplits, splits } = block;
    for (let row = 0; row < rowCount(block); row++) {
      for (let rule = firstSplits[row]; rule < firstSplits[row + 1]; rule++) {
        for (let i = offsets[row], mask = splits[SPLIT_INTS * rule]; i < offsets[row + 1]; i++, mask >>>= 1)
          (mask & 1 ? consequents : antecedents).push(items[i]);
        count[antecedents.rows] = counts[row];
        antecedents.endRow();
        consequents.endRow();
      }
    }
  }
  const merits = values.map((value) => merit(sortBy, value));
  return { antecedents: antecedents.take(), consequents: consequents.take(), merit: merits, confidence, lift, count };
}
