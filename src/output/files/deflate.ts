// One deflate stream from pieces that are compressed apart, as pigz does it. Both gzip and zip hold such a stream.
import type { Part, Piece } from './pieces.js';

/** Rows of results repeat so much that higher levels take several times as long for a file that is little smaller. */
const LEVEL = 2;
/** Smaller chunks are joined first, because each piece starts with nothing to refer back to. */
const LEAST_BYTES = 1 << 18;
const EMPTY_LAST_BLOCK = Uint8Array.of(3, 0);
/** CRC-32's polynomial. In such a number, the highest bit stands for x⁰. */
const POLYNOMIAL = 0xedb88320;

/** It ends on a whole byte, and not with a last block, so that another can follow. */
function deflatePiece(text: Part): Piece {
  const { constants, crc32, deflateRawSync } = process.getBuiltinModule('node:zlib');
  const bytes = deflateRawSync(text, { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 1 << 16 });
  return { bytes, figures: [crc32(text), Buffer.byteLength(text)] };
}

/** `between` is what must stand between two chunks. The chunks may be lent. */
export function* deflatePieces(chunks: Iterable<Uint8Array>, between: string): Generator<Piece> {
  let held: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    if (length > 0) held.push(Buffer.from(between));
    length += chunk.length;
    if (length < LEAST_BYTES) {
      held.push(new Uint8Array(chunk));
      continue;
    }
    yield deflatePiece(held.length === 0 ? chunk : Buffer.concat([...held, chunk]));
    [held, length] = [[], 0];
  }
  if (length > 0) yield deflatePiece(Buffer.concat(held));
}

function multiplyPolynomials(a: number, b: number): number {
  let product = 0;
  for (let rest = a, term = b; rest !== 0; rest <<= 1) {
    if (rest & 0x80000000) product ^= term;
    term = (term >>> 1) ^ (term & 1 ? POLYNOMIAL : 0);
  }
  return product;
}

/** The checksum of two texts in a row: that of the first times x to the number of bits that follow, plus theirs. */
function joinChecksums(first: number, second: number, secondLength: number): number {
  let shifted = first;
  for (let rest = secondLength, power = 0x80000000 >>> 8; rest > 0; rest >>>= 1) {
    if (rest & 1) shifted = multiplyPolynomials(shifted, power);
    power = multiplyPolynomials(power, power);
  }
  return (shifted ^ second) >>> 0;
}

/** The driver's side. Each method returns the next bytes of the stream. */
export class DeflateStream {
  checksum = 0;
  length = 0;
  compressedLength = 0;

  add({ bytes, figures: [checksum, length] }: Piece): Uint8Array {
    this.checksum = joinChecksums(this.checksum, checksum, length);
    this.length += length;
    this.compressedLength += bytes.length;
    return bytes;
  }

  addText(text: string): Uint8Array {
    return text === '' ? new Uint8Array(0) : this.add(deflatePiece(text));
  }

  end(): Uint8Array {
    return this.add({ bytes: EMPTY_LAST_BLOCK, figures: [0, 0] });
  }
}
