// One pass over an input that keeps every basket, with its key.

import type { Context, Dataset } from '../../../engine/index.js';
import { sumOf } from '../../../model/arrays.js';
import type { KeyShape } from '../../../model/keyed-rows.js';
import { plural } from '../../../model/text.js';
import { type Cleaning, nameOfColumn } from '../../table.js';
import { assumptions, type BasketSource, inputWarnings } from '../basket-source.js';
import { everyBasket } from '../count-items.js';
import type { Scanned, ScannedBlock, ScanPlan } from '../item-scanner.js';
import type { ScannedKeys } from './key-logs.js';
import { rowsBeforeSpans } from './row-numbers.js';

export interface KeyedScan {
  /** Each partition is one task's output. Rows have their numbers in their files. */
  scanned: Dataset<Scanned>;
  /** The same without those numbers, for a use that needs no keys. */
  unnumbered: Dataset<Scanned>;
  /** The different items of each task, added up. */
  itemsOfTasks: number;
  shape: KeyShape;
  cleaning: Cleaning;
  baskets: number;
  skippedRows: number;
  assumed: string[];
  warnings: string[];
  release(): void;
}

export function keysOfBlock({ keys }: ScannedBlock): ScannedKeys {
  if (!keys) throw new Error('A source of baskets has dropped their keys.');
  return keys;
}

export function figuresOf(record: Scanned) {
  if ('newItems' in record) return [];
  const { baskets, skippedRows, spans = [], itemCounts } = record;
  return [{ baskets, skippedRows, spans, items: itemCounts.length }];
}

/** `rowsBefore` has a number for each span of each partition. */
export function* numberRows(partition: number, records: Iterable<Scanned>, rowsBefore: number[][]): Generator<Scanned> {
  for (const record of records) {
    if ('newItems' in record && record.keys && 'span' in record.keys) {
      const before = rowsBefore[partition][record.keys.span];
      yield { ...record, keys: { ...record.keys, numbers: record.keys.numbers.map((number) => before + number) } };
    } else yield record;
  }
}

function shapeOf({ tables }: BasketSource, basketColumns: string[]): KeyShape {
  if (basketColumns.length === 0) return { hasFile: tables.length > 1 };
  // The file's own spelling of the names, if it has any rows.
  for (const { table } of tables)
    if (table.layout.kind === 'rows') return { cells: table.layout.keys.map((key) => nameOfColumn(table, key) ?? '') };
  return { cells: basketColumns.flatMap((list) => list.split(',')) };
}

/** Such rows are dropped when their source is first stored, and leave no gap. */
function uncountedRows({ tables }: BasketSource): string[] {
  return tables
    .filter(({ skippedRows }) => skippedRows > 0)
    .map(({ file, skippedRows }) => `${file.name}: the row numbers leave out its ${plural(skippedRows, 'bad row')}.`);
}

export async function scanWithKeys(
  context: Context,
  source: BasketSource,
  { basketColumns, ignoresWeights }: { basketColumns: string[] } & Pick<ScanPlan, 'ignoresWeights'>,
): Promise<KeyedScan> {
  const { cleaning } = source;
  const plan: ScanPlan = { ...everyBasket(), cleaning, share: 1, keepsKeys: true, ignoresWeights };
  const kept = await source.scan(await context.broadcast(plan), true);
  const tasks = await kept.flatMap(figuresOf).named('read baskets').collect();
  const allBefore = rowsBeforeSpans(
    tasks.flatMap(({ spans }) => spans),
    source.tables,
  );
  const rowsBefore = tasks.map(({ spans }) => allBefore.splice(0, spans.length));
  const skippedRows = sumOf(tasks.map((task) => task.skippedRows)) + source.leftOut().skippedRows;
  const shape = shapeOf(source, basketColumns);
  return {
    ...{ shape, cleaning, skippedRows },
    scanned: kept.mapPartitionsWithIndex(numberRows, await context.broadcast(rowsBefore)),
    unnumbered: kept,
    itemsOfTasks: sumOf(tasks.map((task) => task.items)),
    baskets: sumOf(tasks.map((task) => task.baskets)),
    assumed: assumptions(source),
    warnings: [...inputWarnings(source, skippedRows), ...('cells' in shape ? [] : uncountedRows(source))],
    release: () => kept.uncache(),
  };
}
