// Compresses Parquet's pages. With hyparquet-writer's Snappy, this took longer than all the rest of writing them.
import { copyVectors } from '../common/memory.kernel';

const HASH_BITS = 14;
/** Where four bytes with each hash were last seen. */
export const SNAPPY_TABLE_BYTES = 4 << HASH_BITS;
const FARTHEST: usize = 0xffff;

function writeLiteral(from: usize, length: usize, start: usize): usize {
  if (length === 0) return start;
  const last = u32(length - 1);
  const lengthBytes = last < 60 ? 0 : 4 - (clz(last) >> 3);
  store<u8>(start, (last < 60 ? last : 59 + lengthBytes) << 2);
  store<u32>(start + 1, last);
  copyVectors(start + 1 + lengthBytes, from, length);
  return start + 1 + lengthBytes + length;
}

function writeCopy(distance: usize, length: usize, start: usize): usize {
  if (length < 12 && distance < 2048) {
    store<u16>(start, 1 | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8));
    return start + 2;
  }
  let out = start;
  for (let rest = length; rest > 0; out += 3) {
    const step = min<usize>(rest, 64);
    store<u32>(out, 2 | ((step - 1) << 2) | (distance << 8));
    rest -= step;
  }
  return out;
}

/** How many bytes from `at` up to `end` repeat those from `earlier`. */
function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length: usize = 0;
  for (; at + length < end; length += 8) {
    const difference = load<u64>(earlier + length) ^ load<u64>(at + length);
    if (difference) return min(length + usize(ctz(difference) >> 3), end - at);
  }
  return end - at;
}

/** The output needs room for a sixth more than the input, and 64 bytes. Returns its end. */
export function snappy(start: usize, end: usize, table: usize, output: usize): usize {
  let out = output;
  let size = end - start;
  for (; size > 127; size >>= 7) store<u8>(out++, size | 128);
  store<u8>(out++, size);

  memory.fill(table, 0, SNAPPY_TABLE_BYTES);
  let written = start;
  for (let at = start + 1; at + 4 <= end; ) {
    const four = load<u32>(at);
    const slot = table + (((four * 0x1e35a7bd) >> (32 - HASH_BITS)) << 2);
    const earlier = start + load<u32>(slot);
    store<u32>(slot, at - start);
    if (load<u32>(earlier) === four && at - earlier <= FARTHEST) {
      const length = matchLength(earlier, at, end);
      out = writeCopy(at - earlier, length, writeLiteral(written, at - written, out));
      written = at += length;
    } else {
      // The longer nothing has matched, the faster it moves on.
      at += 1 + ((at - written) >> 5);
    }
  }
  return writeLiteral(written, end - written, out);
}
