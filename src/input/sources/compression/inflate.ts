// Deflate, as gzip and zip wrap it.

/** Large chunks keep the thread that inflates busy while the driver stores the last. */
const INFLATED_CHUNK_BYTES = 1 << 20;

/** Unpacked bytes on their way. */
export interface Unpacking {
  chunks: AsyncIterable<Buffer>;
  /** How many packed bytes have gone into the chunks so far. */
  taken(): number;
}

export async function inflate(
  packed: Iterable<Buffer> | AsyncIterable<Buffer>,
  wrapping: 'gzip' | 'none',
): Promise<Unpacking> {
  const [zlib, { pipeline, Readable }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const inflater = (wrapping === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw)({
    chunkSize: INFLATED_CHUNK_BYTES,
  });
  async function* chunks(): AsyncGenerator<Buffer> {
    // A failure anywhere in the pipeline is thrown by its last stream.
    yield* pipeline(Readable.from(packed, { objectMode: false }), inflater, () => {});
  }
  return { chunks: chunks(), taken: () => inflater.bytesWritten };
}
