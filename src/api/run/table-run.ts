// Runs a job that makes a table of an input's baskets, with the key of each.
import type { Context, ContextOptions } from '../../engine/index.js';
import { openDataset } from '../../input/baskets/dataset-source.js';
import { openInput } from '../../input/baskets/open-input.js';
import { type KeyedScan, scanWithKeys } from '../../input/baskets/with-keys/keyed-scan.js';
import {
  type BasketDataset,
  checkInputOptions,
  type Input,
  type InputOptions,
  listOf,
  type ReadingOptions,
} from '../../input/options.js';
import { pathsRead, type Source } from '../../input/sources/sources.js';
import type { Destination, TableSink } from './table-sinks.js';
import type { TableSummary } from './table-types.js';
import { atVenue } from './venue.js';

export interface TableRun extends Omit<Destination, 'warnings'> {
  context: Context;
  /** The first call reads the input. */
  scan(knownBins?: ReadingOptions['knownBins']): Promise<KeyedScan>;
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

async function scanInput(
  context: Context,
  sources: Source[] | BasketDataset,
  { options, ignoresWeights }: TableRequest,
  knownBins: ReadingOptions['knownBins'],
): Promise<KeyedScan> {
  const opened = await (Array.isArray(sources)
    ? openInput(context, sources, { ...options, holdsEveryItem: true, knownBins })
    : // To cut it into more partitions would mix its records up.
      openDataset(context, sources, {
        ...options,
        partitions: Math.min(sources.partitions, options.partitions ?? sources.partitions),
      }));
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
  return atVenue({ input, options }, ({ context, runtime, open }) => {
    for (const path of pathsRead(rulesPath, {})) runtime.inputPaths.add(path);
    const earlierStages = context.stages.length;
    return sink(runtime, async ({ warnings: aboutOutput, ...destination }) => {
      const own = new Set(aboutOutput);
      let scanning: Promise<KeyedScan> | undefined;
      const scan: TableRun['scan'] = (knownBins) =>
        (scanning ??= open().then((sources) => scanInput(context, sources, request, knownBins)));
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
  });
}
