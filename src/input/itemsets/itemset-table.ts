// Itemsets from a column of a table, or from a file of baskets.

import type { Context } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { type ItemLists, itemListsOf } from '../../model/results/item-lists.js';
import { concatRows, type Rows } from '../../model/rows.js';
import { type Cell, cellAt } from '../../wasm/read/columns/columns.js';
import { BAD_ROW } from '../bad-rows.js';
import { assumptions, inputWarnings } from '../baskets/basket-source.js';
import { everyBasket } from '../baskets/count-items.js';
import { newItemsOf, type Scanned } from '../baskets/item-scanner.js';
import { openInput } from '../baskets/open-input.js';
import { readRows } from '../baskets/rows/rows.js';
import { recovering, Tables } from '../baskets/tables.js';
import { findColumn, indexOfColumn } from '../detect/columns.js';
import type { ReadingOptions } from '../options.js';
import { itemSetReader } from '../rules/item-sets.js';
import type { Source } from '../sources/sources.js';
import { bytesOf, isDelimited, placeOf, type Remarks, type TableRange } from '../table.js';

/** As this package, Spark and arules name it, and as mlxtend does. */
const ITEMSET_COLUMNS = ['items', 'itemsets', 'itemset'];

const HEADER = /(?:^\uFEFF?|([,;|\t])) *"?(?:items|itemsets?|antecedents?)"? *(?:([,;|\t])|$)/i;
/** The cells of a piece decide together how lists are written, so pieces are not small, whatever --partitions says. */
const PIECE_BYTES = 2 << 20;

/** Is told of all the rows so far and their items, and refuses too many. */
export type SizeCheck = (rows: number, items: number) => void;

export type ReadItemsets = Remarks & { parts: ItemLists[]; doubt?: string };

export async function gatherParts(found: AsyncIterable<ItemLists>, check: SizeCheck): Promise<ItemLists[]> {
  const parts: ItemLists[] = [];
  let [rows, items] = [0, 0];
  for await (const part of found) {
    for (const side of part.sides) [rows, items] = [rows + side.offsets.length - 1, items + side.items.length];
    check(rows, items);
    parts.push(part);
  }
  return parts;
}

/** A part for each task that scanned. */
export function* listsOfScan(records: Iterable<Scanned>): Generator<ItemLists> {
  let [names, blocks]: [string[], Rows[]] = [[], []];
  for (const record of records) {
    if ('newItems' in record) {
      names = names.concat(newItemsOf(record));
      blocks.push(record);
    } else {
      yield { names, sides: [concatRows(blocks)] };
      [names, blocks] = [[], []];
    }
  }
}

export async function readAsBaskets(
  context: Context,
  sources: Source[],
  options: ReadingOptions,
  check: SizeCheck,
): Promise<ReadItemsets> {
  const input = await openInput(context, sources, { ...options, holdsEveryItem: true });
  return input.read(async (source) => {
    const plan = await context.broadcast({ ...everyBasket(), cleaning: source.cleaning, share: 1 });
    const scanned = await source.scan(plan, false);
    const parts = await gatherParts(scanned.mapPartitions(listsOfScan).named('read itemsets'), check);
    const spaced = source.tables.find(({ table }) => isDelimited(table) && table.storage.separator === ' ');
    const doubt = spaced && `${spaced.file.name} is cut at its spaces. If items have spaces, end its name with .csv.`;
    return { parts, doubt, assumed: assumptions(source), warnings: inputWarnings(source, 0) };
  });
}

/** A reader of baskets would lose an item such as `None` or `[x]`, which a result does not put in quotes. */
export function readTextCells(partition: Iterable<TableRange>, name: string): Promise<Iterable<ItemLists>> {
  return readRows(partition, { skipBadRows: false }, (cursor, ranges) => {
    const [cells, positions, rangeOf]: [Cell[], number[], TableRange[]] = [[], [], []];
    for (const rows of cursor.over(ranges)) {
      const { kernel, batch, list, table, range } = rows;
      const column = rows.column(findColumn(range.file.name, table.columns, name));
      for (const row of Array.from(list.rows)) {
        const cell = cellAt(kernel, column, row);
        cells.push(typeof cell === 'string' ? cell.trim() || undefined : cell);
        positions.push(batch.positionOf(row));
        rangeOf.push(range);
      }
    }
    const itemsIn = itemSetReader(cells.filter((cell) => typeof cell === 'string'));
    function* itemsets(): Generator<string[][]> {
      for (const [row, cell] of cells.entries()) {
        const itemset = typeof cell === 'string' ? itemsIn(cell) : cell;
        if (!itemset)
          throw new UsageError(
            `${placeOf(rangeOf[row], positions[row])}: ${name} is not a list of items. Write one item, or several as in {tea, jam}, or drop the row.`,
            BAD_ROW,
          );
        yield [itemset];
      }
    }
    return [itemListsOf(itemsets(), 1)];
  });
}

/**
 * Of delimited text with a column of itemsets or rules, which a title may precede. The commas between items would
 * mislead a guess from all rows. A lone column has whole lines for cells.
 */
export function separatorInHeader(head: string): string | undefined {
  for (const line of head.split(/[\r\n]+/, 5)) {
    const [isHeader, before, after] = HEADER.exec(line) ?? [];
    if (isHeader) return before ?? after ?? '\t';
  }
  return undefined;
}

/** Nothing if they have no column of itemsets. */
export async function readItemsetTable(
  context: Context,
  sources: Source[],
  separator: string | undefined,
  check: SizeCheck,
): Promise<ReadItemsets | undefined> {
  // As in a table that is looked up, no row is taken for a total and left out.
  const tables = await Tables.open(context, sources, { asRecords: true, lookupColumns: ITEMSET_COLUMNS, separator });
  // A file without rows shows no columns.
  const first = tables.opened.find(({ table }) => table.columns.length > 0);
  if (!first) return bytesOf(tables.ranges) === 0 ? { parts: [], assumed: [], warnings: [] } : undefined;
  const { file, table, hasLists } = first;
  const has = (name: string): boolean => indexOfColumn(table.columns, name) >= 0;
  const column = ITEMSET_COLUMNS.find(has);
  if (!column && ['antecedent', 'antecedents'].some(has)) throw holdsRules(file.name);
  if (!column) return undefined;
  if (hasLists) return readAsBaskets(context, sources, { items: column, verbatim: true }, check);
  const parts = await recovering([tables], async () => {
    const pieces = await tables.partitions(undefined, Math.ceil(bytesOf(tables.ranges) / PIECE_BYTES) || 1);
    return gatherParts(pieces.mapPartitions(readTextCells, column).named('read itemsets'), check);
  });
  return { parts, assumed: [], warnings: tables.guesses };
}

export const holdsRules = (fileName: string): UsageError =>
  new UsageError(`${fileName} holds rules, not itemsets. Give it to ${option('rules')}.`);
