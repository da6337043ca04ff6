// Each task numbers the items in its own way. These bring their lists together, without a string for each item.
import { Kernel } from './kernel.js';

/** Items as a list of bytes (see item-keys.ts), with a count and a hash for each. */
export interface ItemCounts {
  list: Uint8Array;
  counts: Uint32Array;
  hashes: Uint32Array;
}

/** The items of a kernel's dictionary, from id `first` on. */
export function listDictionary(kernel: Kernel, first: number): Uint8Array {
  const { call } = kernel;
  const mark = call.arenaMark();
  const start = call.allocate(call.dictionaryBytes());
  const end = call.writeItems(first, start);
  call.releaseArena(mark);
  return new Uint8Array(kernel.bytes.subarray(start, end));
}

export function countsOfDictionary(kernel: Kernel): Omit<ItemCounts, 'list'> {
  const { call } = kernel;
  const size = call.dictionarySize();
  const [counts, hashes] = [call.allocate(4 * size), call.allocate(4 * size)];
  call.writeCountsAndHashes(counts, hashes);
  return { counts: kernel.uints(counts, size).slice(), hashes: kernel.uints(hashes, size).slice() };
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
    call.startDictionary();
    await gather((list, counts) => {
      if (list.length > room) {
        room = Math.max(list.length, 2 * room);
        [listAt, countsAt] = [call.reserve(room), call.reserve(4 * room)];
      }
      call.addListed(kernel.put(list, listAt), listAt + list.length, kernel.put(counts, countsAt));
      return call.dictionarySize();
    });
    return { list: listDictionary(kernel, 0), ...countsOfDictionary(kernel) };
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
      call.startDictionary();
      call.addListed(knownAt, knownAt + known.length, 0);
      kernel.kept = { key: known, value: 0, mark: call.arenaMark() };
    }
    const itemsAt = kernel.put(items);
    const ids = call.reserve(4 * items.length);
    const count = call.findListed(itemsAt, itemsAt + items.length, ids);
    return kernel.ints.slice(ids / 4, ids / 4 + count);
  } finally {
    kernel.release();
  }
}
