// What a file that is one JSON object holds, looked at only as deeply as is asked for.

import { currentTask } from '../../../../engine/index.js';
import { UsageError } from '../../../../model/errors.js';
import { BadRecord, orFault } from '../../../bad-rows.js';
import { JsonParser, type Value } from '../../../json-parser.js';
import { type InputFile, MAX_RECORD_BYTES, readBytes } from '../../../sources/files.js';
import { LINE_FEED } from '../../../sources/lines.js';
import { textOf } from '../../text-records.js';
import { isSpace, refuseDocument } from '../json-scanner.js';

/** An object with more members than this has rows for members, and is judged by its first ones. */
export const MOST_COLUMNS = 20_000;
const BYTE_ORDER_MARK = '\uFEFF';

export const isNested = ({ kind }: Part): boolean => kind === 'list' || kind === 'object';
export const isFilled = ({ kind }: Part): boolean => kind !== 'null';

export type Kind = 'object' | 'list' | 'text' | 'number' | 'boolean' | 'null';

/** A value, and where it is. */
export interface Part {
  /** Empty in a list. */
  key: string;
  kind: Kind;
  offset: number;
  end: number;
  /** How many members or elements it has. */
  length: number;
}

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,:[]{}');
const KINDS: Record<string, Kind> = {
  ...{ '{': 'object', '[': 'list', '"': 'text' },
  ...{ t: 'boolean', f: 'boolean', n: 'null', N: 'null' },
};
const FIRST_CHUNK_BYTES = 1 << 10;

/** Steps over the members of an object or a list of any size, without parsing or holding their values. */
export class JsonWalker {
  private chunk: Buffer = Buffer.alloc(0);
  private index = 0;

  /** `base` is where it starts, and from then on where its chunk does. */
  constructor(
    private readonly file: InputFile,
    private base: number,
    private readonly mostChunkBytes = 1 << 18,
  ) {}

  get position(): number {
    return this.base + this.index;
  }

  /** The next byte that is not white space, if the file has one. */
  peek(): number | undefined {
    for (; this.index < this.chunk.length || this.refill(); this.index++)
      if (!isSpace(this.chunk[this.index])) return this.chunk[this.index];
    return undefined;
  }

  /** The members of the object, or the elements of the list, that comes next. */
  *parts(): Generator<Part> {
    const closer = this.peek() === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_LIST;
    this.index++;
    if (this.take(closer)) return;
    do yield this.next(closer === CLOSE_OBJECT ? this.key() : '');
    while (this.take(COMMA));
    if (!this.take(closer)) this.expected(`a comma or ${String.fromCharCode(closer)}`);
  }

  /** Passes over one value, by its brackets and quotes alone. */
  next(key = ''): Part {
    const first = this.peek();
    if (first === undefined || first === COMMA || first === CLOSE_LIST || first === CLOSE_OBJECT)
      this.expected('a JSON value');
    const offset = this.position;
    const kind = KINDS[String.fromCharCode(first)] ?? 'number';
    const length = this.skip();
    return { key, kind, offset, end: this.position, length };
  }

  /** A fault is returned, with its offset in the file, since it may spoil only one row. */
  parse({ offset, end }: Part): Value | BadRecord {
    const { file, base, chunk } = this;
    const isAtHand = offset >= base && end <= base + chunk.length;
    const read = () => (end - offset > MAX_RECORD_BYTES ? undefined : readBytes(file, offset, end - offset));
    const bytes = isAtHand ? chunk.subarray(offset - base, end - base) : read();
    const value = orFault(() => new JsonParser(textOf({ offset, bytes })).whole());
    return value instanceof BadRecord ? new BadRecord(value.message, value.cure, offset + value.offset) : value;
  }

  private key(): string {
    if (this.peek() !== QUOTE) this.expected('a field name in double quotes');
    const key = this.parse(this.next());
    if (key instanceof BadRecord) refuseDocument(this.file, key.offset, key.message);
    if (!this.take(COLON)) this.expected('a colon');
    return key as string;
  }

