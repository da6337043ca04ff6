// Sorting: records are routed to ranges of keys, and a range that does not fit in memory is cut into smaller ones.

import { compareKeys, type Key } from '../../../model/keys.js';
import { seededRandom } from '../../../model/random.js';
import { currentTask, operatorTask } from '../../dataset/current-task.js';
import { DroppedValues, heldBytesAllowed, piecesNeeded } from '../../dataset/steps/heap-bytes.js';
import { each, flatMapped, type Input, settled } from '../../dataset/steps/pipe.js';
import type { Block } from '../../scheduling/task.js';
import { evenlySpaced, totalBytes } from '../../storage/blocks.js';
import { FrameWriter, Writers } from '../../storage/frame-writers.js';
import { decodeFrame, encodeFrame } from '../../storage/frames.js';
import { OrderedValues, readFrameOfValues, type StoredValues, ValueList } from '../keyed/value-list.js';
import { keyOrder } from './key-order.js';
import { SortKeys, type StoredSortKeys } from './sort-keys.js';

/** A record's two places in the sort, and the start of its key, in its block and among all. */
const BYTES_PER_RECORD = 24;
const RUN_RECORDS = 1024;
const SAMPLED_BLOCKS = 128;
const SAMPLED_KEYS_PER_BLOCK = 16;

type Keyed<T> = [Key, T];

/** Records are stored with their encoded keys in one list, and themselves in another. */
type KeyedRecords<T = unknown> = ReturnType<typeof readKeyed<T>>;

type SortFrame<T> = [keys: StoredSortKeys, records: StoredValues<T>];

function readKeyed<T>(block: Block) {
  const [keys, records] = readFrameOfValues<SortFrame<T>>(block);
  return { keys: new SortKeys(keys), records: ValueList.from(records, block) };
}

class SortWriter extends FrameWriter {
  private readonly keys = new SortKeys();
  private readonly records = new ValueList<unknown>();

  write(keys: SortKeys, index: number, record: unknown): void {
    this.keys.pushFrom(keys, index);
    this.records.push(record);
    this.countRecord();
  }

  copy({ keys, records }: KeyedRecords, index: number): void {
    this.keys.pushFrom(keys, index);
    this.records.pushFrom(records, index);
    this.countRecord();
  }

  protected get lastRecord(): unknown {
    return this.records.lastObject;
  }

  protected takeFrame(): SortFrame<unknown> {
    const { stored } = this.keys;
    this.keys.length = 0;
    return [stored, this.records.take()];
  }
}

/** Draws up to `size` keys evenly, each with the number of records that it stands for. */
export function sampleKeys<T>([records]: Input<T>[], keyOf: (record: T) => Key, size: number): Keyed<number>[] {
  const random = seededRandom(0, currentTask().partition);
  // As frames, since a record may be large, and a key that is cut from a text keeps all of it alive.
  const reservoir: Uint8Array[] = [];
  const garbage = new DroppedValues();
  let seen = 0;
  each(records, (record) => {
    const slot = seen < size ? seen : Math.floor(random() * (seen + 1));
    if (slot < size) reservoir[slot] = encodeFrame(settled(keyOf(record)));
    garbage.count(record);
    seen++;
  });
  return reservoir.map((key) => [decodeFrame<Key>(key), seen / reservoir.length]);
}

/** The keys that cut a weighted sample into `ranges` parts of about equal weight. `direction` is 1 or -1. */
export function rangeBounds(sample: Keyed<number>[], ranges: number, direction: number): Key[] {
  const total = sample.reduce((sum, [, weight]) => sum + weight, 0);
  const bounds: Key[] = [];
  let passed = 0;
  for (const [key, weight] of sample.toSorted(([a], [b]) => direction * compareKeys(a, b))) {
    passed += weight;
    if (bounds.length < ranges - 1 && passed >= (total * (bounds.length + 1)) / ranges) bounds.push(key);
  }
  return bounds;
}

