import { type Condition, conditionsOf } from '../conditions.js';
import { namedColumns } from '../detect/layout/layout.js';
import type { DecodingOptions } from '../detect/plain-files.js';
import { listOf, type ReadingOptions } from '../options.js';
/** What the flags ask of a source that names its own columns. */
export interface ColumnRequest {
  /** What the flags make of a row. If that is `open`, a list column may be the basket. */
  layout: 'open' | 'column' | 'rows' | 'one-hot' | 'categories' | 'record';
  /** The columns that the job reads, in the user's spelling; all of them when absent. */
  columns: string[] | undefined;
  /** Those of `columns` that a folder's name gives if the source does not. */
  optional: string[];
  /** Columns that give no items where the format itself says what a basket is. */
  ignore: string[];
  /** The columns that say whether a row counts. A format may use their conditions to pass over rows. */
  where: [column: string, conditions: Condition[]][];
  skipBadRows: boolean;
  /** Whether only some of a record's columns will be read, once it is known which it has. */
  isLookup?: boolean;
  /** Whether a guess at the columns from the first records has proved wrong. */
  surveysAll: boolean;
  /** For a JSON document, where a table that cannot be read in place is stored. */
  folder?: string;
}

export interface OpeningOptions extends ReadingOptions, DecodingOptions {
  surveysAll?: boolean;
}

export function requestFor(options: OpeningOptions, optional: string[] = []): ColumnRequest {
  const { items, basket, oneHot, categorical, weight, asRecords, skipBadRows = false, surveysAll = false } = options;
  const columns = namedColumns(options).flatMap((name) =>
    [...listOf(items), weight, ...Object.keys(options.where ?? {})].includes(name) ? [name] : name.split(','),
  );
  const byItems = basket !== undefined ? 'rows' : items !== undefined ? 'column' : undefined;
  return {
    layout: byItems ?? (asRecords ? 'record' : oneHot ? 'one-hot' : categorical ? 'categories' : 'open'),
    columns: byItems && columns,
    optional,
    ignore: listOf(options.ignore).flatMap((name) => name.split(',')),
    where: [...conditionsOf(options.where), ...listOf(weight).map((name): [string, Condition[]] => [name, []])],
    skipBadRows,
    isLookup: options.lookupColumns !== undefined,
    surveysAll,
  };
}
