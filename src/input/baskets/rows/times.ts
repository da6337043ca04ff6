// The time of each row, for --time. All are numbers, or all are dates, which count in seconds.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { Decimals } from '../../../wasm/read/columns/decimals.js';
import { cached } from '../../cached.js';
import {
  type DateOrder,
  isNoValue,
  LARGEST_TIME,
  type Moment,
  parseMoment,
  parseTime,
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

const DAY = 86_400n;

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

const timeOfMoment = (moment: Moment | undefined): BigInt64Array | undefined =>
  moment && BigInt64Array.of(BigInt(moment[0]), moment[1] ? ticksOf(`0.${moment[1]}`) : 0n);

const notATimeOfDay = (cell: string, column: string): string =>
  `"${cell.slice(0, 40)}" in column ${column} is not a time of day. Write it as 14:30 or 14:30:05.`;

function faultOf(cell: string, column: string, first: FirstTime | undefined, order: DateOrder | undefined): string {
  if (isNoValue(cell)) return `the row has no time in column ${column}. Fill it in.`;
  const quoted = `"${cell.slice(0, 40)}" in column ${column}`;
  if (first?.isDate && spellingOfDate(cell)) {
    if (!order) throw new UsageError(misspelledDate(quoted, order), UNDECIDED_DATES);
    return misspelledDate(quoted, order);
  }
  if (!first && parseTime(cell))
    throw new UsageError(`${quoted} is a time of day. Name its date too, as in ${option('time', ['DATE', column])}.`);
  if (!first) return `${quoted} is neither a number nor a date. Write dates as 2024-01-31 14:30 or 31/01/2024.`;
  const kind = first.isDate ? 'a date' : `a plain number below ${LARGEST_TIME.toExponential()}`;
  return `${quoted} is not ${kind}, as "${first.cell}" is. Write all times alike.`;
}

export class TimeReader extends KernelUser {
  /** Two 64-bit integers for each row of the batch that is in the list. */
  readonly times = new Room(this.kernel);
  private readonly decimals = new Decimals(this.kernel);
  private readonly column = this.kernel.call.newColumn();
  /** By how a table spells its times. */
  private readonly judges = new Map<string, CellJudge<BigInt64Array | undefined>>();

  /** Rows without a time are rejected, and leave the list. */
  read(
    rows: BatchRows,
    { column, clock, condition: { dateOrder } }: NonNullable<Table['time']>,
    first?: FirstTime,
  ): void {
    this.times.fit(16 * rows.batch.rows);
    if (!this.readUsual(rows, column, first?.isDate ?? false)) {
      const hasCommas = hasDecimalCommas(rows.table);
      const timeOf = (cell: string) =>
        first?.isDate ? timeOfMoment(parseMoment(cell, dateOrder)) : timeOfNumber(cell, hasCommas);
      const judge = this.judgeFor(`${dateOrder} ${hasCommas}`, timeOf);
      this.write(
        rows,
        rows.judge(column, judge, (cell, name) => faultOf(cell, name, first, dateOrder)),
        false,
      );
    }
    if (clock === undefined) return;
    const judge = this.judgeFor('clock', (cell) => timeOfMoment(parseTime(cell)));
    this.write(rows, rows.judge(clock, judge, notATimeOfDay), true);
  }

  private judgeFor(spelling: string, timeOf: (cell: string) => BigInt64Array | undefined) {
    return cached(this.judges, spelling, () => new CellJudge(this.kernel, timeOf));
  }

  /** With `onItsDay`, they are times of day, in place of any that the rows' dates have. */
  private write({ list, batch }: BatchRows, found: BigInt64Array[], onItsDay: boolean): void {
    const listed = list.rows;
    const times = new BigInt64Array(this.kernel.call.memory.buffer, this.times.address, 2 * batch.rows);
    for (let place = 0; place < found.length; place++) {
      const at = 2 * listed[place];
      times[at] = onItsDay ? times[at] - (((times[at] % DAY) + DAY) % DAY) + found[place][0] : found[place][0];
      times[at + 1] = found[place][1];
    }
  }

  /** Returns whether all were ISO dates or short integers, which need no string. */
  private readUsual(rows: BatchRows, column: number, areDates: boolean): boolean {
    const { call } = this.kernel;
    const [cells, { list }] = [rows.scalars(column), rows];
    const into = [list.address, list.count, this.times.address] as const;
    if (!areDates) return call.wholeTimes(this.decimals.readInPlace(cells, list, false), ...into) === 1;
    return (
      call.readTimestamps(
        call.setColumn(this.column, cells.spans, cells.codes, cells.offsets, cells.lists),
        ...into,
      ) === 1
    );
  }
}
