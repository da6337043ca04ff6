// A table of rules in any format that baskets may have, as rows with the cells of their sides, and their numbers.

import type { Context } from '../../engine/index.js';
import { parseSignedShare } from '../../model/fraction.js';
import { SIDES } from '../../model/results/rule-list.js';
import { type Cell, cellAt } from '../../wasm/read/columns/columns.js';
import { KNOWN_MEASURES } from '../../wasm/rules/derived-measures.js';
import { MAY_BE_INFINITE } from '../../wasm/rules/saved-rules.js';
import type { BatchRows } from '../baskets/rows/batch-rows.js';
import { NOT_A_NUMBER, NumberReader } from '../baskets/rows/numbers.js';
import { readRows } from '../baskets/rows/rows.js';
import { recovering, Tables } from '../baskets/tables.js';
import { isUnnamed } from '../detect/columns.js';
import { textAt } from '../item-text.js';
import type { Source } from '../sources/sources.js';
import { NOTHING_TO_READ, placeOf, type TableRange } from '../table.js';
import { itemSetReader } from './item-sets.js';
import { checkColumns, fieldOf, type Row } from './rule-rows.js';

/** A rule as its table has it, and where, for messages. */
export type RuleRow = [row: Row, place: () => string];

/** Which numbers are read: those that rank by `sortBy`, if that is given, or with `all` every column of them. */
interface Wanted {
  sortBy?: string;
  all?: boolean;
}

interface NumberColumn {
  field: string;
  /** NaN for an empty cell. */
  values: Float64Array;
  /** The first cell that holds other text. */
  stray?: { row: number; text: string };
}

interface RuleBatch {
  range: TableRange;
  positions: Float64Array;
  sides: (Cell | null)[][];
  numbers: NumberColumn[];
}

function unusualNumber(text: string): number {
  const [isInfinite, sign] = /^([+-]?)(?:inf|infinity|\u221e)$/i.exec(text) ?? [];
  if (isInfinite) return Number(`${sign}Infinity`);
  return text.endsWith('%') ? parseSignedShare(text) : Number.NaN;
}

function numberColumn(rows: BatchRows, reader: NumberReader, index: number, field: string): NumberColumn {
  const values = reader.read(rows, index);
  const cells = rows.scalars(index);
  for (let row = values.indexOf(NOT_A_NUMBER); row >= 0; row = values.indexOf(NOT_A_NUMBER, row + 1)) {
    const text = textAt(rows.kernel, cells, rows.list.at(row));
    values[row] = unusualNumber(text);
    if (Number.isNaN(values[row])) return { field, values, stray: { row, text } };
  }
  return { field, values };
}

const ranks = (field: string, { sortBy }: Wanted): boolean =>
  sortBy !== undefined && [sortBy, ...KNOWN_MEASURES].includes(field);

export function readRuleBatches(partition: Iterable<TableRange>, wanted: Wanted): Promise<Iterable<RuleBatch>> {
  const isWanted = (field: string): boolean =>
    !SIDES.some((side) => side === field) && (wanted.all ? !isUnnamed(field) : ranks(field, wanted));
  return readRows(partition, { skipBadRows: false }, function* (cursor, ranges) {
    const reader = new NumberReader(cursor.kernel);
    for (const rows of cursor.over(ranges)) {
      const { kernel, batch, list, table, range } = rows;
      const listed = Array.from(list.rows);
      const fields = table.columns.map((column) => fieldOf(column, wanted.sortBy));
      const sides = SIDES.map((side) => {
        const column = rows.column(fields.indexOf(side));
        return listed.map((row) => cellAt(kernel, column, row) ?? null);
      });
      const numbers = fields.flatMap((field, at) => (isWanted(field) ? numberColumn(rows, reader, at, field) : []));
      yield { range, positions: Float64Array.from(listed, (row) => batch.positionOf(row)), sides, numbers };
    }
  });
}

/** JSON has `null` in the place of Infinity. A rule that no basket applies to has it for all of its measures. */
export function restoreInfinities(row: Row): void {
  const isAbsent = (field: string): boolean => row[field] === null || Number.isNaN(row[field]);
  for (const field of MAY_BE_INFINITE)
    if (isAbsent(field) && !isAbsent('confidence')) row[field] = Number.POSITIVE_INFINITY;
}

/** A data frame saves the id 2 as 2.0, and then all ids alike. Our own sets in braces are as they are written. */
function setsByText(texts: string[]): Map<string, string[] | undefined> {
  const sets = texts.map(itemSetReader(texts));
  const isFloat = (item: string): boolean => /^\s*-?\d+\.0$/.test(item);
  const areFloats = texts.every((text, at) => !text.startsWith('{') && sets[at]?.every(isFloat));
  return new Map(texts.map((text, at) => [text, areFloats ? sets[at]?.map((item) => item.slice(0, -2)) : sets[at]]));
}

/** A column with any text gives no numbers. In one that ranks, the text is passed on, to be refused. */
function* rowsOf(batches: RuleBatch[], wanted: Wanted): Generator<RuleRow> {
  const texts = new Set<string>();
  const ofText = new Set<string>();
  for (const { sides, numbers } of batches) {
    for (const cells of sides) for (const cell of cells) if (typeof cell === 'string') texts.add(cell.trim());
    for (const { field, stray } of numbers) if (stray && !ranks(field, wanted)) ofText.add(field);
  }
  texts.delete('');
  const sets = setsByText([...texts]);
  const sideIn = (cell: Cell | null): unknown => (typeof cell === 'string' ? sets.get(cell.trim())?.slice() : cell);
  for (const { range, positions, sides, numbers } of batches) {
    const columns = numbers.filter(({ field }) => !ofText.has(field));
    for (const [at, position] of positions.entries()) {
      const row: Row = { antecedent: sideIn(sides[0][at]), consequent: sideIn(sides[1][at]) };
      for (const { field, values, stray } of columns) row[field] = stray?.row === at ? stray.text : values[at];
      if (range.table.storage.format === 'json') restoreInfinities(row);
      yield [row, () => placeOf(range, position)];
    }
  }
}

/** In the table's order. */
export async function readRuleTable(
  context: Context,
  sources: Source[],
  wanted: Wanted,
  warn: (warning: string) => void,
): Promise<Iterable<RuleRow>> {
  // As in a table that is looked up, no row is taken for a total and left out.
  const lookupColumns = [...SIDES.flatMap((side) => [side, `${side}s`]), wanted.sortBy ?? 'confidence'];
  const tables = await Tables.open(context, sources, { asRecords: true, lookupColumns });
  const batches = await recovering([tables], async () => {
    for (const { file, table } of tables.opened)
      if (table.layout !== NOTHING_TO_READ.layout) checkColumns(file.name, table.columns, wanted.sortBy);
    return (await tables.partitions()).mapPartitions(readRuleBatches, wanted).named('read rules').collect();
  });
  for (const guess of tables.guesses) warn(guess);
  return rowsOf(batches, wanted);
}
