// The group of each row, for --by. Further on, a group is an item of its baskets: see tags.kernel.ts.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { formatCount } from '../../../model/text.js';
import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { UNGROUPED_ROWS } from '../../tallies.js';
import { tagOf } from '../item-keys.js';
import type { BatchRows } from './batch-rows.js';
import { cellCoder, codedItems } from './coders.js';

const MOST_GROUPS = 200_000;

export function checkGroupCount(groups: number): void {
  if (groups <= MOST_GROUPS) return;
  throw new UsageError(
    `There are more than ${formatCount(MOST_GROUPS)} groups. Give ${option('by')} a column with fewer different values.`,
  );
}

export class GroupReader extends KernelUser {
  /** Of the groups that it has met, by their numbers. */
  readonly tags: string[] = [];
  /** The number of the group, for each row of the batch that is in the list. */
  readonly numbers = new Room(this.kernel);
  private readonly coder = cellCoder(this.kernel);

  /** The rows that are in no group leave the list. */
  read(rows: BatchRows, column: number): this {
    const { kernel, coder, tags } = this;
    const { list, batch, range } = rows;
    const { offsets, items, rows: count } = coder.code(rows.scalars(column), list);
    list.count = kernel.call.keepGrouped(list.address, count, offsets, items, this.numbers.fit(4 * batch.rows));
    if (list.count < count && !range.share?.[0]) rows.counters?.add(UNGROUPED_ROWS, count - list.count);
    checkGroupCount(coder.size);
    for (const group of codedItems(kernel, coder, tags.length)) tags.push(tagOf(group));
    return this;
  }
}
