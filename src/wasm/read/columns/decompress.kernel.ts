// Snappy and LZ4 blocks, the default codecs of Parquet and Feather. hyparquet-compressors takes 1.5 and 10 times as
// long on pages of order numbers. Both may write 32 bytes past their output.
import { copyVectors } from '../../common/memory.kernel';

/** Repeats `length` bytes from `distance` back, which may overlap what it writes. */
function copyMatch(to: usize, distance: usize, length: usize): void {
  if (distance >= 8) {
    for (let i: usize = 0; i < length; i += 8) store<u64>(to + i, load<u64>(to + i - distance));
  } else {
    for (let i: usize = 0; i < length; i++) store<u8>(to + i, load<u8>(to + i - distance));
  }
}

/** Returns whether the block is sound and fills the output exactly. */
export function unsnappy(start: usize, end: usize, output: usize, outputEnd: usize): bool {
  let at = start;
  let to = output;
  // The block starts with its length, which the caller knows.
  while (at < end && load<u8>(at++) >= 0x80);
  while (at < end) {
    const tag = usize(load<u8>(at++));
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) {
        const lengthBytes = length - 60;
        length = usize(load<u32>(at) & (u32.MAX_VALUE >> u32(32 - 8 * lengthBytes))) + 1;
        at += lengthBytes;
      }
      if (at > end || length > end - at || length > outputEnd - to) return false;
      copyVectors(to, at, length);
      at += length;
    } else {
      const next = usize(load<u32>(at));
      const distance = kind === 1 ? ((tag >> 5) << 8) | (next & 0xff) : kind === 2 ? next & 0xffff : next;
      if (kind === 1) length = ((tag >> 2) & 7) + 4;
      at += 1 << (kind - 1);
      if (distance - 1 >= to - output || length > outputEnd - to) return false;
      copyMatch(to, distance, length);
    }
    to += length;
  }
  return at === end && to === outputEnd;
}

/** Writes one block at `next`. Matches may reach back to `output`. Returns where it ends, or 0 if it is not sound. */
export function unlz4(start: usize, end: usize, output: usize, next: usize, outputEnd: usize): usize {
  let at = start;
  let to = next;
  while (at < end) {
    const token = usize(load<u8>(at++));
    let literals = token >> 4;
    for (let more: usize = literals === 15 ? 255 : 0; more === 255 && at < end; literals += more) more = load<u8>(at++);
    if (literals > end - at || literals > outputEnd - to) return 0;
    copyVectors(to, at, literals);
    at += literals;
    to += literals;
    // The last sequence has no match.
    if (at === end) break;

    const distance = usize(load<u16>(at));
    at += 2;
    let length = (token & 15) + 4;
    for (let more: usize = length === 19 ? 255 : 0; more === 255 && at < end; length += more) more = load<u8>(at++);
    if (at > end || distance - 1 >= to - output || length > outputEnd - to) return 0;
    copyMatch(to, distance, length);
    to += length;
  }
  return to;
}
