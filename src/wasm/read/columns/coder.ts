// Turns a column's values into the numbers of cleaned items, through coder.kernel.ts.

import type { Kernel } from '../../kernel.js';
import { BY_HOST, HASHTAGS, LIST, WHOLE, WORDS } from '../../kernels.generated.js';
import { type Column, type ItemRows, KernelUser, Room, type RowList } from './columns.js';

/** How a cell is cut into items. */
export const CUTS = { whole: WHOLE, list: LIST, words: WORDS, hashtags: HASHTAGS, host: BY_HOST };

export interface CodingRules {
  separator: string;
  lowercase: boolean;
  /** The cleaned items of what the kernel leaves to the host, a cell or one token, or what is wrong with it. */
  itemsOf(text: string, isCell: boolean): string[] | string;
}

export interface Coding {
  cut?: keyof typeof CUTS;
  /** Whether a cell that would be one item is shown to the host if it may be a JSON list. */
  readsLists?: boolean;
  /** Is told of each row with a fault. */
  reject?(row: number, fault: string): void;
}

export class Coder extends KernelUser {
  /** The address of the table of its items. */
  readonly table: number;
  readonly address: number;
  private readonly column = this.kernel.call.newColumn();
  private readonly offsets = this.kernel.call.newIntList();
  private readonly ids = this.kernel.call.newIntList();
  private readonly item = new Room(this.kernel);
  private readonly listed = new Room(this.kernel);
  private readonly faults: string[] = [];
  private dictionary: Column['dictionary'];

  constructor(
    kernel: Kernel,
    private readonly rules: CodingRules,
  ) {
    super(kernel);
    this.address = kernel.call.newCoder(rules.separator.charCodeAt(0), rules.lowercase, this.offsets, this.ids);
    this.table = kernel.call.codedItems(this.address);
  }

  /** How many items it has numbered. */
  get size(): number {
    return this.kernel.call.tableSize(this.table);
  }

  /** About the memory that `empty` would free for further items. */
  get bytes(): number {
    return this.kernel.call.coderBytes(this.address);
  }

  /** Forgets all items, and numbers the next from 0 again. */
  empty(): void {
    this.kernel.call.emptyCoder(this.address);
    this.dictionary = undefined;
  }

  /** The number of an item that is clean. */
  numberOf(item: string): number {
    const length = this.item.bytes(3 * item.length).write(item);
    return this.kernel.call.numberOf(this.table, this.item.address, length);
  }

  /** The items of each row in the list. A row with a fault leaves the list. */
  code(column: Column, rows: RowList, { cut = 'whole', readsLists = false, reject }: Coding = {}): ItemRows {
    const { call } = this.kernel;
    if (column.dictionary && column.dictionary !== this.dictionary) {
      this.dictionary = column.dictionary;
      call.startCodes(this.address, column.dictionary.size);
      if (cut === 'whole' && column.dictionary.size <= rows.count) call.learnCodes(this.address, column.spans);
    }
    const described = this.attach(column);
    this.kernel.host.rejectRow = (row, fault) => reject?.(row, this.faults[fault - 1]);
    rows.count = call.codeRows(this.address, described, rows.address, rows.count, CUTS[cut], readsLists);
    return { offsets: call.listAddress(this.offsets), items: call.listAddress(this.ids), rows: rows.count };
  }

  /** Readies the coder for a kernel that is about to use it on a column, and returns the column as kernels take it. */
  attach({ spans, codes, offsets, lists }: Column): number {
    this.kernel.host.codeIrregular = (start, end, isCell) => this.codeIrregular(start, end, isCell === 1);
    return this.kernel.call.setColumn(this.column, spans, codes, offsets, lists);
  }

  /** Room for a list of all its items, each followed by the byte 0xff. */
  listRoom(): number {
    return this.listed.fit(this.kernel.call.tableTextBytes(this.table) + this.size);
  }

  /** The start and the end of such a list of the items from number `first` on. */
  list(first: number): [start: number, end: number] {
    const start = this.listRoom();
    return [start, this.kernel.call.listMembers(this.table, first, start)];
  }

  private codeIrregular(start: number, end: number, isCell: boolean): number {
    const items = this.rules.itemsOf(this.kernel.bytes.toString('utf8', start, end), isCell);
    if (typeof items === 'string') return this.faults.indexOf(items) + 1 || this.faults.push(items);
    for (const item of items) this.kernel.call.addCoded(this.address, this.numberOf(item));
    return 0;
  }
}
