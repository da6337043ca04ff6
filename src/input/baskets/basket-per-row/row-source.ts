// The baskets of a table with a basket a row.

import type { Broadcast, Context, Counters, Dataset } from '../../../engine/index.js';
import { indexes, sumOf } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { MAX_BASKETS } from '../../../model/limits.js';
import { formatCount } from '../../../model/text.js';
import type { ReadingOptions } from '../../options.js';
import { bytesOf, type Cleaning, type TableRange } from '../../table.js';
import { keepAsItArrives, startOfStream } from '../arrivals.js';
import { type BasketSource, keptIf } from '../basket-source.js';
import { findBins, hasBins } from '../categories/bins.js';
import { ItemScanner, type Scanned, type ScanPlan } from '../item-scanner.js';
import { readRows } from '../rows/rows.js';
import type { Tables } from '../tables.js';
import { RowNumberer } from '../with-keys/row-numbers.js';
import { doubtsAboutAmounts } from './amount-doubts.js';
import { withinLimit } from './limit.js';

/** Reads `share` of the start of each range. */
export function scanRanges(
  partition: Iterable<TableRange>,
  plan: ScanPlan,
  share: number,
  counters: Counters,
): Promise<Iterable<Scanned>> {
  const ranges = [...partition];
  const isSample = plan.share < 1;
  // Partitions that share their rows leave it to the first to count those that are left out.
  const counts = !isSample && !ranges[0]?.share?.[0];
  // A sample leaves bad rows for the full pass to report.
  const options = {
    skipBadRows: plan.cleaning.skipBadRows || isSample,
    isSample,
    share,
    tallies: counts ? counters : undefined,
  };
  return readRows(ranges, options, function* (cursor, ranges) {
    const scanner = new ItemScanner(cursor.kernel, plan);
    const numberer = plan.keepsKeys ? new RowNumberer(cursor.kernel) : undefined;
    for (const rows of cursor.over(ranges, numberer))
      yield* numberer ? scanner.scanNumbered(rows, numberer) : scanner.scan(rows);
    yield* scanner.finish(counts ? cursor.badRows.skipped : 0, numberer?.spans);
  });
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

/**
 * Adds up the weights before the table is scanned, since they and not its size say how much work it is. Its `bytes`
 * are as if each row stood there as often as it counts.
 */
async function weigh(context: Context, tables: Tables, limited: TableRange[] | undefined, cleaning: Cleaning) {
  const sums = await (await tables.partitions(limited))
    .mapPartitions(sumWeights, cleaning.skipBadRows)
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

export async function rowSource(
  context: Context,
  main: Tables,
  given: Cleaning,
  options: ReadingOptions,
): Promise<BasketSource> {
  const { limit } = options;
  const limited = limit ? await withinLimit(context, main, limit, given) : undefined;
  const weighed = options.weight === undefined ? undefined : await weigh(context, main, limited, given);
  const binned = hasBins(options) ? await findBins(context, await main.partitions(limited), options) : undefined;
  const cleaning = { ...given, bins: binned?.edges };
  let pieces: Promise<Dataset<TableRange>> | Dataset<TableRange> | undefined = weighed?.pieces;
  let tallies = context.counters();
  const bytes = (): number => weighed?.bytes ?? (limited ? bytesOf(limited) : main.expectedBytes);
  const isArriving = (): boolean => !limited && main.arriving !== undefined;

  async function scanArriving(plan: Broadcast<ScanPlan>): Promise<Dataset<Scanned> | undefined> {
    const { share } = plan.value;
    if (share < 1) return (await startOfStream(main, share))?.mapPartitions(scanRanges, plan, 1, tallies);
    // Small segments can be joined into even partitions, once it is known how many there are.
    const scan = (ranges: Dataset<TableRange>): Dataset<Scanned> => ranges.mapPartitions(scanRanges, plan, 1, tallies);
    const arrived = await keepAsItArrives(context, main, scan, { segmentsPerPartition: 4 });
    return arrived?.dataset.coalesce(main.partitionsFor(bytes()));
  }

  return {
    cleaning,
    get remarks() {
      const doubts = options.verbatim ? [] : doubtsAboutAmounts(main.opened, tallies);
      return {
        assumed: binned?.assumed ?? [],
        warnings: [...(binned?.warnings ?? []), ...main.unmatched(tallies), ...doubts],
      };
    },
    get tables() {
      return main.opened;
    },
    get bytes() {
      return bytes();
    },
    get baskets() {
      return weighed?.baskets ?? bytes() / (main.opened[0]?.recordBytes ?? 1);
    },
    get partitions() {
      return main.partitionsFor(bytes());
    },
    get arrival() {
      return isArriving() ? () => main.complete() : undefined;
    },
    leftOut: () => ({ skippedRows: main.skippedRows, rowsWithoutKey: 0, tallies }),
    roundShare: (share) => share,
    async scan(plan, isKept) {
      // Each scan meets the same rows again.
      tallies = context.counters();
      if (plan.value.keepsKeys) {
        // Rows must keep their order, so no two partitions may share one.
        const inOrder = await main.partitions(limited, weighed && main.partitionsFor(weighed.bytes));
        return keptIf(isKept, inOrder.mapPartitions(scanRanges, plan, 1, tallies));
      }
      const arrived = isArriving() ? await scanArriving(plan) : undefined;
      if (arrived) return arrived;
      pieces ??= main.partitions(limited);
      return keptIf(isKept, (await pieces).mapPartitions(scanRanges, plan, plan.value.share, tallies));
    },
  };
}
