import { MEASURES, type Measure } from '../model/measures.js';
import { RowsBuilder, rowCount } from '../model/rows.js';
import type { RuleList } from '../model/rule-list.js';
import { type Rules, ruleCount } from '../model/rules.js';
import { Kernel } from './kernel.js';
import { SPLIT_INTS } from './kernels.generated.js';

/** The rules of `blocks` in their order, to be ranked by `sortBy`. They were mined from so many `baskets`. */
export function listRules(blocks: readonly Rules[], baskets: number, sortBy: Measure): RuleList {
  const total = blocks.reduce((sum, block) => sum + ruleCount(block), 0);
  const measures = [sortBy, 'confidence', 'lift'].map((name) => MEASURES.indexOf(name as Measure));
  const columns = measures.map(() => new Float64Array(total));
  const count = new Float64Array(total);
  const [antecedents, consequents] = [new RowsBuilder(), new RowsBuilder()];
  Kernel.use(({ call }) => {
    for (const block of blocks) {
      const { offsets, items, counts, firstSplits, splits } = block;
      for (let row = 0; row < rowCount(block); row++) {
        for (let at = SPLIT_INTS * firstSplits[row]; at < SPLIT_INTS * firstSplits[row + 1]; at += SPLIT_INTS) {
          const rule = antecedents.rows;
          for (let i = offsets[row], mask = splits[at]; i < offsets[row + 1]; i++, mask >>>= 1)
            (mask & 1 ? consequents : antecedents).push(items[i]);
          antecedents.endRow();
          consequents.endRow();
          count[rule] = counts[row];
          for (let i = 0; i < measures.length; i++)
            columns[i][rule] = call.measureOf(measures[i], counts[row], splits[at + 1], splits[at + 2], baskets);
        }
      }
    }
  });
  const [merit, confidence, lift] = columns;
  return { antecedents: antecedents.take(), consequents: consequents.take(), merit, confidence, lift, count };
}
