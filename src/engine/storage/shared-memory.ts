// The part of a context's budget that holds blocks in shared memory.

import { sumOf } from '../../model/arrays.js';
import type { Block } from '../scheduling/task.js';
import type { Allocator } from './blocks.js';
import { alignTo8 } from './frames.js';

const LARGEST_SLAB = 1 << 20;
const STORED = 0;

/**
 * Counts bytes in cells that all threads see. The first holds what the driver has stored. Each slot has another for
 * what its running attempt has taken, so that an attempt which is lost takes nothing with it.
 */
export type Ledger = ReturnType<typeof newLedger>;

export function newLedger(limit: number, slots: number) {
  return { limit, cells: new BigInt64Array(new SharedArrayBuffer(8 * (slots + 1))) };
}

export const storedBytes = ({ cells }: Ledger): number => Number(Atomics.load(cells, STORED));

export function addStored({ cells }: Ledger, bytes: number): void {
  Atomics.add(cells, STORED, BigInt(bytes));
}

/** Call when an attempt has ended, and what stays of its blocks is stored. */
export function clearSlot({ cells }: Ledger, slot: number): void {
  Atomics.store(cells, slot + 1, 0n);
}

function take({ limit, cells }: Ledger, slot: number, bytes: number): boolean {
  Atomics.add(cells, slot + 1, BigInt(bytes));
  let total = 0n;
  for (let cell = 0; cell < cells.length; cell++) total += Atomics.load(cells, cell);
  if (total > limit) Atomics.sub(cells, slot + 1, BigInt(bytes));
  return total <= limit;
}

/** Hands out shared memory while the ledger allows. Small blocks share slabs. */
export function sharedAllocator(ledger: Ledger, slot: number): Allocator {
  let slab: Uint8Array = new Uint8Array(0);
  let handedOut = 0;
  return (bytes) => {
    if (bytes > slab.length) {
      const size = Math.max(alignTo8(bytes), Math.min(handedOut, bytes < LARGEST_SLAB / 8 ? LARGEST_SLAB : 0));
      if (!take(ledger, slot, size)) return undefined;
      slab = new Uint8Array(new SharedArrayBuffer(size));
    }
    const block = slab.subarray(0, bytes);
    slab = slab.subarray(alignTo8(bytes));
    handedOut += alignTo8(bytes);
    return block;
  };
}

/** The memory behind one task's blocks, with each slab counted once. */
export function slabBytes(blocks: Block[]): number {
  const slabs = new Set(blocks.flatMap((block) => (block instanceof Uint8Array ? [block.buffer] : [])));
  return sumOf(Array.from(slabs, ({ byteLength }) => byteLength));
}
