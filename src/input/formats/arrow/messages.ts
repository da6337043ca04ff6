// Where the messages of an Arrow IPC file or stream are. flechette decodes them, but only from memory, so this finds
// them on disk. Their metadata is FlatBuffers: see Message.fbs and File.fbs in Arrow's format.

import { expectReads } from '../../../engine/index.js';
import { type InputFile, readBytes } from '../../sources/files.js';
import type { Block } from '../../table.js';

export interface Message {
  start: number;
  length: number;
}

export interface RecordBatchPlace extends Message, Omit<Block, 'firstRow'> {
  /** The messages that make up the dictionaries as they stand for this batch. */
  dictionaries: Message[];
}

export interface ArrowIndex {
  /** A whole message. */
  schema: Uint8Array;
  batches: RecordBatchPlace[];
  isCompressed: boolean;
  usesZstd: boolean;
}

const USUAL_METADATA_BYTES = 1 << 12;
const FILE_MAGIC = 'ARROW1';
const CONTINUATION = -1;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const ZSTD = 1;
const FOOTER_BLOCK_BYTES = 24;

class FlatTable {
  constructor(
    private readonly bytes: Buffer,
    readonly start: number = bytes.readUInt32LE(0),
  ) {}

  /** A field that is absent has the value 0. */
  number(field: number, width: 1 | 2 | 8): number {
    const at = this.placeOf(field);
    return at && (width === 8 ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readIntLE(at, width));
  }

  table(field: number): FlatTable | undefined {
    const at = this.placeOf(field);
    return at ? new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at)) : undefined;
  }

  /** The 64-bit number that starts each struct of a vector. */
  firstNumbers(field: number, structBytes: number): number[] {
    const vector = this.table(field)?.start;
    const length = vector === undefined ? 0 : this.bytes.readUInt32LE(vector);
    return Array.from({ length }, (_, index) =>
      Number(this.bytes.readBigInt64LE((vector as number) + 4 + index * structBytes)),
    );
  }

  private placeOf(field: number): number {
    const fields = this.start - this.bytes.readInt32LE(this.start);
    const offset =
      4 + 2 * field < this.bytes.readUInt16LE(fields) ? this.bytes.readUInt16LE(fields + 4 + 2 * field) : 0;
    return offset && this.start + offset;
  }
}

interface Header extends Message {
  type: number;
  content: FlatTable | undefined;
}

/** One without content marks the end of a stream. */
function readMessage(file: InputFile, start: number): Header {
  const prefix = readBytes(file, start, 8);
  const prefixBytes = prefix.readInt32LE(0) === CONTINUATION ? 8 : 4;
  const metadataBytes = prefix.readUInt32LE(prefixBytes - 4);
  if (metadataBytes === 0) return { start, length: prefixBytes, type: 0, content: undefined };
  const message = new FlatTable(readBytes(file, start + prefixBytes, metadataBytes));
  const length = prefixBytes + metadataBytes + message.number(3, 8);
  if (!(length > 0 && start + length <= file.size)) throw new Error('it is cut off');
  return { start, length, type: message.number(1, 1), content: message.table(2) };
}

function streamMessages(file: InputFile): Header[] {
  const messages: Header[] = [];
  for (let start = 0; start < file.size; ) {
    const message = readMessage(file, start);
    start += message.length;
    if ((message.type === SCHEMA) !== (messages.length === 0) || (!message.content && start < file.size))
      throw new Error('it is not a single stream');
    messages.push(message);
  }
  return messages;
}

/** A file has its schema in the footer. This puts the head of a message before that footer, pointing at the schema. */
function schemaMessage(footer: Buffer, root: FlatTable): Uint8Array {
  const head = Buffer.from('ffffffff00000000' + '10000000' + '0a000c00040006000800' + '0000' + '0c000000', 'hex');
  const message = Buffer.concat([head, Buffer.alloc(12), footer]);
  message.writeUInt32LE(message.length - 8, 4);
  message.writeInt16LE(root.number(0, 2), head.length);
  message.writeUInt8(SCHEMA, head.length + 2);
  message.writeUInt32LE(8 + (root.table(1) as FlatTable).start, head.length + 4);
  return message;
}

function fileMessages(file: InputFile): { schema: Uint8Array; messages: Header[] } {
  const tail = readBytes(file, Math.max(0, file.size - 10), 10);
  if (tail.toString('latin1', 4) !== FILE_MAGIC) throw new Error('it is cut off');
  const footer = readBytes(file, file.size - 10 - tail.readUInt32LE(0), tail.readUInt32LE(0));
  const root = new FlatTable(footer);
  // In a file, all dictionaries hold for all batches.
  const starts = [2, 3].flatMap((field) => root.firstNumbers(field, FOOTER_BLOCK_BYTES));
  expectReads(starts.map((start) => [{ file, start, end: start + USUAL_METADATA_BYTES }]));
  return { schema: schemaMessage(footer, root), messages: starts.map((start) => readMessage(file, start)) };
}

export function indexArrow(file: InputFile): ArrowIndex {
  const isFile = readBytes(file, 0, FILE_MAGIC.length).toString('latin1') === FILE_MAGIC;
  const { schema, messages } = isFile ? fileMessages(file) : { schema: undefined, messages: streamMessages(file) };
  const index: ArrowIndex = {
    schema: schema ?? readBytes(file, 0, messages[0].length),
    batches: [],
    isCompressed: false,
    usesZstd: false,
  };
  const dictionaries = new Map<number, Message[]>();
  for (const { type, content, start, length } of messages) {
    if (!content || type === SCHEMA) continue;
    if (type === RECORD_BATCH) {
      index.batches.push({
        start,
        length,
        rows: content.number(0, 8),
        dictionaries: [...dictionaries.values()].flat(),
      });
    } else if (type === DICTIONARY_BATCH) {
      const [id, isDelta] = [content.number(0, 8), content.number(2, 1)];
      dictionaries.set(id, [...((isDelta && dictionaries.get(id)) || []), { start, length }]);
    } else throw new Error('it holds a tensor');
    const compression = (type === RECORD_BATCH ? content : content.table(1))?.table(3);
    index.isCompressed ||= compression !== undefined;
    index.usesZstd ||= compression?.number(0, 1) === ZSTD;
  }
  return index;
}
