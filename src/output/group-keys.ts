// A row of a result with groups or values is its own sort key: a list of words, from which all its figures follow.
//
// The words are its group unless groups are compared, the figure that orders the rows, its group, its count inverted,
// and its length. Then come its items, each plus 1, with a 0 between the sides of a rule, and last its other counts.

import { concatNumbers } from '../model/arrays.js';
import { MAX_BASKETS } from '../model/limits.js';
import { pickRows } from '../model/ragged.js';
import { MEASURES, type Measure } from '../model/results/measures.js';
import { filterRows, type Items, type Rows, RowsBuilder, rowCount } from '../model/rows.js';
import { sortedOrder } from '../wasm/common/row-order.js';
import { Kernel } from '../wasm/kernel.js';
import type { KeyRuns, KeyUse } from '../wasm/write/sort-keys.js';

export type Figure = Measure | 'count' | 'value' | 'restCount' | 'restSupport' | 'restConfidence' | 'ratio';

export interface GroupKeying {
  /** By group. */
  baskets: Uint32Array;
  sortBy: Figure;
  areRules: boolean;
  areCompared: boolean;
  hasValues: boolean;
}

/** What is known of a row. An itemset is taken for a rule with no antecedent, which every basket holds. */
export class Tally {
  group = 0;
  count = 0;
  left = 0;
  right = 0;
  rivalCount = 0;
  rivalLeft = 0;
  restCount = 0;
  restLeft = 0;
  value = 0;
}

const [GROUP, RARITY, LENGTH, ITEMS] = [4, 5, 6, 7];
export const DOUBLE_WORDS = 3;
const SORTED_AT_ONCE = 1 << 13;

const wordsAfterItems = ({ areRules, areCompared, hasValues }: GroupKeying): number =>
  (areRules ? 4 : 0) + (areCompared ? 2 : 0) + (hasValues ? DOUBLE_WORDS : 0);

/** The most words of a key besides one for each item. */
export const extraWords = (keying: GroupKeying): number => ITEMS + 1 + wordsAfterItems(keying);

const bits = new DataView(new ArrayBuffer(8));

/** In words of 31 bits that fall as it rises. */
export function pushDouble(keys: RowsBuilder, value: number): void {
  bits.setFloat64(0, value + 0);
  const flip = value < 0 ? 0 : -1;
  const [high, low] = [bits.getInt32(0) ^ (flip >>> 1), bits.getInt32(4) ^ flip];
  keys.push(high >>> 1);
  keys.push(((high & 1) << 30) | (low >>> 2));
  keys.push(low & 3);
}

function doubleAt(words: Items, at: number): number {
  const flip = words[at] >>> 30 ? 0 : -1;
  bits.setInt32(0, ((words[at] << 1) | (words[at + 1] >>> 30)) ^ (flip >>> 1));
  bits.setInt32(4, ((words[at + 1] << 2) | words[at + 2]) ^ flip);
  return bits.getFloat64(0);
}

type Reader = (row: Tally) => number;

/** Of the table of the row's group against the rest, among the baskets that hold the antecedent. */
function againstRest(measure: 'p' | 'chi2'): Reader {
  const [{ measureOf }, index] = [Kernel.use(({ call }) => call), MEASURES.indexOf(measure)];
  return ({ count, left, restCount, restLeft }) => measureOf(index, count, left, count + restCount, left + restLeft);
}

export function readerOf(figure: Figure, { baskets, areCompared }: GroupKeying): Reader {
  const { measureOf, improvement } = Kernel.use(({ call }) => call);
  if (figure === 'count' || figure === 'value' || figure === 'restCount') return (row) => row[figure];
  if (figure === 'restSupport' || figure === 'restConfidence') return (row) => row.restCount / row.restLeft;
  if (figure === 'ratio') return (row) => (row.count * row.restLeft) / (row.left * row.restCount);
  if (figure === 'p' && areCompared) return againstRest('p');
  if (figure === 'improvement') return (row) => improvement(row.count, row.left, row.rivalCount, row.rivalLeft);
  const index = MEASURES.indexOf(figure);
  return (row) => measureOf(index, row.count, row.left, row.right, baskets[row.group]);
}

/** The higher it is, the earlier a row comes. */
function meritOf(keying: GroupKeying): Reader {
  const read = readerOf(keying.sortBy, keying);
  if (keying.sortBy !== 'p') return read;
  // Among many baskets, the p of every strong difference is too small for a double.
  const strength = keying.areCompared ? againstRest('chi2') : () => 0;
  return (row) => -read(row) || strength(row);
}

export class KeyWriter {
  private readonly keys = new RowsBuilder();
  private readonly merit: Reader;

