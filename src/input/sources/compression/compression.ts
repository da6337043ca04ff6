// Compressed files as streams of what they hold.

import { UsageError } from '../../../model/errors.js';
import { type InputFile, isNotTheFilesFault, readChunks } from '../files.js';
import { Spool, type Stream, storedPart, wholeFile } from '../spool.js';
import { inflate, type Unpacking } from './inflate.js';
import { unzip } from './zip.js';
import { checkInflation, HARMLESS_BYTES, MOST_INFLATION } from './zip-limit.js';
import { loadZstd, ZstdOutOfReach } from './zstd.js';

export type Compression = 'gzip' | 'zstd' | 'zip';

function explainPacking(error: unknown, name: string, compression: Compression): unknown {
  if (isNotTheFilesFault(error)) return error;
  const { message } = error as Error;
  if (error instanceof ZstdOutOfReach)
    return new UsageError(`${name} needs ${message}. Pipe it in: zstd -dc ${error.flags} FILE | basketmill mine -`);
  // A zip archive's list of files is at its end.
  const reason = /^end of central directory record signature not found/i.test(message) ? 'its end is cut off' : message;
  return new UsageError(`${name} is a damaged or incomplete ${compression} file (${reason}). Download it again.`);
}

function unzstd(packed: Iterable<Buffer>): Unpacking {
  let taken = 0;
  function* counted(): Generator<Buffer> {
    for (const chunk of packed) {
      taken += chunk.length;
      yield chunk;
    }
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const plain of (await loadZstd()).stream(counted()))
      yield Buffer.from(plain.buffer, plain.byteOffset, plain.length);
  }
  return { chunks: chunks(), taken: () => taken };
}

async function open(source: InputFile | Spool, compression: Compression): Promise<Omit<Stream, 'traits'> & Unpacking> {
  // Of the three, only gzip can be read from a pipe as it comes.
  if (source instanceof Spool && compression === 'gzip') {
    const { name, progress } = source.stream;
    return { name, progress, ...(await inflate(source.drain(), 'gzip')) };
  }
  const file = await wholeFile(source);
  if (compression === 'zip') return unzip(file);
  const packed = readChunks({ file, start: 0, end: file.size }, 1 << 17);
  const unpacking = compression === 'gzip' ? await inflate(packed, 'gzip') : unzstd(packed);
  return { name: file.name, ...unpacking, progress: () => unpacking.taken() / file.size };
}

async function openChecked(
  source: InputFile | Spool,
  compression: Compression,
): Promise<Stream & { inflation(): number }> {
  const { traits: outerTraits = [] } = storedPart(source);
  const traits = [...outerTraits, compression];
  const { taken, ...stream } = await open(source, compression);
  let bytes = 0;
  // Measured as it goes, because a header may lie and gzip has none that tells.
  const inflation = (): number => ((storedPart(source).inflation ?? 1) * bytes) / Math.max(1, taken());
  async function* checked(): AsyncGenerator<Buffer> {
    for await (const chunk of stream.chunks) {
      bytes += chunk.length;
      if (traits.includes('zip')) checkInflation(stream.name, bytes, inflation());
      yield chunk;
    }
  }
  return { ...stream, traits, inflation, chunks: checked() };
}

/** Finds out whether a file passes the limit without storing or scanning it, which would take many times longer. */
async function tryAhead(file: InputFile, compression: Compression): Promise<void> {
  let bytes = 0;
  for await (const chunk of (await openChecked(file, compression)).chunks) {
    bytes += chunk.length;
    if (bytes > HARMLESS_BYTES) return;
  }
}

export async function decompress(source: InputFile | Spool, compression: Compression): Promise<Stream> {
  const { name, traits = [] } = storedPart(source);
  const zipped = compression === 'zip' || traits.includes('zip') ? await wholeFile(source) : undefined;
  const stream = await openChecked(zipped ?? source, compression).catch((error) => {
    throw explainPacking(error, name, compression);
  });
  async function* explained(): AsyncGenerator<Buffer> {
    let isTried = false;
    try {
      for await (const chunk of stream.chunks) {
        if (zipped && !isTried && stream.inflation() > MOST_INFLATION) {
          isTried = true;
          await tryAhead(zipped, compression);
        }
        yield chunk;
      }
    } catch (error) {
      throw explainPacking(error, name, compression);
    }
  }
  return { ...stream, chunks: explained() };
}
