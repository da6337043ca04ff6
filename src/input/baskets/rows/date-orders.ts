// Whether the day or the month comes first in a column of dates. All of its values decide, so their order cannot.

import type { Dataset } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { cached } from '../../cached.js';
import { type DateOrder, type DateSpelling, isPlainNumber, spellingOfDate } from '../../cell-values.js';
import { type Comparison, sayDateOrder } from '../../conditions.js';
import { comparable } from '../../detect/columns.js';
import { nameOfColumn, placeOf, type Table, type TableRange } from '../../table.js';
import { CellJudge } from './coders.js';
import { readRows } from './rows.js';

/** The first date that a task has met with this spelling in a column. */
interface Witness extends DateSpelling {
  name: string;
  cell: string;
  range: TableRange;
  position: number;
}

/** The conditions that compare a column with a date, and the column of times. */
export function dateFilters(
  table: Table,
): { column: number; name: string; condition: Pick<Comparison, 'dateOrder'> }[] {
  const compared = table.filters.flatMap(({ column, condition }) =>
    'bound' in condition && !isPlainNumber(condition.bound) ? [{ column, condition }] : [],
  );
  return [...compared, ...(table.time ? [table.time] : [])].map((filter) => ({
    ...filter,
    name: nameOfColumn(table, filter.column) ?? `${filter.column + 1}`,
  }));
}

export function findWitnesses(partition: Iterable<TableRange>): Promise<Iterable<Witness>> {
  return readRows(partition, { skipBadRows: true }, (cursor, ranges) => {
    const judge = new CellJudge(cursor.kernel, (cell) => {
      const spelling = spellingOfDate(cell);
      return spelling && { ...spelling, cell, key: spelling.shows + spelling.mark };
    });
    const witnesses = new Map<string, Map<string, Witness>>();
    for (const rows of cursor.overAll(ranges)) {
      const { range, batch } = rows;
      for (const [name, column] of new Map(dateFilters(rows.table).map((filter) => [filter.name, filter.column]))) {
        const found = cached(witnesses, name, () => new Map<string, Witness>());
        judge.verdictsOn(rows.scalars(column), rows.list).forEach((date, row) => {
          if (date && !found.has(date.key))
            found.set(date.key, { ...date, name, range, position: batch.positionOf(row) });
        });
      }
    }
    return [...witnesses.values()].flatMap((found) => [...found.values()]);
  });
}

function orderShownBy(witnesses: Witness[]): DateOrder {
  const showing = (shows: Witness['shows']): Witness | undefined => witnesses.find((each) => each.shows === shows);
  const refusal = ({ range, position, cell, name }: Witness, problem: string, cure = sayDateOrder()): UsageError =>
    new UsageError(`${placeOf(range, position)}: "${cell}" in column ${name} ${problem}. ${cure}`);
  // Among ISO dates, any other is a broken row.
  if (showing('ymd')) return 'ymd';
  const [dayFirst, monthFirst, shortYear] = [showing('dmy'), showing('mdy'), showing('short year')];
  if (dayFirst && monthFirst) {
    const other = `"${monthFirst.cell}" (${placeOf(monthFirst.range, monthFirst.position)})`;
    throw refusal(dayFirst, `has the day first, and ${other} the month`, `Give them one spelling. ${sayDateOrder()}`);
  }
  if (shortYear) throw refusal(shortYear, 'does not show which of its numbers is the year');
  // Dates with another mark may have come from elsewhere.
  const isShown = (mark: string): boolean =>
    witnesses.some((each) => each.mark === mark && (each.shows === 'dmy' || each.shows === 'mdy'));
  const unclear = witnesses.find(({ shows, mark }) => shows === 'either' && !isShown(mark));
  if (unclear) throw refusal(unclear, 'may have the day or the month first, and no date like it shows which');
  return monthFirst ? 'mdy' : 'dmy';
}

/** By the `comparable` names of the columns that are compared with a date, and have any. */
export async function findDateOrders(pieces: Dataset<TableRange>): Promise<Map<string, DateOrder>> {
  const witnesses = await pieces.mapPartitions(findWitnesses).named('read the dates').collect();
  const names = new Set(witnesses.map(({ name }) => comparable(name)));
  return new Map(
    Array.from(names, (own) => [own, orderShownBy(witnesses.filter(({ name }) => comparable(name) === own))]),
  );
}
