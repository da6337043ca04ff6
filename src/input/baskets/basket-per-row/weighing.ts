// Adds up the weights of a table before it is scanned, since they and not its size say how much work it is.

import type { Context, Dataset } from '../../../engine/index.js';
import { indexes, sumOf } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { MAX_BASKETS } from '../../../model/limits.js';
import { formatCount } from '../../../model/text.js';
import { bytesOf, type Cleaning, type TableRange } from '../../table.js';
import { readRows } from '../rows/rows.js';
import type { Tables } from '../tables.js';

export interface Weighed {
  baskets: number;
  /** Of the table, if each row stood there as often as it counts. */
  bytes: number;
  pieces: Dataset<TableRange>;
}

export function sumWeights(
  partition: Iterable<TableRange>,
  skipBadRows: boolean,
): Promise<Iterable<[rows: number, baskets: number]>> {
  return readRows(partition, { skipBadRows }, (cursor, ranges): [number, number][] => {
    let [rows, baskets] = [0, 0];
    for (const { batch, list, weights } of cursor.over(ranges)) {
      rows += batch.rows;
      for (const row of list.rows) baskets += weights?.[row] ?? 1;
    }
    return [[rows, baskets]];
  });
}

export async function weigh(
  context: Context,
  tables: Tables,
  limited: TableRange[] | undefined,
  { skipBadRows }: Cleaning,
): Promise<Weighed> {
  const sums = await (await tables.partitions(limited))
    .mapPartitions(sumWeights, skipBadRows)
    .named('add up weights')
    .collect();
  const baskets = sumOf(sums.map(([, weight]) => weight));
  if (baskets > MAX_BASKETS) {
    throw new UsageError(
      `The weights add up to ${formatCount(baskets)}, and there may be ${formatCount(MAX_BASKETS)} baskets. Scale them down.`,
    );
  }
  const ranges = limited ?? tables.ranges;
  const meanWeight = baskets / Math.max(1, sumOf(sums.map(([rows]) => rows)));
  const bytes = bytesOf(ranges) * Math.max(1, meanWeight);
  const count = tables.partitionsFor(bytes);
  if (meanWeight < count) return { baskets, bytes, pieces: await tables.partitions(limited, count) };
  // A few heavy rows would make partitions that are neither even nor alike, so each takes a share of every row.
  const shared = indexes(count).map((index) =>
    ranges.map((range): TableRange => ({ ...range, share: [index, count] })),
  );
  return { baskets, bytes, pieces: context.fromPartitions('input', shared) };
}
