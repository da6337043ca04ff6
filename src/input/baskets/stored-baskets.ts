// An input that has been read once, and is kept as its baskets with every item and key.

import { type Context, type Dataset, type Lasting, makeLasting } from '../../engine/index.js';
import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { pickBaskets } from '../../model/keyed-rows.js';
import { option } from '../../model/options/spelling.js';
import { rowCount } from '../../model/rows.js';
import { Kernel } from '../../wasm/kernel.js';
import { listOf, type ReadingOptions } from '../options.js';
import { type BasketSource, keptIf, type OpenedInput } from './basket-source.js';
import { otherBinAmong } from './categories/bin-names.js';
import { ItemScanner, type Scanned, type ScanPlan } from './item-scanner.js';
import type { Ancestors } from './side-files/hierarchy.js';
import { type KeyedScan, scanWithKeys } from './with-keys/keyed-scan.js';

/** What a scan that counts every item gives: no keys, and no rows for empty baskets. */
export function* withoutEmptyRows(records: Iterable<Scanned>): Generator<Scanned> {
  let rows = 0;
  for (const record of records) {
    if ('newItems' in record) {
      const offsets = withoutRepeats(record.offsets);
      rows += offsets.length - 1;
      yield { offsets, items: record.items, newItems: record.newItems };
    } else {
      yield { ...record, rows };
      rows = 0;
    }
  }
}

function withoutRepeats(offsets: Uint32Array): Uint32Array {
  for (let at = 1; at < offsets.length; at++)
    if (offsets[at] === offsets[at - 1]) return offsets.filter((offset, place) => offset !== offsets[place - 1]);
  return offsets;
}

/** Each record comes with which of `pieces` equal parts of its rows to read. A sample is the start of that part. */
export function scanStored(
  records: Iterable<[Scanned, piece: number]>,
  plan: ScanPlan,
  pieces: number,
): Iterable<Scanned> {
  // The baskets are clean already.
  const cleaning = { ...plan.cleaning, replacements: [] };
  return Kernel.during(function* (kernel) {
    const scanner = new ItemScanner(kernel, { ...plan, cleaning });
    let [known, skippedRows] = [0, 0];
    for (const [record, piece] of records) {
      if (!('newItems' in record)) {
        known = 0;
        if (piece === 0) skippedRows += record.skippedRows;
        continue;
      }
      const [first, end] = [piece, piece + 1].map((cut) => Math.floor((cut * rowCount(record)) / pieces));
      const offsets = record.offsets.subarray(first, first + Math.ceil(plan.share * (end - first)) + 1);
      const [start] = offsets;
      const items = record.items.subarray(start, offsets[offsets.length - 1]);
      const part = { ...record, offsets: start === 0 ? offsets : offsets.map((offset) => offset - start), items };
      yield* scanner.scanAgain(part, known);
      known = scanner.handleCount;
    }
    yield* scanner.finish(skippedRows);
  });
}

/** A row with a weight is stored as often as it counts, and its copies have one number. */
export function* onceEach(records: Iterable<Scanned>): Generator<Scanned> {
  let [span, number, baskets] = [-1, -1, 0];
  for (const record of records) {
    if (!('newItems' in record)) yield { ...record, baskets };
    else if (record.keys && 'span' in record.keys) {
      const { keys } = record;
      const firsts = indexes(rowCount(record)).filter((row) =>
        row === 0 ? keys.span !== span || keys.numbers[0] !== number : keys.numbers[row] !== keys.numbers[row - 1],
      );
      [span, number, baskets] = [keys.span, keys.numbers[keys.numbers.length - 1], baskets + firsts.length];
      yield pickBaskets({ ...record, keys }, firsts);
    }
  }
}

export const basketsOfTask = (record: Scanned): number => ('newItems' in record ? 0 : record.baskets);

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

export const lostBaskets = (): Error =>
  new UsageError(
    `The spill files of the prepared baskets are gone. Prepare them again, in a ${option('workDir')} that nothing cleans up.`,
  );

type Facts = Omit<KeyedScan, 'scanned' | 'unnumbered' | 'release'>;

export class StoredBaskets {
  private constructor(
    readonly facts: Facts,
    private readonly numbered: Lasting<Scanned>,
    readonly unnumbered: Lasting<Scanned>,
    /** What the source had found out by the end of its pass. */
    readonly source: Omit<BasketSource, 'scan' | 'partitions'>,
    private readonly ancestors: Ancestors | undefined,
    private readonly isWeighted: boolean,
  ) {}

  /** They last until the parent of the context's runtime closes. */
  static read(context: Context, input: OpenedInput, options: ReadingOptions): Promise<StoredBaskets> {
    return input.read(async (source) => {
      const scan = await scanWithKeys(context, source, { basketColumns: listOf(options.basket) });
      const { scanned, unnumbered, release: _, ...facts } = scan;
      return new StoredBaskets(
        facts,
        makeLasting(scanned, lostBaskets),
        makeLasting(unnumbered, lostBaskets),
        settled(source, facts),
        input.ancestors,
        options.weight !== undefined,
      );
    });
  }

  open(context: Context, { binnedLike }: ReadingOptions): OpenedInput {
    this.checkBins(binnedLike);
    const stored = this.unnumbered(context);
    const { partitions = stored.partitions } = context.resources;
    const scan: BasketSource['scan'] = async (plan, isKept) => {
      const { admitted, share, pairTables } = plan.value;
      if (partitions === stored.partitions && share === 1 && !pairTables && !admitted.includes(0))
        return stored.mapPartitions(withoutEmptyRows);
      const pieces = partitions / greatestDivisor(partitions, stored.partitions);
      return keptIf(isKept, inPieces(stored, pieces).coalesce(partitions).mapPartitions(scanStored, plan, pieces));
    };
    return { ancestors: this.ancestors, read: (work) => work({ ...this.source, partitions, scan }) };
  }

  async withKeys(context: Context, { binnedLike }: ReadingOptions, ignoresWeights = false): Promise<KeyedScan> {
    this.checkBins(binnedLike);
    const all = { ...this.facts, scanned: this.numbered(context), unnumbered: this.unnumbered(context), release() {} };
    if (!ignoresWeights || !this.isWeighted) return all;
    const scanned = all.scanned.mapPartitions(onceEach);
    return { ...all, scanned, baskets: await scanned.map(basketsOfTask).named('read baskets').sum() };
  }

  /** A cold read would put the numbers into the bins that are asked for, and these are in theirs already. */
  private checkBins(items: string[] = []): void {
    const { bins } = this.facts.cleaning;
    const stray = bins && otherBinAmong(items, bins);
    if (stray === undefined) return;
    throw new UsageError(
      `The prepared baskets have other bins than "${stray}". Give the input itself, or the same ${option('cuts')} to both.`,
    );
  }
}

const inPieces = (stored: Dataset<Scanned>, pieces: number): Dataset<[Scanned, number]> =>
  stored.cartesian(stored.context.parallelize(indexes(pieces), pieces));

/** It holds nothing of the source itself, whose datasets would keep their memory. */
function settled(source: BasketSource, { baskets, itemsOfTasks }: Facts): StoredBaskets['source'] {
  const { tables, cleaning, remarks, bytes } = source;
  const leftOut = source.leftOut();
  const figures = { tables, cleaning, remarks, bytes, baskets, mostItems: itemsOfTasks };
  return { ...figures, leftOut: () => leftOut, roundShare: (share) => share };
}
