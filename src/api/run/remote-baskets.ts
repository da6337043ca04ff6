// Baskets that another system holds, as Spark does those of a DataFrame. It finds the counts, and all else is done here.
// The question's input is then a table of the same columns without rows, on which its options are checked.

import type { Context } from '../../engine/index.js';
import type { Scan } from '../../input/baskets/count-items.js';
import { keyOfItem } from '../../input/baskets/item-keys.js';
import type { Remarks } from '../../input/table.js';
import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { MAX_BASKETS } from '../../model/limits.js';
import { type Itemsets, keepFrequent } from '../../model/results/itemsets.js';
import { TOO_MANY, tooManyResults } from '../../model/results/result-limits.js';
import { type Rows, RowsBuilder, rowAt, rowCount } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import { DriverItemsets, driverBytes } from '../../planning/driver-itemsets.js';
import type { Algorithm, Found, Problem } from '../../planning/problem.js';
import { recode } from '../../wasm/mine/recode.js';

/** Its itemsets are of places in `items`, and each has the `required` ones. */
export interface RemoteSearch extends Pick<Problem, 'minCount' | 'maxSize' | 'target'> {
  items: string[];
  required: number[];
  /** Beyond so many candidates it gives up. */
  most: number;
}

export type RemoteFound = Pick<Found, 'condensed' | 'partitions' | 'candidates'> & { itemsets?: Itemsets };

export interface RemoteBaskets {
  read(): Promise<Remarks & Pick<Scan, 'baskets' | 'skippedRows'> & { hasPairs: boolean }>;
  items(minCount: number, among?: (string | null)[]): Promise<[item: string, count: number][]>;
  mine(search: RemoteSearch): Promise<RemoteFound>;
  /** The sets are of places in `items`. No basket has a later place. */
  count(items: string[], sets: Rows): Promise<Uint32Array>;
}

/** It travels with the options, as their signal does. */
export const remoteIn = (options: object): RemoteBaskets | undefined => Reflect.get(options, 'remote');

/** What a candidate takes on its way here, in all its copies. */
const BYTES_PER_CANDIDATE = 96;
/** Some candidates prove not to be frequent. */
const CANDIDATES_PER_ITEMSET = 2;

/** The scan of the table without rows, with the figures of the baskets. It has no items yet. */
export async function readRemote(remote: RemoteBaskets, scan: Scan): Promise<Scan> {
  const { baskets, skippedRows, hasPairs, ...remarks } = await remote.read();
  if (baskets > MAX_BASKETS)
    throw new UsageError(`There are more than ${formatCount(MAX_BASKETS)} baskets. Take a sample of them.`);
  // What the table without rows gave cause to say is not true of the baskets.
  const source = Object.create(scan.source, { tables: { value: [] }, remarks: { value: remarks } });
  return { ...scan, source, baskets, skippedRows, pairs: Number(hasPairs), highestUncounted: baskets };
}

/** The scan with every item of at least `minCount`, or with those `among` some. */
export async function withRemoteItems(
  remote: RemoteBaskets,
  scan: Scan,
  minCount: number,
  among?: (string | null)[],
): Promise<Scan> {
  if (scan.highestUncounted < minCount) return scan;
  const found = (await remote.items(minCount, among)).map(([item, count]) => ({ item, count, key: keyOfItem(item) }));
  found.sort((a, b) => b.count - a.count || (a.key < b.key ? -1 : 1));
  const counts = Uint32Array.from(found, ({ count }) => count);
  const [keys, items] = [found.map(({ key }) => key), found.map(({ item }) => item)];
  const vocabulary = { keys, items, counts, hashes: new Uint32Array(counts.length) };
  const ranked = { vocabulary, baskets: scan.scanned.context.parallelize<Rows>([], 1) };
  return { ...scan, items: { ...scan.items, counts }, highestUncounted: minCount - 1, ranked };
}

/** Each itemset without each choice of the `required` items, if anything is left. */
function withoutSome(itemsets: Rows, required: number[]): Rows {
  const rest = RowsBuilder.like(itemsets);
  for (let row = 0; row < rowCount(itemsets); row++) {
    for (let choice = 1; choice < 2 ** required.length; choice++) {
      const isKept = (item: number): boolean => !required.includes(item) || !((choice >> required.indexOf(item)) & 1);
      const kept = rowAt(itemsets, row).filter(isKept);
      rest.pushRange(kept, 0, kept.length);
      if (kept.length > 0) rest.endRow();
    }
  }
  return rest.take();
}

const mostCandidates = (context: Context, limit: number): number =>
  Math.floor(Math.min(CANDIDATES_PER_ITEMSET * limit, driverBytes(context) / BYTES_PER_CANDIDATE));

/** It heeds the `required` items itself, and `withSubsets`, as `solve` means them. */
export function remoteAlgorithm(
  remote: RemoteBaskets,
  items: string[],
  required: number[],
  withSubsets: boolean,
): Algorithm {
  const mine = async ({ context, minCount, maxSize, target, limit }: Problem): Promise<Found> => {
    const most = mostCandidates(context, limit);
    const { itemsets, ...found } = await remote.mine({ items, required, minCount, maxSize, target, most });
    if (!itemsets && found.partitions === 1 && most >= limit) throw tooManyResults(limit);
    if (!itemsets) throw new UsageError(`There are more than ${formatCount(most)} candidates to count.`, TOO_MANY);
    const held = new DriverItemsets(context, limit);
    const ascending = held.add({
      ...itemsets,
      ...recode(itemsets, Int32Array.from(indexes(items.length)), items.length),
    });
    const falsePositives = (found.candidates as number) - held.count;
    if (withSubsets && required.length > 0 && held.count > 0) {
      if (held.count * 2 ** required.length > limit) throw tooManyResults(limit);
      const subsets = withoutSome(ascending, required);
      held.add(keepFrequent(subsets, await remote.count(items, subsets), minCount));
    }
    return { ...found, falsePositives, itemsets: held.toDataset(), plan: 'son, on the partitions of the DataFrame' };
  };
  return { mine };
}
