// Zstandard, which Node has only from version 22. The library is the reference decoder, so checksums are verified.

export interface Zstd {
  /** Throws unless the block holds exactly `length` bytes. */
  block(packed: Uint8Array, length: number): Uint8Array;
  stream(chunks: Iterable<Uint8Array>): Generator<Uint8Array>;
}

export async function loadZstd(): Promise<Zstd> {
  const decoder = new (await import('zstddec/stream')).ZSTDDecoder();
  await decoder.init();
  return {
    block(packed, length) {
      const plain = length === 0 ? new Uint8Array(0) : decoder.decode(packed, length);
      if (plain.length !== length) throw new Error('a Zstandard block is damaged');
      return plain;
    },

    // The library ignores errors, and then yields nothing for ever. A sound step takes or gives at least one byte.
    *stream(chunks) {
      let idleStepsLeft = 0;
      function* counted(): Generator<Uint8Array> {
        for (const chunk of chunks) {
          idleStepsLeft = chunk.length;
          yield chunk;
        }
      }
      for (const plain of decoder.decodeStreaming(counted())) {
        if (plain.length > 0) yield plain;
        else if (--idleStepsLeft < 0) throw new Error('the data is corrupt');
      }
    },
  };
}
