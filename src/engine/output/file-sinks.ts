// How threads write an output's draft themselves, which saves sending its bytes through the driver.
import { closeSync, constants, openSync, writeFileSync, writeSync } from 'node:fs';
import { type Allocator, type BlockWriter, readBlock, totalBytes } from '../storage/blocks.js';

const UNKNOWN = -1n;
const ABANDONED = -2n;

/** Where each partition's bytes start, in memory that all threads see. A task sets the next one's. */
export function newPlaces(partitions: number, first: number): BigInt64Array {
  const places = new BigInt64Array(new SharedArrayBuffer(8 * (partitions + 1))).fill(UNKNOWN);
  places[0] = BigInt(first);
  return places;
}

/** For when a task will not come in its turn. No other then waits for it, or writes. */
export function abandonPlaces(places: BigInt64Array): void {
  for (const partition of places.keys()) {
    Atomics.store(places, partition, ABANDONED);
    Atomics.notify(places, partition);
  }
}

export function withOpenFile(path: string, flags: number, use: (fd: number) => void): void {
  const fd = openSync(path, flags);
  try {
    use(fd);
  } finally {
    closeSync(fd);
  }
}

/** In any order. Returns the number of bytes. */
export function appendChunks(chunks: Iterable<Uint8Array>, path: string): number {
  let written = 0;
  withOpenFile(path, constants.O_WRONLY | constants.O_APPEND, (fd) => {
    for (const bytes of chunks) {
      writeFileSync(fd, bytes);
      written += bytes.length;
    }
  });
  return written;
}

let waitingRoom = new Uint8Array(0);

/** Hands out the same memory to each task of a thread. Only what is used of it is real. */
export function reusedAllocator(limit: number): Allocator {
  if (waitingRoom.length < limit) waitingRoom = Buffer.allocUnsafeSlow(limit);
  let used = 0;
  return (bytes) => {
    used += bytes;
    return used <= limit ? waitingRoom.subarray(used - bytes, used) : undefined;
  };
}

/**
 * Stores a partition's bytes, waits until those before it are measured, and writes them in their place. Tasks start in
 * order, so the one before is running. A second attempt writes the same bytes in the same place.
 */
export function placeChunks(
  chunks: Iterable<Uint8Array>,
  { path, places }: { path: string; places: BigInt64Array },
  partition: number,
  store: BlockWriter,
): number {
  const blocks = Array.from(chunks, (bytes) => store.writeBytes(bytes));
  Atomics.wait(places, partition, UNKNOWN);
  const start = Atomics.load(places, partition);
  if (start === ABANDONED) return 0;
  Atomics.compareExchange(places, partition + 1, UNKNOWN, start + BigInt(totalBytes(blocks)));
  Atomics.notify(places, partition + 1);
  withOpenFile(path, constants.O_WRONLY, (fd) => {
    let position = Number(start);
    for (const block of blocks) {
      const bytes = readBlock(block, true);
      for (let done = 0; done < bytes.length; )
        done += writeSync(fd, bytes, done, bytes.length - done, position + done);
      position += bytes.length;
    }
  });
  return totalBytes(blocks);
}