  /** Returns how many members the value has. */
  private skip(): number {
    let [depth, commas, isEmpty, inString, isEscaped] = [0, 0, true, false, false];
    do {
      const { chunk } = this;
      for (let index = this.index; index < chunk.length; index++) {
        const byte = chunk[index];
        if (inString) {
          if (isEscaped) isEscaped = false;
          else if (byte === BACKSLASH) isEscaped = true;
          else if (byte === LINE_FEED)
            refuseDocument(this.file, this.base + index, 'a string is not closed on its line');
          else if (byte === QUOTE) inString = false;
          if (inString || depth > 0) continue;
          this.index = index + 1;
          return 0;
        }
        const closes = byte === CLOSE_LIST || byte === CLOSE_OBJECT;
        if (closes ? depth <= 1 : depth === 0 && (byte === COMMA || isSpace(byte))) {
          this.index = index + depth;
          return isEmpty ? 0 : commas + 1;
        }
        if (isEmpty && depth > 0 && !isSpace(byte)) isEmpty = false;
        if (closes) depth--;
        else if (byte === QUOTE) inString = true;
        else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
        else if (byte === COMMA && depth === 1) commas++;
      }
    } while (this.refill());
    return this.expected('the rest');
  }

  /** Chunks grow, since many walks end after a few members. */
  private refill(): boolean {
    const { length } = this.chunk;
    this.base += length;
    this.index = 0;
    this.chunk = readBytes(this.file, this.base, Math.min(this.mostChunkBytes, 4 * length || FIRST_CHUNK_BYTES));
    currentTask().countInput(0, this.chunk.length);
    return this.chunk.length > 0;
  }

  private take(byte: number): boolean {
    const found = this.peek() === byte;
    if (found) this.index++;
    return found;
  }

  private expected(what: string): never {
    const problem = this.peek() === undefined ? 'the file ends before its object is closed' : `expected ${what}`;
    refuseDocument(this.file, Math.min(this.position, this.file.size - 1), problem);
  }
}

export class Outline {
  /** By the offset of their object or list. */
  private readonly known = new Map<number, Part[]>();

  private constructor(
    readonly file: InputFile,
    readonly root: Part,
    members: Part[],
  ) {
    this.known.set(root.offset, members);
  }

  /** Nothing for an array, or for several objects. */
  static of(file: InputFile): Outline | undefined {
    const walker = new JsonWalker(file, readBytes(file, 0, 3).toString() === BYTE_ORDER_MARK ? 3 : 0);
    if (walker.peek() !== OPEN_OBJECT) return undefined;
    const offset = walker.position;
    const members: Part[] = [];
    let length = 0;
    try {
      for (const member of walker.parts()) if (length++ < MOST_COLUMNS) members.push(member);
    } catch (error) {
      // The first of several objects is only a broken record.
      const again = new JsonWalker(file, offset);
      if (error instanceof UsageError && again.next() && again.peek() !== undefined) return undefined;
      throw error;
    }
    const root: Part = { key: '', kind: 'object', offset, end: walker.position, length };
    return walker.peek() === undefined ? new Outline(file, root, members) : undefined;
  }

  /** The first members of an object, or elements of a list. */
  partsOf(parent: Part, most: number = MOST_COLUMNS): Part[] {
    const wanted = Math.min(most, parent.length);
    let parts = this.known.get(parent.offset) ?? [];
    if (parts.length < wanted) {
      parts = [];
      for (const part of new JsonWalker(this.file, parent.offset).parts()) if (parts.push(part) === wanted) break;
      this.known.set(parent.offset, parts);
    }
    return parts.slice(0, wanted);
  }

  /** Whether a list starts with elements of this kind. */
  holds(list: Part, kind: 'object' | 'list'): boolean {
    return list.kind === 'list' && this.partsOf(list, 20).find(isFilled)?.kind === kind;
  }

  /** A broken value is null here. Whoever reads it as a row reports it. */
  parse(part: Part): Value {
    const value = new JsonWalker(this.file, 0).parse(part);
    return value instanceof BadRecord ? null : value;
  }

  /** The first elements of a list, as far as they are scalars. */
  firstScalars(list: Part, most: number): Value[] {
    const parts = this.partsOf(list, most).filter((part) => !isNested(part));
    if (parts.length === 0) return [];
    const walker = new JsonWalker(this.file, parts[0].offset);
    walker.peek();
    return parts.map((part) => walker.parse(part)).map((value) => (value instanceof BadRecord ? null : value));
  }
}
