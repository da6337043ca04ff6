// Containers that grow in the arena. They cannot give memory back, so they double, and are emptied and used again.
import { Ints, newStruct, reserve } from './memory.kernel';

/** Room for whole vectors after the last byte in use. */
const PADDING = 64;

@unmanaged
export class IntList {
  /** It moves when the list grows. */
  ints: Ints;
  length: i32;
  capacity: i32;

  @inline
  makeRoom(more: i32): void {
    if (this.length + more > this.capacity) growList(this, more);
  }

  @inline
  push(value: i32): void {
    this.makeRoom(1);
    this.ints[this.length++] = value;
  }

  /** Lengthens the list to `length`, with every byte of the new numbers set to `byte`. */
  extendTo(length: i32, byte: u8): void {
    if (length <= this.length) return;
    this.makeRoom(length - this.length);
    memory.fill(this.ints.address(this.length), byte, usize(length - this.length) << 2);
    this.length = length;
  }
}

function growList(list: IntList, more: i32): void {
  const old = list.ints;
  list.capacity = max(max(list.length + more, 2 * list.capacity), 256);
  list.ints = changetype<Ints>(reserve(f64(list.capacity) * 4 + PADDING));
  memory.copy(list.ints.address(0), old.address(0), usize(list.length) << 2);
}

export function newIntList(): IntList {
  return newStruct<IntList>();
}

export function listAddress(list: IntList): Ints {
  return list.ints;
}

export function listLength(list: IntList): i32 {
  return list.length;
}

export function addToList(list: IntList, value: i32): void {
  list.push(value);
}

export function cutList(list: IntList, length: i32): void {
  list.length = length;
}

/** Hands out bytes that stay where they are until it is emptied. */
@unmanaged
export class Pool {
  start: usize;
  next: usize;
  end: usize;

  @inline
  take(bytes: i32): usize {
    if (this.next + bytes > this.end) growPool(this, bytes);
    const taken = this.next;
    this.next = taken + bytes;
    return taken;
  }

  @inline
  empty(): void {
    this.next = this.start;
  }
}

function growPool(pool: Pool, bytes: i32): void {
  const size = max(usize(max(bytes, 4096)), 2 * (pool.end - pool.start));
  pool.start = pool.next = reserve(f64(size) + PADDING);
  pool.end = pool.start + size;
}

export function newPool(): Pool {
  return newStruct<Pool>();
}

export function emptyPool(pool: Pool): void {
  pool.empty();
}
