// Each task numbers the items in its own way. These bring their lists together, without a string for each item.

import { Kernel } from '../../kernel.js';
import { Room } from '../columns/columns.js';

/** Items as a list of bytes (see src/input/item-keys.ts), with a count and a hash for each. */
export interface ItemCounts {
  list: Uint8Array;
  counts: Uint32Array;
  hashes: Uint32Array;
}

/** Numbers items by their bytes, in a kernel's memory. */
export class Dictionary {
  constructor(
    private readonly kernel: Kernel,
    readonly address: number = kernel.call.newDictionary(),
  ) {}

  get size(): number {
    return this.kernel.call.dictionarySize(this.address);
  }

  /** The items from id `first` on. */
  list(first: number): Uint8Array {
    const { call } = this.kernel;
    const mark = call.arenaMark();
    const start = call.allocate(call.dictionaryBytes(this.address));
    const end = call.writeItems(this.address, first, start);
    call.releaseArena(mark);
    return new Uint8Array(this.kernel.bytes.subarray(start, end));
  }

  countsAndHashes(): Omit<ItemCounts, 'list'> {
    const { kernel, size } = this;
    const [counts, hashes] = [kernel.call.allocate(4 * size), kernel.call.allocate(4 * size)];
    kernel.call.writeCountsAndHashes(this.address, counts, hashes);
    return { counts: kernel.uints(counts, size).slice(), hashes: kernel.uints(hashes, size).slice() };
  }
}

/** Adds up the counts of lists of items. Hold it with `using`. */
export class ItemCountSums {
  /** Taken only once there is something to add, as many runs may be waiting for their first task. */
  private held: { kernel: Kernel; dictionary: Dictionary; rooms: Room[] } | undefined;

  /** Returns how many different items there are so far. */
  add(list: Uint8Array, counts: Uint32Array): number {
    const { kernel, dictionary, rooms } = this.hold();
    const listAt = rooms[0].put(list);
    kernel.call.addListed(dictionary.address, listAt, listAt + list.length, rooms[1].put(counts));
    return dictionary.size;
  }

  totals(): ItemCounts {
    const { dictionary } = this.hold();
    return { list: dictionary.list(0), ...dictionary.countsAndHashes() };
  }

  [Symbol.dispose](): void {
    this.held?.kernel.release();
  }

  private hold() {
    if (this.held) return this.held;
    const kernel = Kernel.acquire();
    this.held = { kernel, dictionary: new Dictionary(kernel), rooms: [new Room(kernel), new Room(kernel)] };
    return this.held;
  }
}

/** For each of `items`, its place in `known` or -1. Calls with the same `known` array load it only once. */
export function placesIn(known: Uint8Array, items: Uint8Array): Int32Array {
  using kernel = Kernel.acquire(known, 'little');
  const { call } = kernel;
  const dictionary = kernel.keep(known, () => {
    const knownAt = kernel.put(known);
    const address = call.newDictionary();
    call.addListed(address, knownAt, knownAt + known.length, 0);
    return address;
  });
  const itemsAt = kernel.put(items);
  const ids = call.reserve(4 * items.length);
  const count = call.findListed(dictionary, itemsAt, itemsAt + items.length, ids);
  return kernel.ints.slice(ids / 4, ids / 4 + count);
}
