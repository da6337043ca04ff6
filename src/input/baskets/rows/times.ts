// The time of each row, for --time. All are numbers, or all are dates, which count in seconds.

import { UsageError } from '../../../model/errors.js';
import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { Decimals } from '../../../wasm/read/columns/decimals.js';
import { cached } from '../../cached.js';
import {
  type DateOrder,
  isNoValue,
  LARGEST_TIME,
  parseMoment,
  partsOfTicks,
  plainNumber,
  spellingOfDate,
  ticksOf,
} from '../../cell-values.js';
import { misspelledDate } from '../../conditions.js';
import { textAt } from '../../item-text.js';
import { type Cleaning, hasDecimalCommas, type Table, type TableRange } from '../../table.js';
import type { BatchRows } from './batch-rows.js';
import { CellJudge } from './coders.js';
import { UNDECIDED_DATES } from './row-filters.js';
import { readRows } from './rows.js';

type FirstTime = NonNullable<Cleaning['firstTime']>;

/** The first cell of the column that is a number or a date. */
export function firstTimes(partition: Iterable<TableRange>): Promise<Iterable<FirstTime>> {
  return readRows(partition, { skipBadRows: true }, (cursor, ranges) => {
    for (const rows of cursor.over(ranges)) {
      const cells = rows.scalars(rows.table.time?.column as number);
      for (let place = 0; place < rows.list.count; place++) {
        const cell = textAt(cursor.kernel, cells, rows.list.at(place));
        const isDate = spellingOfDate(cell) !== undefined;
        if (isDate || plainNumber(cell, hasDecimalCommas(rows.table))) return [{ cell, isDate }];
      }
    }
    return [];
  });
}

function timeOfNumber(cell: string, commaIsDecimal: boolean): BigInt64Array | undefined {
  const number = plainNumber(cell, commaIsDecimal);
  return number && Math.abs(Number(number)) < LARGEST_TIME ? partsOfTicks(ticksOf(number)) : undefined;
}

function timeOfDate(cell: string, order: DateOrder | undefined): BigInt64Array | undefined {
  const moment = parseMoment(cell, order);
  return moment && BigInt64Array.of(BigInt(moment[0]), moment[1] ? ticksOf(`0.${moment[1]}`) : 0n);
}

function faultOf(cell: string, column: string, first: FirstTime | undefined, order: DateOrder | undefined): string {
  if (isNoValue(cell)) return `the row has no time in column ${column}. Fill it in.`;
  const quoted = `"${cell.slice(0, 40)}" in column ${column}`;
  if (first?.isDate && spellingOfDate(cell)) {
    if (!order) throw new UsageError(misspelledDate(quoted, order), UNDECIDED_DATES);
    return misspelledDate(quoted, order);
  }
  if (!first) return `${quoted} is neither a number nor a date such as 2024-01-31 14:30. Name a column of those.`;
  const kind = first.isDate ? 'a date' : `a plain number below ${LARGEST_TIME.toExponential()}`;
  return `${quoted} is not ${kind}, as "${first.cell}" is. Write all times alike.`;
}

export class TimeReader extends KernelUser {
  /** Two 64-bit integers for each row of the batch that is in the list. */
  readonly times = new Room(this.kernel);
  private readonly decimals = new Decimals(this.kernel);
  /** By how a table spells its times. */
  private readonly judges = new Map<string, CellJudge<BigInt64Array | undefined>>();

  /** Rows without a time are rejected, and leave the list. */
  read(rows: BatchRows, { column, condition: { dateOrder } }: NonNullable<Table['time']>, first?: FirstTime): void {
    const { kernel } = this;
    const { list, batch } = rows;
    const address = this.times.fit(16 * batch.rows);
    if (!first?.isDate && this.readIntegers(rows, column)) return;
    const hasCommas = hasDecimalCommas(rows.table);
    const timeOf = (cell: string) => (first?.isDate ? timeOfDate(cell, dateOrder) : timeOfNumber(cell, hasCommas));
    const judge = cached(this.judges, `${dateOrder} ${hasCommas}`, () => new CellJudge(kernel, timeOf));
    const found = rows.judge(column, judge, (cell, name) => faultOf(cell, name, first, dateOrder));
    const [times, listed] = [new BigInt64Array(kernel.call.memory.buffer, address, 2 * batch.rows), list.rows];
    for (let place = 0; place < found.length; place++) {
      times[2 * listed[place]] = found[place][0];
      times[2 * listed[place] + 1] = found[place][1];
    }
  }

  /** Returns whether all were short integers, which need no string. */
  private readIntegers(rows: BatchRows, column: number): boolean {
    const { list } = rows;
    const numbers = this.decimals.readInPlace(rows.scalars(column), list, false);
    return this.kernel.call.wholeTimes(numbers, list.address, list.count, this.times.address) === 1;
  }
}
