// Zstandard, which Node has only from version 22. The library is the reference decoder, so checksums are verified.

export interface Zstd {
  /** Throws unless the block holds exactly `length` bytes. */
  block(packed: Uint8Array, length: number): Uint8Array;
  stream(chunks: Iterable<Uint8Array>): Generator<Uint8Array>;
}

/** A stream that may be sound, but needs what this decoder lacks. */
export class ZstdOutOfReach extends Error {
  constructor(
    need: string,
    /** What the zstd command needs to unpack it. */
    readonly flags: string,
  ) {
    super(need);
  }
}

type Exports = {
  memory: WebAssembly.Memory;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
};

const DEFAULT_WINDOW_LIMIT = 2 ** 27 + 1;
/** The most that a decoder with 32-bit addresses takes. */
const WINDOW_LIMIT = 2 ** 30;
/** From zstd_errors.h. */
const [WINDOW_TOO_LARGE, CHECKSUM_WRONG, DICTIONARY_WRONG, OUT_OF_MEMORY] = [16, 22, 32, 64];

function errorOf(code: number): Error {
  if (code === WINDOW_TOO_LARGE || code === OUT_OF_MEMORY)
    return new ZstdOutOfReach('more memory than can be had for its window (at most 1 GiB)', '--long=31');
  if (code === DICTIONARY_WRONG) return new ZstdOutOfReach('the dictionary that it was packed with', '-D DICTIONARY');
  return new Error(code === CHECKSUM_WRONG ? 'incorrect data check' : 'the data is corrupt');
}

/** The library ignores a stream's errors, and has no call to allow the windows of `zstd --long`. */
function mended(exports: Exports): Exports {
  return {
    ...exports,
    ZSTD_createDCtx() {
      const context = exports.ZSTD_createDCtx();
      const fields = new Uint32Array(exports.memory.buffer, context);
      fields[fields.indexOf(DEFAULT_WINDOW_LIMIT)] = WINDOW_LIMIT;
      return context;
    },
    ZSTD_decompressStream(context, output, input) {
      const result = exports.ZSTD_decompressStream(context, output, input);
      if (result < 0) throw errorOf(-result);
      return result;
    },
  };
}

export async function loadZstd(): Promise<Zstd> {
  const decoder = new (await import('zstddec/stream')).ZSTDDecoder();
  const adopt = decoder._init;
  decoder._init = ({ module, instance }) =>
    adopt({ module, instance: { exports: mended(instance.exports as Exports) } });
  await decoder.init();
  return {
    block(packed, length) {
      const plain = length === 0 ? new Uint8Array(0) : decoder.decode(packed, length);
      if (plain.length !== length) throw new Error('a Zstandard block is damaged');
      return plain;
    },

    *stream(chunks) {
      for (const plain of decoder.decodeStreaming(chunks)) if (plain.length > 0) yield plain;
    },
  };
}
