// The driver's handle on a job's input: it cuts the input into partitions and builds the datasets that scan it.
import type { Broadcast, Context, Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { plural } from '../model/text.js';
import { cleaningFor } from './cleaning.js';
import { SAMPLED_RECORDS } from './formats/schemaless.js';
import { firstKeys, ROWS_WITHOUT_KEY, routeRows, SKIPPED_ROWS } from './item-rows.js';
import type { ScanPlan } from './item-scanner.js';
import { type FirstRecords, firstRecords } from './limit.js';
import type { OpenedTable } from './open-tables.js';
import type { InputOptions, ReadingOptions } from './options.js';
import { isSampled, type Scanned, scanGroups, scanRanges } from './scan.js';
import { gatherSources, type Source } from './sources.js';
import type { Cleaning, TableRange } from './table.js';
import { bytesOf, recovering, Tables, tableWarnings } from './tables.js';

/** A reducer holds its rows about this many times over while it groups them. */
const GROUPING_OVERHEAD = 6;
const LARGEST_REDUCER_BYTES = 128 << 20;
/** Reducers whose tables fit in the processor's cache are much faster, so a task takes several small ones in turn. */
const SMALL_REDUCER_BYTES = 1 << 19;
const MOST_SMALL_REDUCERS = 512;

export interface BasketSource {
  tables: OpenedTable[];
  cleaning: Cleaning;
  bytes: number;
  /** A rough guess. */
  baskets: number;
  partitions: number;
  /** The rows that never reach a scan. They are known once one has run. */
  leftOut(): { skippedRows: number; rowsWithoutKey: number };
  /** The share of the input that a scan of at least `share` reads. */
  roundShare(share: number): number;
  scan(plan: Broadcast<ScanPlan>): Dataset<Scanned>;
}

export interface OpenedInput {
  /** Runs `work` on the input, again if it turns out to have been cut or decoded wrongly. */
  read<T>(work: (source: BasketSource) => Promise<T>): Promise<T>;
}

export async function openInput(context: Context, sources: Source[], options: ReadingOptions): Promise<OpenedInput> {
  const cleaning = await cleaningFor(context, options);
  const main = await openEnough(context, sources, options, cleaning);
  const joinOptions = { basket: options.basket, where: options.joinWhere, skipBadRows: options.skipBadRows };
  const joined =
    options.join === undefined
      ? undefined
      : await Tables.open(context, await gatherSources(context, options.join), joinOptions);
  let source: BasketSource | undefined;
  return {
    read: (work) =>
      recovering(joined ? [main, joined] : [main], async () => {
        const prepared = source ?? (await prepare(context, main, joined, cleaning, options));
        source = undefined;
        const result = await work(prepared);
        source = prepared;
        return result;
      }),
  };
}

/** The stage that finds where `--limit` cuts the input. */
export const LIMIT_STAGE = 'find the limit';

const inOneTask = (context: Context, { ranges }: Tables): Dataset<TableRange> =>
  context.fromPartitions('input', [ranges]).named(LIMIT_STAGE);

async function findLimit(context: Context, tables: Tables, limit: number, cleaning: Cleaning): Promise<FirstRecords> {
  const [found] = await inOneTask(context, tables).mapPartitions(firstRecords, limit, cleaning).collect();
  return found;
}

/** Fetches ever more of a lone collection until it has `limit` baskets. Rows of one basket may lie anywhere in it. */
async function openEnough(
  context: Context,
  sources: Source[],
  options: InputOptions,
  cleaning: Cleaning,
): Promise<Tables> {
  const { limit, basket } = options;
  if (limit === undefined || basket || sources.length > 1) return Tables.open(context, sources, options);
  for (let documents = limit; ; documents = 8 * Math.max(documents, SAMPLED_RECORDS)) {
    const tables = await Tables.open(context, sources, options, documents);
    if (!tables.isCut || (await findLimit(context, tables, limit, cleaning)).areEnough) return tables;
  }
}

async function prepare(
  context: Context,
  main: Tables,
  joined: Tables | undefined,
  cleaning: Cleaning,
  options: InputOptions,
): Promise<BasketSource> {
  const { limit, basket } = options;
  const { ranges } = limit && !basket ? await findLimit(context, main, limit, cleaning) : main;
  const pieces = await main.partitions(ranges);
  const bytes = bytesOf(ranges);
  const common = {
    tables: main.opened,
    cleaning,
    bytes,
    baskets: bytes / (main.opened[0]?.recordBytes ?? 1),
  };
  const skippedRows = sumOf(main.opened.map((table) => table.skippedRows));
  if (!basket) {
    return {
      ...common,
      partitions: pieces.partitions,
      leftOut: () => ({ skippedRows, rowsWithoutKey: 0 }),
      roundShare: (share) => share,
      scan: (plan) => pieces.mapPartitions(scanRanges, plan),
    };
  }

  const onlyKeys = await context.broadcast(
    limit ? await inOneTask(context, main).mapPartitions(firstKeys, limit, cleaning).collect() : undefined,
  );
  const forMemory = bytes / Math.min(LARGEST_REDUCER_BYTES, context.resources.taskMemory / GROUPING_OVERHEAD);
  const forSpeed = Math.min(MOST_SMALL_REDUCERS, bytes / SMALL_REDUCER_BYTES);
  const reducers = Math.min(MAX_PARTITIONS, Math.ceil(Math.max(pieces.partitions, forMemory, forSpeed)));
  const rows = joined ? pieces.union(await joined.partitions()) : pieces;
  const counters = context.counters();
  const grouped = rows
    .mapPartitions(routeRows, cleaning, reducers, onlyKeys, counters)
    .named('group rows')
    .partitionBy(reducers, Number);
  return {
    ...common,
    // Baskets of about eight rows.
    baskets: common.baskets / 8,
    partitions: pieces.partitions,
    leftOut: () => ({
      skippedRows: skippedRows + counters.get(SKIPPED_ROWS),
      rowsWithoutKey: counters.get(ROWS_WITHOUT_KEY),
    }),
    roundShare: (share) => 1 / Math.min(reducers, Math.floor(1 / share)),
    scan: (plan) =>
      grouped
        .coalesce(pieces.partitions)
        .filter(isSampled, plan.value.share)
        .mapPartitions(scanGroups, plan, joined !== undefined),
  };
}

export function inputWarnings({ tables, leftOut }: BasketSource, skippedRows: number): string[] {
  const { rowsWithoutKey } = leftOut();
  const warnings = tableWarnings(tables, skippedRows);
  if (rowsWithoutKey > 0) warnings.push(`Left out ${plural(rowsWithoutKey, 'row')} with an empty --basket cell.`);
  return warnings;
}
