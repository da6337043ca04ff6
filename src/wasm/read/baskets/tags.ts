// Rows with their groups, values or times among their items, through tags.kernel.ts and events.kernel.ts.

import { offsetsFromZero } from '../../../model/results/itemsets.js';
import { BLOCK_ITEMS, type Rows } from '../../../model/rows.js';
import { type ItemRows, KernelUser, Room, type RowList } from '../columns/columns.js';
import type { Grouper, KeyedItemRows } from './grouping.js';

/** Addresses, each 0 if there is none: by the batch's row its group's number and its value, and by group its tag. */
export interface Marks {
  groups: number;
  tags: number;
  values: number;
}

/** A tag, and the words of a value. */
const MOST_MARKS = 5;
const MOST_TIME_WORDS = 6;

export class Marker extends KernelUser {
  private readonly offsets = new Room(this.kernel);
  private readonly words = new Room(this.kernel);
  private readonly keys = new Room(this.kernel);
  private readonly events = new Room(this.kernel);

  private lengthOf({ offsets, rows }: ItemRows): number {
    return this.kernel.ints[(offsets >> 2) + rows];
  }

  /** Or the place in the list of a row that has a value and several items. */
  mark(keyed: KeyedItemRows, list: RowList, { groups, tags, values }: Marks): KeyedItemRows | number {
    const { keys, rows: count } = keyed;
    const offsets = this.offsets.fit(4 * (count + 1));
    const items = this.words.fit(4 * (this.lengthOf(keyed) + MOST_MARKS * count));
    const given = [keys, keyed.offsets, keyed.items, list.address, count] as const;
    const rows = this.kernel.call.markRows(...given, groups, tags, values, offsets, items);
    return rows < 0 ? ~rows : { keys, offsets, items, rows };
  }

  /** Of what a `grouper` has just gathered: a row for each tag of each key. */
  oneTagEach(gathered: ItemRows, grouper: Grouper): ItemRows {
    const { call } = this.kernel;
    const rows = call.dropRepeatedTags(gathered.offsets, gathered.items, gathered.rows);
    if (rows === gathered.rows) return gathered;
    const [keys, offsets] = [this.keys.fit(8 * rows), this.offsets.fit(4 * (rows + 1))];
    call.cutAtTags(gathered.offsets, gathered.items, gathered.rows, keys, offsets);
    grouper.add({ keys, offsets, items: gathered.items, rows });
    const apart = grouper.finish();
    call.dropRepeatedTags(apart.offsets, apart.items, apart.rows);
    return apart;
  }

  /** `times` is an address, or 0 if each row is an event. */
  markTimes(keyed: KeyedItemRows, list: RowList, times: number): KeyedItemRows {
    const offsets = this.offsets.fit(4 * (keyed.rows + 1));
    const items = this.words.fit(4 * (this.lengthOf(keyed) + MOST_TIME_WORDS * keyed.rows));
    this.kernel.call.markTimes(keyed.offsets, keyed.items, list.address, keyed.rows, times, offsets, items);
    return { ...keyed, offsets, items };
  }

  /** Rows of a coder's numbers become sequences of `handles`. `separator` is the number that ends an event, or -1. */
  markEvents(coded: ItemRows, separator: number, handles: number): ItemRows {
    const [offsets, items] = [this.offsets.fit(4 * (coded.rows + 1)), this.events.fit(8 * this.lengthOf(coded))];
    this.kernel.call.markEvents(coded.offsets, coded.items, coded.rows, separator, handles, offsets, items);
    return { offsets, items, rows: coded.rows };
  }

  /** Takes the values or times out of rows of handles. Gives blocks of the rows with those, and with ids for handles. */
  *takeValues(handles: ItemRows, areTimes: boolean): Generator<Rows> {
    const { kernel } = this;
    const [offsets, words] = [this.keys.fit(4 * (handles.rows + 1)), this.words.fit(4 * this.lengthOf(handles))];
    kernel.call[areTimes ? 'takeTimes' : 'takeValues'](handles.offsets, handles.items, handles.rows, offsets, words);
    for (let [first, end] = [0, 0]; first < handles.rows; first = end) {
      const ends = kernel.uints(offsets, handles.rows + 1);
      while (end < handles.rows && ends[end] - ends[first] < BLOCK_ITEMS) end++;
      const items = kernel.uints(words + 4 * ends[first], ends[end] - ends[first]).slice();
      yield { offsets: offsetsFromZero(ends, first, end), items };
    }
  }
}
