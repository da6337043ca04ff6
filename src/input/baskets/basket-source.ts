// The driver's handle on a job's input: it builds the datasets that scan it.

import type { Broadcast, Counters, Dataset } from '../../engine/index.js';
import { option } from '../../model/options/spelling.js';
import { plural } from '../../model/text.js';
import type { OpenedTable } from '../formats/open-tables.js';
import type { Cleaning, Remarks } from '../table.js';
import { UNGROUPED_ROWS } from '../tallies.js';
import type { Scanned, ScanPlan } from './item-scanner.js';
import type { Ancestors } from './side-files/hierarchy.js';
import { tableWarnings } from './tables.js';

/** Its sizes are guesses, and rough ones while a stream is arriving. */
export interface BasketSource {
  readonly tables: OpenedTable[];
  readonly cleaning: Cleaning;
  /** What a pass over all of the tables has to say of them. */
  readonly remarks?: Remarks;
  readonly bytes: number;
  readonly baskets: number;
  readonly partitions: number;
  /** A bound on its different items, if one is known. */
  readonly mostItems?: number;
  /** Present while a stream is arriving, and waits for its end. Until then, a sample is of its start alone. */
  readonly arrival?: () => Promise<void>;
  /** The rows that never reach a scan. They are known once one has run. */
  leftOut(): { skippedRows: number; rowsWithoutKey: number; tallies?: Counters };
  /** The share of the input that a scan of at least `share` reads. */
  roundShare(share: number): number;
  /** With `isKept`, the result is cached. A stream is scanned as it arrives, so that scan has run by then. */
  scan(plan: Broadcast<ScanPlan>, isKept: boolean): Promise<Dataset<Scanned>>;
}

export interface OpenedInput {
  /** With --hierarchy. */
  ancestors?: Ancestors;
  /** Runs `work` on the input, again if it turns out to have been cut or decoded wrongly. */
  read<T>(work: (source: BasketSource) => Promise<T>): Promise<T>;
}

export const keptIf = <T>(isKept: boolean, dataset: Dataset<T>): Dataset<T> => (isKept ? dataset.cache() : dataset);

export function inputWarnings({ tables, leftOut, remarks, cleaning }: BasketSource, skippedRows: number): string[] {
  const { rowsWithoutKey, tallies } = leftOut();
  const warnings = [...tableWarnings(tables, skippedRows, tallies), ...(remarks?.warnings ?? [])];
  warnings.push(...(cleaning.warnings ?? []));
  if (rowsWithoutKey > 0)
    warnings.push(
      `Left out ${plural(rowsWithoutKey, 'row')} with an empty ${option(cleaning.hasEvents ? 'sequence' : 'basket')} cell.`,
    );
  const ungrouped = tallies?.get(UNGROUPED_ROWS);
  if (ungrouped)
    warnings.push(`Left out ${plural(ungrouped, 'row')} in no group: the ${option('by')} cell is empty or missing.`);
  return warnings;
}

/** A file's name is left out where there is no other. */
export function assumptions({ tables, remarks }: BasketSource): string[] {
  const everywhere = (text: string): boolean => tables.every(({ assumed }) => assumed.includes(text));
  const all = tables.flatMap(({ file, assumed }) =>
    assumed.map((text) => (everywhere(text) ? text : `${file.name}: ${text}`)),
  );
  return [...new Set([...all, ...(remarks?.assumed ?? [])])];
}
