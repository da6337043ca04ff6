// flechette writes only whole tables. The messages that tasks and the driver need are cut out of small ones.
import type { Batch, DataType, ListType } from '@uwdata/flechette';
import type { Column } from './table.js';

type Flechette = typeof import('@uwdata/flechette');

/** Those of one column of a record batch, which has no nulls. */
export interface Buffers {
  length: number;
  offsets?: Uint32Array;
  values?: ArrayBufferView;
  child?: Buffers;
}

/** Where a record batch lies in a file. */
export type Block = [offset: number, metadataLength: number, bodyLength: number];

export const END_OF_STREAM: Uint8Array = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);
const NOTHING = new Uint8Array(0);
const FILE_MAGIC = 'ARROW1';
const RECORD_BATCHES_FIELD = 3;
const BLOCK_BYTES = 24;

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView => new DataView(buffer, byteOffset, length);

/** Where the elements of a vector lie, which is a field of a flatbuffer's root table. */
function vectorAt(flatbuffer: DataView, field: number): number {
  const table = flatbuffer.getUint32(0, true);
  const fields = table - flatbuffer.getInt32(table, true);
  const reference = table + flatbuffer.getUint16(fields + 4 + 2 * field, true);
  return reference + flatbuffer.getUint32(reference, true) + 4;
}

/** What flechette's encoder reads of a batch. Its own builders would want a string for each item. */
function asBatch(type: DataType, { length, offsets, values, child }: Buffers): Batch<unknown> {
  const children = child && [asBatch((type as ListType).children[0].type, child)];
  const buffers = { validity: NOTHING, offsets: offsets ?? NOTHING, values: values ?? NOTHING };
  return { type, length, nullCount: 0, ...buffers, children } as unknown as Batch<unknown>;
}

function emptyBuffers(type: DataType): Buffers {
  return { length: 0, child: 'children' in type ? emptyBuffers((type as ListType).children[0].type) : undefined };
}

let loading: Promise<Flechette> | undefined;

export class ArrowMessages {
  readonly schema: Uint8Array;
  private readonly types: DataType[];

  static async of(columns: Column[]): Promise<ArrowMessages> {
    // In the bundle, every import copies all of its exports.
    loading ??= import('@uwdata/flechette');
    return new ArrowMessages(await loading, columns);
  }

  /** A message has a marker and the length of its metadata, then that, and then its body. */
  static blockOf(message: Uint8Array, offset: number): Block {
    const metadataLength = 8 + viewOf(message).getUint32(4, true);
    return [offset, metadataLength, message.length - metadataLength];
  }

  private constructor(
    private readonly flechette: Flechette,
    private readonly columns: Column[],
  ) {
    const { bool, float64, int64, list, utf8 } = flechette;
    const items = list(flechette.field('item', utf8()));
    const types = {
      text: utf8(),
      items,
      events: list(flechette.field('item', items)),
      integer: int64(),
      double: float64(),
      boolean: bool(),
    };
    this.types = columns.map(({ type }) => types[type]);
    this.schema = this.encode([], 'stream').subarray(0, -END_OF_STREAM.length);
  }

  recordBatch(columns: Buffers[]): Uint8Array {
    return this.encode([columns], 'stream').subarray(this.schema.length, -END_OF_STREAM.length);
  }

  fileHead(): Uint8Array {
    return Buffer.concat([Buffer.from(`${FILE_MAGIC}\0\0`), this.schema]);
  }

  /** That of a file with as many empty batches, with the true blocks written over theirs. */
  fileFoot(blocks: Block[]): Uint8Array {
    const empty = this.types.map(emptyBuffers);
    const file = this.encode(Array(blocks.length).fill(empty), 'file');
    const lengthAt = file.length - FILE_MAGIC.length - 4;
    const foot = file.subarray(lengthAt - viewOf(file).getUint32(lengthAt, true));
    const view = viewOf(foot);
    for (const [index, block] of blocks.entries()) {
      const at = vectorAt(view, RECORD_BATCHES_FIELD) + BLOCK_BYTES * index;
      for (const [field, value] of block.entries()) view.setBigInt64(at + 8 * field, BigInt(value), true);
    }
    return foot;
  }

  private encode(batches: Buffers[][], format: 'stream' | 'file'): Uint8Array {
    const { Column: ArrowColumn, field, Table, tableToIPC } = this.flechette;
    const fields = this.columns.map(({ name }, index) => field(name, this.types[index]));
    const columns = this.types.map((type, index) => {
      const own = batches.map((batch) => asBatch(type, batch[index]));
      return new ArrowColumn(own, type);
    });
    return tableToIPC(new Table({ fields }, columns), { format }) as Uint8Array;
  }
}
