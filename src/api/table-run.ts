// Runs a job that makes a table of an input's baskets, with the key of each.
import { Context, type ContextOptions, checkPartitions, type Runtime } from '../engine/index.js';
import { openDataset } from '../input/baskets/dataset-source.js';
import { type KeyedScan, scanWithKeys } from '../input/baskets/keyed-scan.js';
import { openInput } from '../input/baskets/open-input.js';
import { type BasketDataset, checkInputOptions, type Input, type InputOptions, listOf } from '../input/options.js';
import { gatherSources, pathsRead } from '../input/sources/sources.js';
import type { Summary } from '../model/results.js';
import { withContext } from './context.js';
import { checkDatasetOptions, type DatasetHost, hostOf, isDataset } from './dataset-input.js';
import type { Destination, TableSink } from './table-sinks.js';

export type TableSummary = Pick<
  Summary,
  'baskets' | 'rows' | 'skippedRows' | 'assumed' | 'warnings' | 'workers' | 'milliseconds' | 'stages'
>;

export interface TableRun extends Omit<Destination, 'warnings'> {
  context: Context;
  /** The first call reads the input. */
  scan(): Promise<KeyedScan>;
  warn(warning: string): void;
}

interface TableRequest {
  input: Input | BasketDataset;
  options: InputOptions & ContextOptions;
  sink: TableSink;
  /** Another file that is read. */
  rulesPath?: string;
  ignoresWeights?: boolean;
}

async function scanInput(context: Context, { input, options, ignoresWeights }: TableRequest): Promise<KeyedScan> {
  const opened = await (isDataset(input)
    ? // To cut it into more partitions would mix its records up.
      openDataset(context, input, {
        ...options,
        partitions: Math.min(input.partitions, options.partitions ?? input.partitions),
      })
    : openInput(context, await gatherSources(context, input), { ...options, holdsEveryItem: true }));
  return opened.read((source) =>
    scanWithKeys(context, source, { basketColumns: listOf(options.basket), ignoresWeights }),
  );
}

export async function runTable<Figures extends { rows: number }>(
  request: TableRequest,
  work: (run: TableRun) => Promise<Figures>,
): Promise<Figures & TableSummary> {
  const started = performance.now();
  const { input, options, sink, rulesPath = [] } = request;
  checkInputOptions(options);
  const paths = [...pathsRead(isDataset(input) ? [] : input, options), ...pathsRead(rulesPath, {})];
  const job = (context: Context, runtime: Runtime): Promise<Figures & TableSummary> => {
    for (const path of paths) runtime.inputPaths.add(path);
    const earlierStages = context.stages.length;
    return sink(runtime, async ({ warnings: aboutOutput, ...destination }) => {
      const own = new Set(aboutOutput);
      let scanning: Promise<KeyedScan> | undefined;
      const scan = (): Promise<KeyedScan> => (scanning ??= scanInput(context, request));
      const figures = await work({ ...destination, context, scan, warn: (warning) => own.add(warning) });
      const { baskets, skippedRows, assumed, warnings, release } = await scan();
      release();
      return {
        ...{ baskets, ...figures, skippedRows, assumed, warnings: [...warnings, ...own] },
        workers: context.workers,
        milliseconds: performance.now() - started,
        stages: context.stages.slice(earlierStages),
      };
    });
  };
  if (!isDataset(input)) {
    return withContext(options, (context, runtime) => {
      runtime.expect('long');
      return job(context, runtime);
    });
  }
  checkDatasetOptions(options);
  const { runtime } = hostOf(input) as DatasetHost;
  return job(
    new Context(runtime, options.partitions === undefined ? undefined : checkPartitions(options.partitions)),
    runtime,
  );
}