/** The first of the bounds that the key does not come after, or their number. */
function rangeOf(keys: SortKeys, index: number, bounds: SortKeys): number {
  let low = 0;
  for (let high = bounds.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (keys.compare(index, bounds, middle) <= 0) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function routeByRange<T>(
  [records]: Input<T>[],
  ranges: number,
  keyOf: (record: T) => Key,
  boundKeys: Key[],
  direction: number,
): Block[][] {
  const writers = operatorTask().shuffleWriters(ranges, (store, frameBytes) => new SortWriter(store, frameBytes));
  const [bounds, key] = [new SortKeys(), new SortKeys()];
  for (const bound of boundKeys) bounds.push(bound, direction);
  each(records, (record) => {
    key.length = 0;
    key.push(settled(keyOf(record)), direction);
    writers.of(rangeOf(key, 0, bounds)).write(key, 0, record);
  });
  return writers.finish();
}

export function sortRange<T>([{ blocks = [] }]: Input<unknown>[]): Iterable<T> {
  return flatMapped(sortedRuns<T>(blocks), (run) => {
    operatorTask().countInput(run.length, 0);
    return run;
  });
}

function* sortedRuns<T>(blocks: Block[]): Generator<T[]> {
  const held = tryToHold<T>(blocks);
  if (typeof held !== 'number') {
    const records = new OrderedValues(held.records, keyOrder(held.keys));
    for (let left = held.keys.length; left > 0; left -= RUN_RECORDS) yield records.take(Math.min(left, RUN_RECORDS));
    return;
  }
  for (const [piece, pieceBlocks] of split(blocks, sampleBounds(blocks, piecesNeeded(held))).entries()) {
    if (piece % 2 === 0) yield* sortedRuns<T>(pieceBlocks);
    else for (const block of pieceBlocks) yield readKeyed<T>(block).records.toArray();
  }
}

/** All the records, or else about how many bytes they would need. */
function tryToHold<T>(blocks: Block[]): KeyedRecords<T> | number {
  const held: KeyedRecords<T>[] = [];
  let [bytes, read] = [0, 0];
  for (const block of blocks) {
    if (bytes > heldBytesAllowed()) return (bytes * totalBytes(blocks)) / read;
    const { keys, records } = readKeyed<T>(block);
    // A view would keep the objects' frame alive beside them.
    held.push({ keys: records.objects ? SortKeys.concat([keys]) : keys, records });
    bytes += 2 * keys.stored[0].length + records.bytes + BYTES_PER_RECORD * keys.length;
    read += block.length;
  }
  return {
    keys: SortKeys.concat(held.map(({ keys }) => keys)),
    records: ValueList.concat(held.map(({ records }) => records)),
  };
}

/** Keys that cut the blocks' records into about so many pieces. */
function sampleBounds(blocks: Block[], pieces: number): SortKeys {
  const sample = new SortKeys();
  for (const block of evenlySpaced(blocks, SAMPLED_BLOCKS)) {
    const { keys } = readKeyed(block);
    for (let i = 0; i < keys.length; i += Math.ceil(keys.length / SAMPLED_KEYS_PER_BLOCK)) sample.pushFrom(keys, i);
  }
  const order = keyOrder(sample);
  const bounds = new SortKeys();
  for (let cut = 1; cut < pieces; cut++) bounds.pushFrom(sample, order[Math.floor((cut * order.length) / pieces)]);
  return bounds;
}

/** The pieces alternate: the records between two bounds, and those equal to one, which need no sorting however many. */
function split(blocks: Block[], bounds: SortKeys): Block[][] {
  const task = operatorTask();
  const store = task.scratch();
  const writers = new Writers(2 * bounds.length + 1, task.memory, (frameBytes) => new SortWriter(store, frameBytes));
  for (const block of blocks) {
    const keyed = readKeyed(block);
    const { keys } = keyed;
    for (let i = 0; i < keys.length; i++) {
      const range = rangeOf(keys, i, bounds);
      const isBound = range < bounds.length && keys.compare(i, bounds, range) === 0;
      writers.of(2 * range + Number(isBound)).copy(keyed, i);
    }
  }
  return writers.finish();
}
