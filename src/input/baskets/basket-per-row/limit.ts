// Finds where --limit cuts a table that has a basket a row.

import type { Context, Dataset } from '../../../engine/index.js';
import { endAfterRecord } from '../../formats/index.js';
import type { Cleaning, TableRange } from '../../table.js';
import { readRows } from '../rows/rows.js';
import type { Tables } from '../tables.js';
import { RowItems } from './row-items.js';

/** The stage that does so. */
export const LIMIT_STAGE = 'find the limit';

export interface FirstRecords {
  ranges: TableRange[];
  /** Whether they hold as many as the limit. */
  areEnough: boolean;
}

/** The part of the ranges that holds the first `limit` baskets that pass the filters and are not skipped. */
export function firstRecords(
  partition: Iterable<TableRange>,
  limit: number,
  cleaning: Cleaning,
): Promise<Iterable<FirstRecords>> {
  return readRows(partition, { skipBadRows: true }, (cursor, ranges): FirstRecords[] => {
    // Some rows prove bad only when their items are read. One that will stop the run need not be found here.
    const items = cleaning.skipBadRows ? new RowItems(cursor.kernel, cleaning) : undefined;
    let left = limit;
    for (const rows of cursor.over(ranges)) {
      const { range, batch, list, weights } = rows;
      items?.forgetIfOvergrown();
      if (rows.table.layout.kind !== 'cells') items?.of(rows);
      const weightAt = (index: number): number => weights?.[list.at(index)] ?? 1;
      let last = 0;
      while (last < list.count && weightAt(last) < left) left -= weightAt(last++);
      if (last === list.count) continue;
      const position = batch.positionOf(list.at(last));
      // Bad rows between the last wanted record and the next are beyond the limit too.
      const cut: TableRange = { ...range, end: endAfterRecord(range, position), lastRow: weights && [position, left] };
      return [{ ranges: [...ranges.slice(0, ranges.indexOf(range)), cut], areEnough: true }];
    }
    return [{ ranges, areEnough: false }];
  });
}

export const inOneTask = (context: Context, { ranges }: Tables): Dataset<TableRange> =>
  context.fromPartitions('input', [ranges]).named(LIMIT_STAGE);

/** A stream or a collection is read only as far as it must be. */
export async function withinLimit(
  context: Context,
  tables: Tables,
  limit: number,
  cleaning: Cleaning,
): Promise<TableRange[]> {
  for (;;) {
    const [found] = await inOneTask(context, tables).mapPartitions(firstRecords, limit, cleaning).collect();
    if (found.areEnough || !(await tables.readMore())) return found.ranges;
  }
}