  constructor(private readonly keying: GroupKeying) {
    this.merit = meritOf(keying);
  }

  /** The row has the items from `start` up to `end`. A rule's `consequent` is a mask over those. */
  add(row: Tally, items: Items, start: number, end: number, consequent = 0): void {
    const { keys } = this;
    const { areRules, areCompared, hasValues } = this.keying;
    const merit = this.merit(row);
    keys.push(areCompared ? 0 : row.group);
    pushDouble(keys, Number.isNaN(merit) ? Number.NEGATIVE_INFINITY : merit);
    keys.push(row.group);
    keys.push(MAX_BASKETS - row.count);
    keys.push(end - start + Number(areRules));
    for (let at = start; at < end; at++) if (!((consequent >> (at - start)) & 1)) keys.push(items[at] + 1);
    if (areRules) {
      keys.push(0);
      for (let at = start; at < end; at++) if ((consequent >> (at - start)) & 1) keys.push(items[at] + 1);
      keys.pushRange([row.left, row.right, row.rivalCount, row.rivalLeft], 0, 4);
    }
    if (areCompared) keys.pushRange([row.restCount, row.restLeft], 0, 2);
    if (hasValues) pushDouble(keys, row.value);
    keys.endRow();
  }

  take(): Rows {
    return this.keys.take();
  }
}

function readTally(row: Tally, words: Items, start: number, keying: GroupKeying): void {
  let at = start + ITEMS + words[start + LENGTH];
  row.group = words[start + GROUP];
  row.count = MAX_BASKETS - words[start + RARITY];
  row.left = keying.areRules ? words[at++] : keying.baskets[row.group];
  if (keying.areRules) [row.right, row.rivalCount, row.rivalLeft] = [words[at++], words[at++], words[at++]];
  if (keying.areCompared) [row.restCount, row.restLeft] = [words[at++], words[at++]];
  if (keying.hasValues) row.value = doubleAt(words, at);
}

/** For each of the figures, its value in each row. */
export function figureColumns({ offsets, items }: Rows, figures: Figure[], keying: GroupKeying): Float64Array[] {
  const readers = figures.map((figure) => readerOf(figure, keying));
  const columns = figures.map(() => new Float64Array(offsets.length - 1));
  const tally = new Tally();
  for (let row = 0; row < offsets.length - 1; row++) {
    readTally(tally, items, offsets[row], keying);
    for (let column = 0; column < columns.length; column++) columns[column][row] = readers[column](tally);
  }
  return columns;
}

export const groupsOfKeys = ({ offsets, items }: Rows): Uint32Array =>
  offsets.subarray(0, -1).map((start) => items[start + GROUP]);

/** The items of the rows, or their antecedents and their consequents. */
export function sidesOfKeys({ offsets, items }: Rows, { areRules }: GroupKeying): Rows[] {
  const sides = areRules ? [new RowsBuilder(), new RowsBuilder()] : [new RowsBuilder()];
  for (let row = 0; row < offsets.length - 1; row++) {
    const start = offsets[row] + ITEMS;
    for (let at = start, side = 0; at < start + items[offsets[row] + LENGTH]; at++) {
      if (items[at] === 0) side++;
      else sides[side].push(items[at] - 1);
    }
    for (const side of sides) side.endRow();
  }
  return sides.map((side) => side.take());
}

export function countKeySizes({ offsets, items }: Rows, bySize: number[], areRules: boolean): number {
  for (let row = 0; row < offsets.length - 1; row++) {
    const size = items[offsets[row] + LENGTH] - Number(areRules);
    while (bySize.length < size) bySize.push(0);
    bySize[size - 1]++;
  }
  return offsets.length - 1;
}

export function* sampledKeys(blocks: Iterable<Rows>, _: GroupKeying, { step = 1 }: KeyUse): Generator<Rows> {
  let seen = 0;
  for (const keys of blocks) yield step > 1 ? filterRows(keys, () => seen++ % step === 0) : keys;
}

export function* sortedKeys(runs: KeyRuns, keying: GroupKeying): Generator<Rows> {
  const items = concatNumbers(Uint32Array, [...runs]);
  const [starts, fixed] = [[0], ITEMS + wordsAfterItems(keying)];
  for (let at = 0; at < items.length; starts.push(at)) at += fixed + items[at + LENGTH];
  const keys = { offsets: Uint32Array.from(starts), items };
  const order = sortedOrder(keys);
  for (let row = 0; row < rowCount(keys); row += SORTED_AT_ONCE)
    yield pickRows(keys, order.subarray(row, row + SORTED_AT_ONCE));
}

export const pValuesOfKeys = (keys: Rows, keying: GroupKeying): Float64Array => figureColumns(keys, ['p'], keying)[0];
