// One arena for all kernels. It grows like a stack and is released to a mark.
import { outOfMemory } from './host.kernel';

const PAGE_BYTES: u64 = 1 << 16;
/** Vector loads and stores may reach this far past the end of an allocation. */
const SLACK: u64 = 128;

/** Addresses reach the host as signed numbers. */
const HIGHEST_LIMIT: u64 = 0x7ff00000;

let top: usize = 0;
let limit: u64 = 0;

export function resetArena(limitBytes: u32): void {
  top = (__heap_base + 15) & ~15;
  limit = limitBytes;
}

export function arenaMark(): usize {
  return top;
}

export function releaseArena(mark: usize): void {
  top = mark;
}

/** Not zeroed. The size is a float so that no product of two counts wraps round. */
export function allocate(bytes: f64): usize {
  return allocateWhole(u64(bytes));
}

/** For hot loops, in which the conversion of a float shows. */
export function allocateWhole(bytes: u64): usize {
  const start = top;
  const end = u64(start) + ((bytes + 15) & ~15);
  if (end > limit) outOfMemory();
  if (end + SLACK > u64(memory.size()) * PAGE_BYTES) grow(end + SLACK);
  top = usize(end);
  return start;
}

/** As `allocate`, for a buffer that is sized for the worst case. What is never written takes no real memory. */
export function reserve(bytes: f64): usize {
  limit = min(limit + u64(bytes) + 16, HIGHEST_LIMIT);
  return allocate(bytes);
}

function grow(bytes: u64): void {
  // Each growth makes the host renew its views, so it takes a quarter more than it needs.
  const pages = i32((bytes + bytes / 4) / PAGE_BYTES) + 1 - memory.size();
  if (memory.grow(pages) < 0) outOfMemory();
}

/** An array of 32-bit integers at an address, without bounds checks. */
@unmanaged
export class Ints {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(this.address(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: i32): void {
    store<i32>(this.address(index), value);
  }

  @inline
  increment(index: i32): void {
    const address = this.address(index);
    store<i32>(address, load<i32>(address) + 1);
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << 2);
  }

  /** The same array from `index` on. */
  @inline
  from(index: i32): Ints {
    return changetype<Ints>(this.address(index));
  }
}

export function newInts(length: i32): Ints {
  return changetype<Ints>(allocate(f64(length) * 4));
}

export function zeroInts(length: i32): Ints {
  const ints = newInts(length);
  memory.fill(ints.address(0), 0, usize(length) << 2);
  return ints;
}

/** An instance of an unmanaged class, with every field 0. */
export function newStruct<T>(): T {
  const address = allocate(offsetof<T>());
  memory.fill(address, 0, offsetof<T>());
  return changetype<T>(address);
}

const UNREAD = memory.data(4);

/** Wasm cannot prefetch. A load whose result is passed to this does instead, and is not optimised away. */
export function keepAlive(loaded: i32): void {
  store<i32>(UNREAD, loaded);
}

/** Copies in whole vectors, so it may write up to 16 bytes more. For short runs it beats `memory.copy`. */
export function copyVectors(to: usize, from: usize, bytes: usize): void {
  v128.store(to, v128.load(from));
  // V8 checks the stack at the head of every loop, even of one that is left at once.
  if (bytes <= 16) return;
  for (let offset: usize = 16; offset < bytes; offset += 16) v128.store(to + offset, v128.load(from + offset));
}

/** As `copyVectors`, for a run of a few vectors, whose number a loop would mispredict. It may write 64 bytes more. */
export function copyLine(to: usize, from: usize, bytes: usize): void {
  let offset: usize = 0;
  do {
    const first = v128.load(from + offset);
    const second = v128.load(from + offset, 16);
    const third = v128.load(from + offset, 32);
    const fourth = v128.load(from + offset, 48);
    v128.store(to + offset, first);
    v128.store(to + offset, second, 16);
    v128.store(to + offset, third, 32);
    v128.store(to + offset, fourth, 48);
    offset += 64;
  } while (offset < bytes);
}

/** It may add to 3 numbers more. */
export function addToEach(numbers: Ints, length: i32, amount: i32): void {
  for (let i = 0; i < length; i += 4)
    v128.store(numbers.address(i), i32x4.add(v128.load(numbers.address(i)), i32x4.splat(amount)));
}

/** Spreads 16-bit numbers out to 32 bits, in place. There must be room for 8 more than `length`. */
export function widen(numbers: usize, length: i32): void {
  for (let i = (length - 1) & ~7; i >= 0; i -= 8) {
    const eight = v128.load(numbers + (usize(i) << 1));
    v128.store(numbers + (usize(i) << 2), i32x4.extend_low_i16x8_u(eight));
    v128.store(numbers + (usize(i) << 2), i32x4.extend_high_i16x8_u(eight), 16);
  }
}

/** Packs 32-bit numbers below 65,536 into 16 bits, in place. */
export function narrow(numbers: usize, length: i32): void {
  for (let i = 0; i < length; i += 8) {
    const from = numbers + (usize(i) << 2);
    v128.store(numbers + (usize(i) << 1), i16x8.narrow_i32x4_u(v128.load(from), v128.load(from, 16)));
  }
}

/** Shell sort, ascending. */
export function sortInts(values: Ints, length: i32): void {
  let gap = 1;
  while (gap < length / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < length; i++) {
      const value = values[i];
      let at = i;
      for (; at >= gap && values[at - gap] > value; at -= gap) values[at] = values[at - gap];
      values[at] = value;
    }
  }
}
