// Counts the cells that give no item because of a guess, for the warning about them.

import type { Counters } from '../../../engine/index.js';
import { indexes } from '../../../model/arrays.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { cellAt } from '../../../wasm/read/columns/columns.js';
import { textOfCell } from '../../item-text.js';
import { leftOutCounter } from '../../left-out.js';
import { EVERY_CELL } from '../../table.js';
import type { BatchRows } from './batch-rows.js';
import { ValueSet } from './coders.js';

export function cellCounter(kernel: Kernel, counters: Counters): (rows: BatchRows) => void {
  const leaveOut = leftOutCounter(counters);
  const sets = new Map<string[], ValueSet>();
  return (rows) => {
    const { table, batch, list } = rows;
    const { layout, leftovers = {} } = table;
    const ignored = layout.kind === 'cells' ? layout.ignored : [];
    if (layout.kind === 'cells' && layout.isGuessed)
      leaveOut('leading', textOfCell(cellAt(kernel, rows.storedScalars(0), list.at(0))), list.count * ignored.length);
    for (const [key, { missing }] of Object.entries(leftovers)) {
      if (missing.length === 0) continue;
      const words = sets.get(missing) ?? new ValueSet(kernel, missing);
      sets.set(missing, words);
      const columns =
        Number(key) === EVERY_CELL ? indexes(batch.records?.width ?? table.columns.length) : [Number(key)];
      for (const column of columns.filter((each) => !ignored.includes(each))) {
        const found = words.placesOf(rows.storedScalars(column), list).filter((place) => place >= 0);
        if (found.length > 0) leaveOut('absent', missing[found[0]], found.length);
      }
    }
  };
}
