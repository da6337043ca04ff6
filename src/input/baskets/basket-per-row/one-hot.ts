// The items of a table that has a column for each.

import { option } from '../../../model/options/spelling.js';
import type { Kernel } from '../../../wasm/kernel.js';
import type { Coder } from '../../../wasm/read/columns/coder.js';
import type { ItemRows } from '../../../wasm/read/columns/columns.js';
import { Gatherer, NO_ITEM } from '../../../wasm/read/columns/gatherer.js';
import { amountIn } from '../../cell-values.js';
import { cleanItem } from '../../item-text.js';
import { type Cleaning, hasDecimalCommas } from '../../table.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { CellJudge } from '../rows/coders.js';
import { AmountWatch, ONE_HOT_ROWS } from './amount-doubts.js';

export class OneHotItems {
  private readonly found: Gatherer;
  /** By whether a comma is decimal. */
  private readonly judges = new Map<boolean, CellJudge<number | undefined>>();
  private readonly watches = new Map<string, AmountWatch>();
  private numbered: { names: (string | null)[]; ids: number[] } | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly cleaning: Cleaning,
    private readonly coder: Coder,
  ) {
    this.found = new Gatherer(kernel);
  }

  /** For when the coder has been emptied. */
  forget(): void {
    this.numbered = undefined;
  }

  itemsIn(rows: BatchRows, names: (string | null)[]): ItemRows {
    const idOf = (name: string | null): number =>
      name === null ? NO_ITEM : this.coder.numberOf(cleanItem(name, this.cleaning.lowercase));
    if (this.numbered?.names !== names) this.numbered = { names, ids: names.map(idOf) };
    const judge = this.judgeFor(hasDecimalCommas(rows.table));
    for (const [column, id] of this.numbered.ids.entries()) {
      if (id === NO_ITEM) continue;
      const amounts = rows.judge(column, judge, (cell, name) => {
        const cure = `Correct it, name it in ${option('missing')}, or name its column in ${option('ignore')}.`;
        return `"${cell.slice(0, 40)}" in column ${name} is not true, false or a plain number. ${cure}`;
      });
      if (rows.counters) this.watchOf(names[column] as string).add(rows.counters, amounts);
      this.found.addEach(rows, (index) => (amounts[index] ? id : NO_ITEM));
    }
    rows.counters?.add(ONE_HOT_ROWS, rows.list.count);
    return this.found.takeRows(rows);
  }

  private watchOf(name: string): AmountWatch {
    const watch = this.watches.get(name) ?? new AmountWatch(name);
    this.watches.set(name, watch);
    return watch;
  }

  private judgeFor(commaIsDecimal: boolean): CellJudge<number | undefined> {
    const judge =
      this.judges.get(commaIsDecimal) ??
      new CellJudge(this.kernel, (cell) => amountIn(cell, this.cleaning.atLeast, commaIsDecimal));
    this.judges.set(commaIsDecimal, judge);
    return judge;
  }
}
