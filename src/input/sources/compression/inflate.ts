// Deflate, as gzip and zip wrap it.
import type { Gunzip, InflateRaw } from 'node:zlib';

/** Large chunks keep the thread that inflates busy while the driver stores the last. */
const INFLATED_CHUNK_BYTES = 1 << 20;

/** Unpacked bytes on their way. */
export interface Unpacking {
  chunks: AsyncIterable<Buffer>;
  /** How many packed bytes have gone into the chunks so far. */
  taken(): number;
}

type Packed = Iterable<Buffer> | AsyncIterable<Buffer>;

/** The packed bytes, for one inflater after another. */
class Feed {
  /** Where in the packed bytes the current inflater began. */
  start = 0;
  private end = 0;
  private last: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncGenerator<Buffer>;

  constructor(packed: Packed) {
    this.chunks = (async function* () {
      yield* packed;
    })();
  }

  /** A chunk at a time, so that whatever the inflater leaves is the end of the last one. */
  async pour(inflater: Gunzip | InflateRaw): Promise<void> {
    do await new Promise((resolve) => inflater.write(this.last, resolve));
    while (!inflater.destroyed && this.start + inflater.bytesWritten === this.end && (await this.next()));
    if (this.start + inflater.bytesWritten === this.end) inflater.end();
  }

  /** Moves past what an inflater took and the zeros after it. Returns whether anything follows. */
  async skipPadding(taken: number): Promise<boolean> {
    this.last = this.last.subarray(this.last.length - (this.end - this.start - taken));
    let first = this.last.findIndex(Boolean);
    while (first < 0 && (await this.next())) first = this.last.findIndex(Boolean);
    if (first < 0) return false;
    this.last = this.last.subarray(first);
    this.start = this.end - this.last.length;
    return true;
  }

  close(): void {
    this.chunks.return(undefined).catch(() => {});
  }

  private async next(): Promise<boolean> {
    const { done, value } = await this.chunks.next();
    if (!done) [this.last, this.end] = [value, this.end + value.length];
    return !done;
  }
}

export async function inflate(packed: Packed, wrapping: 'gzip' | 'none'): Promise<Unpacking> {
  const zlib = await import('node:zlib');
  const newInflater = (): Gunzip | InflateRaw =>
    (wrapping === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw)({ chunkSize: INFLATED_CHUNK_BYTES });
  const feed = new Feed(packed);
  let inflater = newInflater();
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      for (; ; inflater = newInflater()) {
        feed.pour(inflater).catch((error) => inflater.destroy(error));
        yield* inflater;
        // Node goes on to gzip's next member, but takes a zero after one for the end of the file.
        if (wrapping === 'none' || !(await feed.skipPadding(inflater.bytesWritten))) return;
      }
    } finally {
      feed.close();
    }
  }
  return { chunks: chunks(), taken: () => feed.start + inflater.bytesWritten };
}
