// Counts pairs of items in a triangular array, where the pair a < b is at b(b - 1)/2 + a. A cell is the count's low
// byte, so that the array stays in the processor's cache, and each overflow is noted in a list of carries.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { Ints } from '../common/memory.kernel';

export function pairsAmong(items: i32): usize {
  return usize((i64(items) * (items - 1)) >> 1);
}

export function pairsInRows(offsets: Ints, rows: i32): f64 {
  let pairs: i64 = 0;
  for (let row = 0; row < rows; row++) {
    const length = i64(offsets[row + 1] - offsets[row]);
    pairs += length * (length - 1);
  }
  return f64(pairs >> 1);
}

/** If the cell overflows, its address is noted at `carry`. Returns where the next carry goes. */
function addOne(cell: usize, carry: Ints): Ints {
  const count = i32(load<u8>(cell)) + 1;
  store<u8>(cell, count);
  if (count < 256) return carry;
  carry[0] = i32(cell);
  return carry.from(1);
}

/** `cells` is the part of the triangle with `from` ≤ b < `to`. Returns the number of carries, each a place in it. */
export function countPairs(
  offsets: Ints,
  items: Ints,
  rows: i32,
  from: i32,
  to: i32,
  cells: usize,
  carries: Ints,
): i32 {
  const origin = cells - pairsAmong(from);
  let carry = carries;
  for (let row = 0; row < rows; row++) {
    const start = items.address(offsets[row]);
    const end = items.address(offsets[row + 1]);
    let second = start + 4;
    while (second < end && load<i32>(second) < from) second += 4;
    // Four items at a time share the loop over those before them.
    for (; second + 12 < end && load<i32>(second, 12) < to; second += 16) {
      const b = load<u32>(second);
      const c = load<u32>(second, 4);
      const d = load<u32>(second, 8);
      const withB = origin + pairsAmong(b);
      const withC = origin + pairsAmong(c);
      const withD = origin + pairsAmong(d);
      const withE = origin + pairsAmong(load<i32>(second, 12));
      for (let first = start, a = load<u32>(first); first < second; ) {
        first += 4;
        const next = load<u32>(first);
        carry = addOne(withC + a, addOne(withB + a, carry));
        carry = addOne(withE + a, addOne(withD + a, carry));
        a = next;
      }
      carry = addOne(withE + b, addOne(withD + b, addOne(withC + b, carry)));
      carry = addOne(withE + d, addOne(withE + c, addOne(withD + c, carry)));
    }
    for (; second < end && load<i32>(second) < to; second += 4) {
      const withB = origin + pairsAmong(load<i32>(second));
      for (let first = start; first < second; first += 4) carry = addOne(withB + load<u32>(first), carry);
    }
  }
  const carried = i32((carry.address(0) - carries.address(0)) >> 2);
  for (let i = 0; i < carried; i++) carries[i] -= i32(cells);
  return carried;
}

/** It may add to 3 counts more. */
export function addCells(counts: Ints, cells: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const four = i32x4.extend_low_i16x8_u(v128.load8x8_u(cells + i));
    v128.store(counts.address(i), i32x4.add(v128.load(counts.address(i)), four));
  }
}

export function addCarries(counts: Ints, carries: Ints, length: i32): void {
  for (let i = 0; i < length; i++) counts[carries[i]] += 256;
}

/** Lists the frequent pairs from b = `from` on, until `out` has `fullAt` items. Returns the b at which it stopped. */
export function listPairs(counts: Ints, from: i32, to: i32, minCount: i32, out: ItemsetTable, fullAt: i32): i32 {
  let b = from;
  for (let withB = counts; b < to && out.length < fullAt; withB = withB.from(b++)) {
    for (let a = 0; a < b; a++) {
      if (withB[a] < minCount) continue;
      out.itemsOf(out.rows)[0] = a;
      out.itemsOf(out.rows)[1] = b;
      out.endRow(2, withB[a]);
    }
  }
  return b;
}
