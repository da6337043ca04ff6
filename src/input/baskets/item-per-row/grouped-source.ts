// The baskets of a table with an item a row: plans the shuffle that brings each key's rows together.

import { type Context, type Dataset, shuffleLent } from '../../../engine/index.js';
import { MAX_PARTITIONS } from '../../../model/limits.js';
import type { Routed } from '../../../wasm/read/baskets/grouping.js';
import type { Cleaning, TableRange } from '../../table.js';
import { keepAsItArrives, noRecords } from '../arrivals.js';
import { inOneTask } from '../basket-per-row/limit.js';
import { type BasketSource, keptIf } from '../basket-source.js';
import { cutsCells } from '../rows/item-coder.js';
import { type Tables, tableWarnings } from '../tables.js';
import {
  carriesWords,
  copyOfRouted,
  firstKeys,
  ifSampled,
  ROWS_WITHOUT_KEY,
  routeRows,
  SKIPPED_ROWS,
  scanGroups,
} from './keyed-rows.js';

/** What a reducer holds for each item, and for each row if most keys have several, besides the keys' own bytes. */
const BYTES_PER_ITEM = 12;
const BYTES_PER_ROW = 28;
const USUAL_ITEM_BYTES = 5;
/** Most take one, but they are copied on their way out. */
const WORDS_PER_VALUE = 2;
const USUAL_ROWS_PER_BASKET = 8;
/** Reducers whose tables fit in the processor's cache are much faster, so a task takes several small ones in turn. */
const SMALL_REDUCER_ROWS = 1 << 19;
/** Each more makes the blocks of the shuffle smaller, and each block brings its own list of items. */
const MOST_SMALL_REDUCERS = 128;
/** For chance, and for a file whose first rows are longer than the rest. */
const REDUCER_MARGIN = 1.3;
const LARGEST_REDUCER_BYTES = 256 << 20;

/** `bytes` are those of the baskets as lines of text, and `leastReducers` those that memory calls for. */
function estimate(context: Context, main: Tables, joined: Tables | undefined, cleaning: Cleaning) {
  const rows = main.expectedRows;
  const hasLists = cutsCells(cleaning) || main.opened.some((table) => table.hasLists);
  const itemColumns = Math.max(
    1,
    ...main.opened.map(({ table: { layout } }) => ('columns' in layout ? layout.columns.length : 1)),
  );
  const items = hasLists ? main.expectedBytes / USUAL_ITEM_BYTES : rows * itemColumns;
  const bytes = Math.min(main.expectedBytes, items * USUAL_ITEM_BYTES);
  const partitions = main.partitionsFor(bytes, main.expectedBytes);
  const words = items + rows * (Number(cleaning.hasTags ?? 0) + WORDS_PER_VALUE * Number(carriesWords(cleaning)));
  const held = BYTES_PER_ITEM * words + BYTES_PER_ROW * (rows + (joined?.expectedRows ?? 0)) + main.expectedBytes;
  const leastReducers = held / Math.min(LARGEST_REDUCER_BYTES, context.resources.taskMemory);
  const wanted = Math.max(1, leastReducers, Math.min(MOST_SMALL_REDUCERS, rows / SMALL_REDUCER_ROWS));
  // Every partition gets as many reducers.
  const reducers = partitions * Math.min(Math.ceil(wanted / partitions), Math.floor(MAX_PARTITIONS / partitions));
  return { bytes, baskets: rows / USUAL_ROWS_PER_BASKET, words, partitions, reducers, leastReducers };
}

export async function groupedSource(
  context: Context,
  main: Tables,
  joined: Tables | undefined,
  cleaning: Cleaning,
  limit: number | undefined,
): Promise<BasketSource> {
  if (limit) await main.complete();
  const onlyKeys = await context.broadcast(
    limit ? await inOneTask(context, main).mapPartitions(firstKeys, limit, cleaning).collect() : undefined,
  );
  const estimated = () => estimate(context, main, joined, cleaning);
  const { reducers } = estimated();
  const [counters, tallies] = [context.counters(), context.counters()];
  const route = (ranges: Dataset<TableRange>): Dataset<Routed> =>
    ranges.mapPartitions(routeRows, cleaning, reducers, onlyKeys, counters, tallies);

  const arrived = await keepAsItArrives(context, main, (ranges) => route(ranges).map(copyOfRouted), {
    segmentsPerPartition: 1,
    // A pipe may turn out far longer than it was taken to be.
    stillHolds: () => estimated().leastReducers <= 2 * reducers,
  });
  const routed = arrived?.dataset ?? route(await main.partitions());
  const all = joined ? routed.union(route(await joined.partitions())) : routed;
  const grouped = shuffleLent(all.named('group rows'), reducers);
  if (arrived) {
    // Once the shuffle has the runs, their first copy can go.
    await grouped.mapPartitions(noRecords).coalesce(1).named('group rows').count();
    arrived.release();
  }
  const { bytes, baskets, ...size } = estimated();
  const reducerItems = Math.ceil((REDUCER_MARGIN * size.words) / reducers);
  const partitions = Math.min(size.partitions, reducers);
  return {
    ...{ tables: main.opened, cleaning, bytes, baskets, partitions },
    get remarks() {
      const aboutJoined = joined ? [...tableWarnings(joined.opened, 0), ...joined.unmatched(tallies, 'joinWhere')] : [];
      return { assumed: [], warnings: [...main.unmatched(tallies), ...aboutJoined] };
    },
    leftOut: () => ({
      skippedRows: main.skippedRows + counters.get(SKIPPED_ROWS),
      rowsWithoutKey: counters.get(ROWS_WITHOUT_KEY),
      tallies,
    }),
    roundShare: (share) => Math.ceil(share * reducers) / reducers,
    async scan(plan, isKept) {
      const sampled =
        plan.value.share < 1
          ? grouped.mapPartitionsWithIndex(ifSampled, Math.round(plan.value.share * reducers), reducers)
          : grouped;
      return keptIf(
        isKept,
        sampled.coalesce(partitions).mapPartitions(scanGroups, plan, joined !== undefined, reducerItems, reducers),
      );
    },
  };
}
