// Tables with an item a row. Their rows go through a shuffle as runs of a key and its items, and reducers group them.

import { type Counters, currentTask } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { Kernel } from '../../../wasm/kernel.js';
import {
  Grouper,
  type KeyedItemRows,
  KeySet,
  Keys,
  type Routed,
  Router,
  type Runs,
} from '../../../wasm/read/baskets/grouping.js';
import { Marker } from '../../../wasm/read/baskets/tags.js';
import type { Coder } from '../../../wasm/read/columns/coder.js';
import { type ItemRows, KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import type { Cleaning, Layout, TableRange } from '../../table.js';
import { ItemScanner, type Scanned, type ScanPlan } from '../item-scanner.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { cellCoder, isOvergrown } from '../rows/coders.js';
import { cutsCells, ItemCoder } from '../rows/item-coder.js';
import { readRows } from '../rows/rows.js';
import { TimeReader } from '../rows/times.js';

export const SKIPPED_ROWS = 'skipped rows';
export const ROWS_WITHOUT_KEY = 'rows without a key';

type RowLayout = Extract<Layout, { kind: 'rows' }>;

const MOST_OUTBOX_BYTES = 1 << 20;
const LEAST_OUTBOX_BYTES = 1 << 8;
const MOST_BYTES_OF_OUTBOXES = 512 << 20;
/** Of the rows that are grouped before the shuffle. More would not stay in the processor's cache. */
const MOST_WINDOW_BYTES = 1 << 20;

/** About what a coder needs for a tag. Emptying it frees none of that, since every tag is numbered again. */
const TAG_BYTES = 128;

/** Whether the words of values or times travel among the items. */
export const carriesWords = ({ hasValues, hasEvents }: Cleaning): boolean => Boolean(hasValues || hasEvents);

/** The keys and the items of one batch at a time. */
class KeyedRows extends KernelUser {
  private readonly keyCoder = cellCoder(this.kernel);
  readonly keys = new Keys(this.kernel, this.keyCoder);
  readonly coder: Coder;
  private readonly items: ItemCoder;
  private readonly marker = new Marker(this.kernel);
  /** The coder's number for the tag of each group. */
  private readonly tags = this.kernel.call.newIntList();
  private readonly times = new TimeReader(this.kernel);

  constructor(
    kernel: Kernel,
    private readonly cleaning: Cleaning,
  ) {
    super(kernel);
    this.items = new ItemCoder(kernel, cleaning, cutsCells(cleaning));
    this.coder = this.items.coder;
  }

  /** Rows without a key leave the list. Returns how many did. */
  readKeys(rows: BatchRows): number {
    const { keys } = rows.table.layout as RowLayout;
    const { count } = rows.list;
    const integers = keys.length === 1 ? rows.integers(keys[0]) : undefined;
    if (integers && this.keys.readIntegers(rows.list, integers)) return 0;
    if (isOvergrown(this.keyCoder)) this.keyCoder.empty();
    this.keys.read(rows.list, keys.length, (index) => rows.scalars(keys[index]));
    return count - rows.list.count;
  }

  /** Nothing for a joined table. Bad rows are rejected, and leave the list. */
  readItems(rows: BatchRows): ItemRows | undefined {
    const { columns } = rows.table.layout as RowLayout;
    if (rows.table.time) this.times.read(rows, rows.table.time, this.cleaning.firstTime);
    return columns.length === 0 ? undefined : this.items.itemsIn(rows, columns);
  }

  /** The rows that are left, with any tags, values and times among their items. */
  take(rows: BatchRows): KeyedItemRows {
    const { list, groups, values } = rows;
    const { call } = this.kernel;
    for (const tag of groups?.tags.slice(call.listLength(this.tags)) ?? [])
      call.addToList(this.tags, this.coder.numberOf(tag));
    const keyed = this.keys.take(list, this.readItems(rows));
    if (this.cleaning.hasEvents && keyed.offsets !== 0)
      return this.marker.markTimes(keyed, list, rows.table.time ? this.times.times.address : 0);
    if (!groups && !values) return keyed;
    const tags = call.listAddress(this.tags);
    const marked = this.marker.mark(keyed, list, {
      groups: groups?.numbers.address ?? 0,
      tags,
      values: values?.address ?? 0,
    });
    if (typeof marked !== 'number') return marked;
    throw new UsageError(
      `${rows.placeOf(list.at(marked))}: the row has several items, and ${option('value')} needs an item a row.`,
    );
  }

  forgetItems(): void {
    this.coder.empty();
    this.kernel.call.cutList(this.tags, 0);
  }
}

/** The map side. With `onlyKeys`, the rows of other baskets are dropped. */
export function routeRows(
  partition: Iterable<TableRange>,
  cleaning: Cleaning,
  reducers: number,
  onlyKeys: Uint8Array[] | undefined,
  counters: Counters,
  tallies: Counters,
): Promise<Iterable<Routed>> {
  return readRows(partition, { skipBadRows: cleaning.skipBadRows, tallies }, function* (cursor, ranges) {
    const { kernel, list, badRows } = cursor;
    const keyed = new KeyedRows(kernel, cleaning);
    const { memory, partition: sender } = currentTask();
    const allOutboxes = Math.min(MOST_BYTES_OF_OUTBOXES, memory / 3);
    const outboxBytes = Math.max(LEAST_OUTBOX_BYTES, Math.min(MOST_OUTBOX_BYTES, allOutboxes / reducers));
    const windowBytes = Math.min(MOST_WINDOW_BYTES, memory / 16);
    const router = new Router(kernel, keyed.coder, sender, reducers, outboxBytes, windowBytes, carriesWords(cleaning));
    const wanted = onlyKeys && new KeySet(kernel, onlyKeys);
    for (const rows of cursor.over(ranges)) {
      const keyless = keyed.readKeys(rows);
      if ((rows.table.layout as RowLayout).columns.length > 0) counters.add(ROWS_WITHOUT_KEY, keyless);
      // A skipped row may be why its key is not among the wanted ones, so it is counted all the same.
      if (wanted && badRows.skips) keyed.readItems(rows);
      if (wanted) keyed.keys.keepAmong(list, wanted);
      yield* router.route(keyed.take(rows));
      if (!isOvergrown(keyed.coder, TAG_BYTES * (rows.groups?.tags.length ?? 0))) continue;
      yield* router.takeAll();
      keyed.forgetItems();
    }
    yield* router.takeAll();
    counters.add(SKIPPED_ROWS, badRows.skipped);
  });
}

/** For runs that are kept, since `routeRows` only lends them. */
export const copyOfRouted = ([reducer, runs]: Routed): Routed => [
  reducer,
  { ...runs, bytes: runs.bytes.slice(), items: runs.items.slice() },
];

/** The first `limit` different keys of rows that are not skipped. */
export function firstKeys(
  partition: Iterable<TableRange>,
  limit: number,
  cleaning: Cleaning,
): Promise<Iterable<Uint8Array>> {
  return readRows(partition, { skipBadRows: true }, (cursor, ranges) => {
    const keyed = new KeyedRows(cursor.kernel, cleaning);
    const seen = new KeySet(cursor.kernel);
    for (const rows of cursor.over(ranges)) {
      keyed.readKeys(rows);
      if (cleaning.skipBadRows) keyed.readItems(rows);
      if (isOvergrown(keyed.coder)) keyed.coder.empty();
      keyed.keys.addTo(seen, rows.list, limit);
      if (seen.size === limit) break;
    }
    return seen.keys();
  });
}

/**
 * Keys are spread by hash, so any reducers are a fair sample of the baskets. This takes `sampled` of them, evenly
 * spaced, and does not read the blocks of the others.
 */
export const ifSampled = (
  reducer: number,
  routed: Iterable<Runs>,
  sampled: number,
  reducers: number,
): Iterable<Runs> => ((reducer * sampled) % reducers < sampled ? routed : []);

/** Finds the scanner's handles for lists of items. A task meets each sender's list again for every reducer. */
class ItemLists extends KernelUser {
  private readonly room = new Room(this.kernel);
  private readonly known = new Map<number | undefined, { items: Uint8Array; handles: Int32Array }>();
  private bytesLeft = currentTask().memory / 16;

  constructor(
    kernel: Kernel,
    private readonly scanner: ItemScanner,
  ) {
    super(kernel);
  }

  /** Their address. */
  handlesOf({ items, sender }: Runs): number {
    const known = this.known.get(sender);
    if (known && Buffer.compare(known.items.subarray(0, items.length), items) === 0)
      return this.room.put(known.handles);
    const start = this.room.put(items);
    const address = this.scanner.handlesOf([start, start + items.length]);
    if (sender !== undefined && this.bytesLeft > 0) {
      const handles = this.kernel.ints.slice(address >> 2, (address >> 2) + this.scanner.handleCount);
      this.known.set(sender, { items: items.slice(), handles });
      this.bytesLeft -= handles.byteLength + items.length - (known ? known.handles.byteLength + known.items.length : 0);
    }
    return address;
  }
}

/** The reduce side. The runs come reducer by reducer. */
export function scanGroups(
  routed: Iterable<Runs>,
  plan: ScanPlan,
  needsJoin: boolean,
  expectedItems: number,
  reducers: number,
): Iterable<Scanned> {
  return Kernel.during(function* (kernel) {
    const scanner = new ItemScanner(kernel, plan);
    const grouper = new Grouper(kernel, expectedItems, reducers);
    const lists = new ItemLists(kernel, scanner);
    const [hasTags, hasValues] = [plan.cleaning.hasTags, carriesWords(plan.cleaning)];
    const marker = new Marker(kernel);
    function* finishMarked(): Generator<Scanned> {
      const gathered = grouper.finish({ needsJoin });
      const baskets = hasTags ? marker.oneTagEach(gathered, grouper) : gathered;
      if (hasValues) yield* scanner.takeValues(baskets);
      yield* scanner.scanHandles(baskets);
    }
    const finish = (): Iterable<Scanned> => {
      if (hasTags || hasValues) return finishMarked();
      // `inspect` and users' jobs see the order of a basket's items, which is as in every release.
      const baskets = grouper.finish({ needsJoin, lastFirst: true });
      return scanner.scanHandles(baskets, plan.keepsKeys ? grouper.spell(baskets) : undefined);
    };
    let current = -1;
    for (const runs of routed) {
      if (runs.reducer !== current) yield* finish();
      current = runs.reducer;
      grouper.addRuns(runs, lists.handlesOf(runs));
    }
    yield* finish();
    yield* scanner.finish(0);
  });
}
