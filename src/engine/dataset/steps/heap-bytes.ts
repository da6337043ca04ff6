// Estimates from the values alone. Asking the heap would make a retried task spill elsewhere, and so change its order.
import { currentTask, operatorTask } from '../current-task.js';

const OBJECT_BYTES = 48;
const POINTER_BYTES = 8;
const ENTRY_BYTES = 40;

/** Beyond this, cache misses and the heap's collections cost more than a pass through a file. */
const MOST_HELD_BYTES = 256 << 20;
const MOST_PIECES = 128;

/** What a wide step may hold. A task often has two: a reducer's, and the map side of the next shuffle. */
export const heldBytesAllowed = (): number => Math.min(MOST_HELD_BYTES, currentTask().memory / 2);

/** Into how many pieces to cut what would need so many bytes, with a margin for uneven ones. */
export const piecesNeeded = (bytes: number): number =>
  Math.min(MOST_PIECES, Math.ceil((1.5 * bytes) / heldBytesAllowed()));

/** A row's fields differ, so up to this many are all looked at. Of more, a sample stands for the rest. */
const MOST_FIELDS = 32;
const SAMPLES = 16;

function meanBytes(values: ArrayLike<unknown>, looks: number): number {
  const drawn = Math.min(looks, values.length <= MOST_FIELDS ? values.length : SAMPLES);
  let sum = 0;
  for (let i = 0; i < drawn; i++)
    sum += heapBytes(values[Math.floor((i * values.length) / drawn)], Math.floor((looks - 1) / drawn));
  return sum / Math.max(1, drawn);
}

function firstOf(values: Iterable<unknown>, count: number): unknown[] {
  const first: unknown[] = [];
  for (const value of values) if (first.push(value) >= count) break;
  return first;
}

/** About how much memory a value holds. It takes about so many `looks` at its parts at most. */
export function heapBytes(value: unknown, looks = 1024): number {
  if (typeof value === 'string') return 24 + value.length;
  if (typeof value !== 'object' || value === null) return POINTER_BYTES;
  if (ArrayBuffer.isView(value)) return 2 * OBJECT_BYTES + value.byteLength;
  if (value instanceof Map || value instanceof Set) {
    return 4 * OBJECT_BYTES + value.size * (ENTRY_BYTES + meanBytes(firstOf(value, SAMPLES), looks));
  }
  const parts = Array.isArray(value) ? value : Object.values(value);
  return OBJECT_BYTES + parts.length * (POINTER_BYTES + meanBytes(parts, looks));
}

/** V8 soon collects smaller values by itself. */
const LARGE_BYTES = 16 << 10;
const SMALL_PER_LOOK = 64;

/** For a step that drops most of the values that it is given. Large ones then count as garbage, as blocks do. */
export class DroppedValues {
  private unseen = 0;

  count(value: unknown): void {
    if (--this.unseen > 0) return;
    const bytes = heapBytes(value);
    if (bytes < LARGE_BYTES) this.unseen = SMALL_PER_LOOK;
    else operatorTask().countGarbage(bytes);
  }
}
