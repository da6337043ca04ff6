import { NOT_PLAIN, writePlainJson } from './plain-json.js';
import { uniqueName } from './unique-name.js';

/** JSON gives `{}` for a Set or a Map, and refuses a BigInt. Its digits pass as a string that no record can have. */
function toFullJson(record: unknown): string {
  let tag: string | undefined;
  const json = JSON.stringify(record, (_, value) => {
    if (typeof value !== 'bigint') return value instanceof Set || value instanceof Map ? [...value] : value;
    tag ??= uniqueName();
    return `${tag}${value}${tag}`;
  });
  return tag ? json.replaceAll(`"${tag}`, '').replaceAll(`${tag}"`, '') : json;
}

/** Looking at every value is slow, so it is done only where plain JSON may not do. */
function toJson(record: unknown): string {
  try {
    const json = JSON.stringify(record);
    if (!json?.includes('{}')) return json;
  } catch {
    // A fault other than a BigInt is thrown again.
  }
  return toFullJson(record);
}

const LINE_FEED = 10;
const CHUNK_BYTES = 1 << 17;

/** Gathers whole lines of UTF-8, one for each record: strings as they are, and the rest as JSON. */
export class LineWriter {
  private readonly bytes = new Uint8Array(2 * CHUNK_BYTES);
  private end = 0;
  /** The lines after those in `bytes`, from the first record that was not plain. */
  private text = '';

  /** Returns whether it is time to `take` the lines. */
  add(record: unknown): boolean {
    const end =
      this.text === '' && typeof record !== 'string' ? writePlainJson(record, this.bytes, this.end) : NOT_PLAIN;
    if (end === NOT_PLAIN) {
      this.text += `${typeof record === 'string' ? record : toJson(record)}\n`;
    } else {
      this.bytes[end] = LINE_FEED;
      this.end = end + 1;
    }
    return this.end + this.text.length >= CHUNK_BYTES;
  }

  /** The bytes are lent: they last until the next `add`. */
  take(): Uint8Array {
    const plain = this.bytes.subarray(0, this.end);
    const rest = Buffer.from(this.text);
    const chunk = rest.length === 0 ? plain : plain.length === 0 ? rest : Buffer.concat([plain, rest]);
    this.end = 0;
    this.text = '';
    return chunk;
  }
}

/** Its chunks are lent too. */
export function* encodeLines(records: Iterable<unknown>): Generator<Uint8Array> {
  const writer = new LineWriter();
  for (const record of records) if (writer.add(record)) yield writer.take();
  const last = writer.take();
  if (last.length > 0) yield last;
}
