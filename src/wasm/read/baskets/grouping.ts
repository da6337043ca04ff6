// Rows with keys become baskets, through keys.kernel.ts, route.kernel.ts and group.kernel.ts.

import type { Ragged } from '../../../model/ragged.js';
import type { Kernel } from '../../kernel.js';
import { HAS_ROW, IS_JOINED, MOST_RUN_ITEMS, ROWS_AT_ONCE } from '../../kernels.generated.js';
import type { Coder } from '../columns/coder.js';
import { type Column, type Integers, type ItemRows, KernelUser, Room, type RowList } from '../columns/columns.js';

/** Some rows on their way to a reducer. They stand alone: their items are numbered by the list that comes with them. */
export interface Runs {
  reducer: number;
  bytes: Uint8Array;
  count: number;
  /** Of an item's number. It is 0 for the keys of a joined table. */
  itemBytes: number;
  /** Each item followed by the byte 0xff. */
  items: Uint8Array;
  /** The partition that sent it, if its other runs are likely to have the same list or the start of it. */
  sender?: number;
}

/** Rows, and the address of a key for each. Those of a joined table have 0 for `offsets`. */
export interface KeyedItemRows extends ItemRows {
  keys: number;
}

/** A set of keys. */
export class KeySet extends KernelUser {
  readonly address = this.kernel.call.newByteTable();

  constructor(kernel: Kernel, keys: Uint8Array[] = []) {
    super(kernel);
    const room = new Room(kernel);
    for (const key of keys) kernel.call.numberOf(this.address, room.put(key), key.length);
  }

  get size(): number {
    return this.kernel.call.tableSize(this.address);
  }

  keys(): Uint8Array[] {
    const { call, bytes } = this.kernel;
    return Array.from({ length: this.size }, (_, id) => {
      const start = call.memberStart(this.address, id);
      return new Uint8Array(bytes.subarray(start, start + call.memberLength(this.address, id)));
    });
  }
}

/** The keys of one batch's rows at a time. */
export class Keys extends KernelUser {
  private readonly spans = new Room(this.kernel);
  private readonly more = new Room(this.kernel);
  private readonly pool = this.kernel.call.newPool();

  /** `cleaner` takes each cell whole. */
  constructor(
    kernel: Kernel,
    private readonly cleaner: Coder,
  ) {
    super(kernel);
  }

  get address(): number {
    return this.spans.address;
  }

  /** Reads the rows' keys from `count` columns, and drops the rows whose key has no text. */
  read(rows: RowList, count: number, columnAt: (index: number) => Column): void {
    const { kernel, cleaner, spans, more } = this;
    kernel.call.emptyPool(this.pool);
    for (let index = 0; index < count; index++) {
      const into = (index === 0 ? spans : more).fit(8 * rows.end);
      const column = cleaner.attach(columnAt(index));
      kernel.call.readKeys(into, column, rows.address, rows.count, cleaner.address, count === 1);
      if (index > 0) kernel.call.appendKeys(spans.address, into, rows.address, rows.count, this.pool);
    }
    rows.count = kernel.call.keepKeyed(spans.address, rows.address, rows.count, count);
  }

  /** The same for one column of integers, which need no text unless one is negative or huge. Returns whether it did. */
  readIntegers(rows: RowList, { address, width, codes = 0 }: Integers): boolean {
    return this.kernel.call.readIntegerKeys(this.spans.fit(8 * rows.end), address, width, codes, rows.end) === 1;
  }

  /** The rows that are still in the list, with their items if they have any. Call it last. */
  take(rows: RowList, coded: ItemRows | undefined): KeyedItemRows {
    this.kernel.call.closeGaps(this.address, rows.address, rows.count);
    return { offsets: 0, items: 0, ...coded, keys: this.address, rows: rows.count };
  }

  keepAmong(rows: RowList, set: KeySet): void {
    rows.count = this.kernel.call.keepKeysIn(this.address, rows.address, rows.count, set.address);
  }

  /** Adds the rows' keys to a set until it has `most`. */
  addTo(set: KeySet, rows: RowList, most: number): void {
    this.kernel.call.collectKeys(this.address, rows.address, rows.count, set.address, Math.min(most, 2 ** 31 - 1));
  }
}

export class Grouper extends KernelUser {
  private readonly address: number;
  private readonly keys = this.kernel.call.newIntList();
  private readonly offsets = this.kernel.call.newIntList();
  private readonly items = this.kernel.call.newIntList();
  private readonly incoming = new Room(this.kernel);
  private readonly unpacked = {
    keys: new Room(this.kernel).fit(8 * ROWS_AT_ONCE),
    offsets: new Room(this.kernel).fit(4 * (ROWS_AT_ONCE + 1)),
    items: new Room(this.kernel).fit(4 * MOST_RUN_ITEMS * ROWS_AT_ONCE),
  };

  /** `expectedItems` is about the most that it has at a time, which are those for one of `reducers`. */
  constructor(kernel: Kernel, expectedItems = 0, reducers = 1) {
    super(kernel);
    this.address = kernel.call.newGrouper(this.keys, this.offsets, this.items, expectedItems, reducers);
  }

  get bytes(): number {
    return this.kernel.call.groupedBytes(this.address);
  }

  add({ keys, offsets, items, rows }: KeyedItemRows, mark = HAS_ROW): void {
    this.kernel.call.addToGroups(this.address, keys, offsets, items, rows, mark);
  }

