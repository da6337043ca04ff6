// Each task numbers the items in its own way. These bring their lists together, without a string for each item.
import { Kernel } from './kernel.js';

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

/** Adds counts to the sums, and returns how many different items there are so far. */
export type AddCounts = (list: Uint8Array, counts: Uint32Array) => number;

/** The sums of all that `gather` adds. */
export async function sumItemCounts(gather: (add: AddCounts) => Promise<void>): Promise<ItemCounts> {
  const kernel = Kernel.acquire();
  const { call } = kernel;
  // The dictionary grows behind these, so they are reused and not released.
  let [room, listAt, countsAt] = [0, 0, 0];
  try {
    const dictionary = new Dictionary(kernel);
    await gather((list, counts) => {
      if (list.length > room) {
        room = Math.max(list.length, 2 * room);
        [listAt, countsAt] = [call.reserve(room), call.reserve(4 * room)];
      }
      call.addListed(dictionary.address, kernel.put(list, listAt), listAt + list.length, kernel.put(counts, countsAt));
      return dictionary.size;
    });
    return { list: dictionary.list(0), ...dictionary.countsAndHashes() };
  } finally {
    kernel.release();
  }
}

/** For each of `items`, its place in `known` or -1. Calls with the same `known` array load it only once. */
export function placesIn(known: Uint8Array, items: Uint8Array): Int32Array {
  const kernel = Kernel.acquire(known);
  const { call } = kernel;
  try {
    if (!kernel.kept) {
      const knownAt = kernel.put(known);
      const address = call.newDictionary();
      call.addListed(address, knownAt, knownAt + known.length, 0);
      kernel.kept = { key: known, address, mark: call.arenaMark() };
    }
    const itemsAt = kernel.put(items);
    const ids = call.reserve(4 * items.length);
    const count = call.findListed(kernel.kept.address, itemsAt, itemsAt + items.length, ids);
    return kernel.ints.slice(ids / 4, ids / 4 + count);
  } finally {
    kernel.release();
  }
}
