// LZ4 frames, in which Feather files hold their buffers by default.

import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';

const MAGIC = 0x184d2204;
// The flags of a frame.
const [HAS_DICTIONARY, HAS_CHECKSUM, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 4, 8, 16];
const IS_STORED = 2 ** 31;

export class Lz4Frames extends KernelUser {
  private readonly packed = new Room(this.kernel);
  private readonly plain = new Room(this.kernel);

  /** Fills `into` exactly, or throws. */
  decompress(frames: Uint8Array, into: Uint8Array): void {
    const output = this.plain.fit(into.length);
    let at = this.packed.put(frames);
    const [end, outputEnd] = [at + frames.length, output + into.length];
    const { bytes, call } = this.kernel;
    let next = output;
    while (at < end && next !== 0 && bytes.readUInt32LE(at) === MAGIC) {
      const flags = bytes[at + 4];
      at += 7 + (flags & HAS_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
      for (let size = bytes.readUInt32LE(at); size !== 0 && next !== 0; size = bytes.readUInt32LE(at)) {
        const [start, blockEnd] = [at + 4, at + 4 + (size % IS_STORED)];
        if (blockEnd > end) throw new Error('an LZ4 frame is cut off');
        if (size < IS_STORED) next = call.unlz4(start, blockEnd, output, next, outputEnd);
        else next = blockEnd - start <= outputEnd - next ? next + bytes.copy(bytes, next, start, blockEnd) : 0;
        at = blockEnd + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
      }
      at += flags & HAS_CHECKSUM ? 8 : 4;
    }
    if (next !== outputEnd) throw new Error('an LZ4 frame is damaged');
    into.set(bytes.subarray(output, outputEnd));
  }
}
