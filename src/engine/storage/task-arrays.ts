// Each task of a thread gets the same memory for its large tables and lists. Fresh pages cost several times as much
// as clearing used ones, and V8 collects the whole heap for every 64 MB of new arrays.

import { alignTo8 } from './frames.js';

const MOST_BYTES = 96 << 20;
/** An array that the task has outgrown stays until its end, so only this share of its memory is handed out so. */
const MEMORY_SHARE = 1 / 8;
/** The allocator reuses smaller ones by itself. */
const LEAST_BYTES = 256 << 10;

let room = new ArrayBuffer(0);
let used = 0;
let limit = 0;

/** Takes back all arrays, for a task that may plan on `memory` bytes. */
export function reclaimTaskArrays(memory: number): void {
  used = 0;
  limit = Math.floor(Math.min(MOST_BYTES, memory * MEMORY_SHARE));
}

/** Zeros, which last until the task ends. */
export function taskArray(length: number): Int32Array {
  const bytes = alignTo8(4 * length);
  if (bytes < LEAST_BYTES || used + bytes > limit) return new Int32Array(length);
  // Only what is used of it is real.
  if (room.byteLength < limit) room = new ArrayBuffer(limit);
  used += bytes;
  return new Int32Array(room, used - bytes, length).fill(0);
}
