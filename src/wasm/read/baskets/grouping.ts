// Rows with keys become baskets, through keys.kernel.ts, route.kernel.ts and group.kernel.ts.

import type { Ragged } from '../../../model/ragged.js';
import type { Kernel } from '../../kernel.js';
import type { Coder } from '../columns/coder.js';
import { type Column, type ItemRows, KernelUser, Room, type RowList } from '../columns/columns.js';

/** Some rows on their way to a reducer. They stand alone: their items are numbered by the list that comes with them. */
export interface Runs {
  words: Int32Array;
  /** Each item followed by the byte 0xff. */
  items: Uint8Array;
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
    const bytes = 8 * (rows.count > 0 ? rows.at(rows.count - 1) + 1 : 0);
    kernel.call.emptyPool(this.pool);
    for (let index = 0; index < count; index++) {
      const into = (index === 0 ? spans : more).fit(bytes);
      kernel.call.readKeys(into, cleaner.attach(columnAt(index)), rows.address, rows.count, cleaner.address);
      if (index > 0) kernel.call.appendKeys(spans.address, into, rows.address, rows.count, this.pool);
    }
    rows.count = kernel.call.keepKeyed(spans.address, rows.address, rows.count, count);
  }

  keepAmong(rows: RowList, set: KeySet): void {
    rows.count = this.kernel.call.keepKeysIn(this.address, rows.address, rows.count, set.address);
  }

  /** Adds the rows' keys to a set until it has `most`. */
  addTo(set: KeySet, rows: RowList, most: number): void {
    this.kernel.call.collectKeys(this.address, rows.address, rows.count, set.address, Math.min(most, 2 ** 31 - 1));
  }
}

export class Router {
  private readonly address: number;

  /** `coder` numbers the items, and must not be emptied while an outbox has rows. */
  constructor(
    private readonly kernel: Kernel,
    private readonly coder: Coder,
    private readonly reducers: number,
    outboxBytes: number,
  ) {
    this.address = kernel.call.newRouter(reducers, outboxBytes);
  }

  /** Without `coded`, the rows say only that their keys are joined. Yields the outboxes that fill. */
  *route(keys: Keys, rows: RowList, coded: ItemRows | undefined): Generator<[reducer: number, Runs]> {
    const { call } = this.kernel;
    const { offsets = 0, items = 0 } = coded ?? {};
    for (let done = 0; ; ) {
      done = call.routeRows(this.address, keys.address, rows.address, done, rows.count, offsets, items);
      if (done === rows.count) return;
      yield* this.take(call.fullReducer(this.address));
    }
  }

  *takeAll(): Generator<[reducer: number, Runs]> {
    for (let reducer = 0; reducer < this.reducers; reducer++) yield* this.take(reducer);
  }

  private *take(reducer: number): Generator<[reducer: number, Runs]> {
    const { kernel, coder, address } = this;
    const start = kernel.call.outboxStart(address, reducer);
    const end = start + kernel.call.takeOutbox(address, reducer);
    if (end === start) return;
    const list = coder.listRoom();
    const listEnd = kernel.call.renumberItems(address, start, end, coder.table, list);
    const items = new Uint8Array(kernel.bytes.subarray(list, listEnd));
    yield [reducer, { words: kernel.ints.slice(start >> 2, end >> 2), items }];
  }
}

export class Grouper extends KernelUser {
  private readonly address: number;
  private readonly offsets = this.kernel.call.newIntList();
  private readonly items = this.kernel.call.newIntList();
  private readonly words = new Room(this.kernel);

  /** `expectedItems` is about the most that one reducer has. */
  constructor(kernel: Kernel, expectedItems: number) {
    super(kernel);
    this.address = kernel.call.newGrouper(this.offsets, this.items, expectedItems);
  }

  /** `items` is the address of what each of the runs' item numbers stands for. */
  add(words: Int32Array, items: number): void {
    const start = this.words.put(words);
    this.kernel.call.addRuns(this.address, start, start + words.byteLength, items);
  }

  /** The key of each basket that `finish` will give. */
  keys(needsJoin: boolean): Ragged<Uint8Array> {
    const { kernel } = this;
    const { call } = kernel;
    const table = call.keyTable(this.address);
    const offsetBytes = 4 * (call.tableSize(table) + 1);
    const offsetsAt = this.words.fit(offsetBytes + call.tableTextBytes(table));
    const text = offsetsAt + offsetBytes;
    const count = call.writeGroupKeys(this.address, needsJoin, offsetsAt, text);
    const offsets = kernel.uints(offsetsAt, count + 1).slice();
    return { offsets, items: new Uint8Array(kernel.bytes.subarray(text, text + offsets[count])) };
  }

  /** The baskets of all that was added. With `needsJoin`, only those whose key is joined. */
  finish(needsJoin: boolean): ItemRows {
    const { call } = this.kernel;
    const rows = call.finishGroups(this.address, needsJoin);
    return { offsets: call.listAddress(this.offsets), items: call.listAddress(this.items), rows };
  }
}