  /** `meanings` is the address of what each of the runs' item numbers stands for. */
  addRuns({ bytes, count, itemBytes }: Runs, meanings: number): void {
    const { keys, offsets, items } = this.unpacked;
    for (let at = this.incoming.put(bytes), done = 0; done < count; done += ROWS_AT_ONCE) {
      const rows = Math.min(ROWS_AT_ONCE, count - done);
      at = this.kernel.call.readRuns(at, rows, itemBytes, meanings, keys, offsets, items);
      this.add({ keys, offsets, items, rows }, itemBytes === 0 ? IS_JOINED : HAS_ROW);
    }
  }

  /** A row for each key, which lasts until more is added. With `needsJoin`, only for those that are joined. */
  finish({ needsJoin = false, lastFirst = false } = {}): KeyedItemRows {
    const { call } = this.kernel;
    const rows = call.finishGroups(this.address, needsJoin ? HAS_ROW | IS_JOINED : HAS_ROW, lastFirst);
    const [keys, offsets, items] = [this.keys, this.offsets, this.items].map((list) => call.listAddress(list));
    return { keys, offsets, items, rows };
  }

  /** The text of the keys that `finish` gave. */
  spell({ keys, rows }: KeyedItemRows): Ragged<Uint8Array> {
    const { kernel, incoming } = this;
    const offsetBytes = 4 * (rows + 1);
    const length = kernel.call.spellKeys(keys, rows, incoming.fit(offsetBytes), 0);
    const text = incoming.fit(offsetBytes + length) + offsetBytes;
    kernel.call.spellKeys(keys, rows, incoming.address, text);
    const offsets = kernel.uints(incoming.address, rows + 1).slice();
    return { offsets, items: new Uint8Array(kernel.bytes.subarray(text, text + length)) };
  }
}

export type Routed = [reducer: number, Runs];

/** After a window of rows that had few keys in common, this many times as many rows are routed as they come. */
const UNGROUPED_WINDOWS = 64;
/** Runs that have this many bytes for each item of the coder take its whole list, which spares renumbering them. */
const BYTES_PER_LISTED_ITEM = 16;

/** The rows of a basket mostly lie close together, so it groups a window of rows at a time before it routes them. */
export class Router extends KernelUser {
  private readonly address: number;
  private readonly window = new Grouper(this.kernel);
  private windowRows = 0;
  private rowsToPass = 0;
  private itemBytes = 0;
  /** All of the coder's items, when they were last listed. */
  private readonly list = { size: 0, items: new Uint8Array(0) };

  /** `coder` numbers the items. Call `takeAll` before it is emptied. */
  constructor(
    kernel: Kernel,
    private readonly coder: Coder,
    private readonly sender: number,
    private readonly reducers: number,
    outboxBytes: number,
    private readonly windowBytes: number,
    private readonly hasValues: boolean,
  ) {
    super(kernel);
    this.address = kernel.call.newRouter(reducers, outboxBytes);
  }

  /** Yields the outboxes that fill. Each is good only until the next is asked for. */
  *route(keyed: KeyedItemRows): Generator<Routed> {
    if (keyed.offsets === 0 || this.rowsToPass > 0) {
      this.rowsToPass -= keyed.rows;
      return yield* this.send(keyed);
    }
    this.window.add(keyed);
    this.windowRows += keyed.rows;
    if (this.window.bytes >= this.windowBytes) yield* this.sendWindow();
  }

  *takeAll(): Generator<Routed> {
    yield* this.sendWindow();
    yield* this.takeOutboxes();
    this.list.size = -1;
  }

  private *sendWindow(): Generator<Routed> {
    if (this.windowRows === 0) return;
    const grouped = this.window.finish();
    this.rowsToPass = 3 * grouped.rows > 2 * this.windowRows ? UNGROUPED_WINDOWS * this.windowRows : 0;
    this.windowRows = 0;
    yield* this.send(grouped);
  }

  private *send({ keys, offsets, items, rows }: KeyedItemRows): Generator<Routed> {
    const { call } = this.kernel;
    const itemBytes = offsets === 0 ? 0 : this.coder.size <= 2 ** 16 && !this.hasValues ? 2 : 4;
    if (itemBytes !== this.itemBytes) yield* this.takeOutboxes();
    this.itemBytes = itemBytes;
    for (let done = 0; ; ) {
      done = call.routeRows(this.address, keys, offsets, items, done, rows, itemBytes);
      if (done === rows) return;
      yield* this.take(call.fullReducer(this.address));
    }
  }

  private *takeOutboxes(): Generator<Routed> {
    for (let reducer = 0; reducer < this.reducers; reducer++) yield* this.take(reducer);
  }

  private *take(reducer: number): Generator<Routed> {
    const { kernel, coder, address, itemBytes, list } = this;
    const count = kernel.call.outboxRuns(address, reducer);
    if (count === 0) return;
    const start = kernel.call.outboxStart(address, reducer);
    const end = start + kernel.call.takeOutbox(address, reducer);
    const view = (from: number, to: number) => new Uint8Array(kernel.call.memory.buffer, from, to - from);
    const runs = { reducer, count, itemBytes };
    if (BYTES_PER_LISTED_ITEM * coder.size <= end - start) {
      if (list.size < coder.size) Object.assign(list, { size: coder.size, items: view(...coder.list(0)).slice() });
      yield [reducer, { ...runs, bytes: view(start, end), items: list.items, sender: this.sender }];
    } else {
      const room = coder.listRoom();
      const items = view(room, kernel.call.renumberItems(address, start, end, itemBytes, coder.table, room));
      yield [reducer, { ...runs, bytes: view(start, end), items }];
    }
  }
}
