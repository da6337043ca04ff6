// Columns as rows of text, and lists of items as their names, through table-rows.kernel.ts.
import { evenOffsets, type Items, type Rows } from '../../model/rows.js';
import { Kernel } from '../kernel.js';
import { encodeTexts, type Texts } from './format.js';

export type TextList = Pick<Texts, 'bytes' | 'offsets'>;

/** What opens and closes a cell, and the whole cells that stand for numbers which are not finite. */
export type CellMarks = [open: string, close: string, infinite: string, minusInfinite: string, notANumber: string];

export type Cells =
  | { numbers: Float64Array }
  | { texts: TextList }
  /** Each of the texts ends with a separator of that length. The lists count them from `first`. */
  | { lists: Rows; of: TextList; first?: number; separatorLength: number };

const CHUNK_BYTES = 1 << 20;

const putTextList = (kernel: Kernel, { bytes, offsets }: TextList): number =>
  kernel.call.newTextList(kernel.put(bytes), kernel.put(offsets));

/** The tasks of a stage share the names, since they may be many. */
const keptNames = (kernel: Kernel, names: TextList): number => kernel.keep(names, () => putTextList(kernel, names));

/** Each chunk is whole rows, in memory that the next chunk overwrites. Most lists should be of the `names`. */
export function* tableRows(columns: Cells[], marks: CellMarks[], rows: number, names: TextList): Generator<Uint8Array> {
  using kernel = Kernel.acquire(names, 'little');
  const { call } = kernel;
  const namesAt = keptNames(kernel, names);
  const putColumn = (next: number, cells: Cells, index: number): number => {
    const marksAt = putTextList(kernel, encodeTexts(marks[index]));
    if ('numbers' in cells) return call.newNumberCells(marksAt, next, kernel.put(cells.numbers));
    if ('texts' in cells) {
      const counting = kernel.put(evenOffsets(rows, 1));
      return call.newTextCells(marksAt, next, putTextList(kernel, cells.texts), counting, counting, 0);
    }
    const [lists, indexes] = kernel.putRows([cells.lists]);
    const texts = cells.of === names ? namesAt : putTextList(kernel, cells.of);
    return call.newTextCells(
      marksAt,
      next,
      call.textsFrom(texts, cells.first ?? 0),
      lists,
      indexes,
      cells.separatorLength,
    );
  };
  const first = columns.reduceRight(putColumn, 0);
  const cursor = kernel.zeros(4);
  for (let room = CHUNK_BYTES; kernel.ints[cursor >> 2] < rows; room *= 2) {
    const chunk = call.reserve(room + call.rowOverhang(first));
    // Only a row that is longer than the room ends this loop early.
    for (;;) {
      const end = call.writeTableRows(first, cursor, rows, chunk, chunk + room);
      if (end === chunk) break;
      yield kernel.bytes.subarray(chunk, end);
    }
    call.releaseArena(chunk);
  }
}

/** Gives `use` the names of the items, which take at most `bytes`, in memory that is good only during the call. */
export function withNames<T>(items: Items, names: TextList, bytes: number, use: (texts: TextList) => T): T {
  using kernel = Kernel.acquire(names, 'little');
  const { call } = kernel;
  const namesAt = keptNames(kernel, names);
  const offsets = call.allocate(4 * (items.length + 1));
  kernel.ints[offsets >> 2] = 0;
  kernel.uints(offsets + 4, items.length).set(items);
  const start = call.reserve(bytes + 16);
  const end = call.gatherTexts(namesAt, offsets + 4, items.length, start);
  return use({ bytes: kernel.bytes.subarray(start, end), offsets: kernel.uints(offsets, items.length + 1) });
}
