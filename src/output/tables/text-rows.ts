// A table's rows as text, in the syntax of some format.
import { evenOffsets, type Rows } from '../../model/rows.js';
import { encodeTexts } from '../../wasm/write/format.js';
import { type CellMarks, type Cells, type TextList, tableRows } from '../../wasm/write/table-rows.js';
import { type Batch, type Column, respelled, rowsInBatch, wellFormed } from './table.js';

type Around = [open: string, close: string];

export interface Syntax {
  row: Around;
  /** What comes before a cell, from the end of the one before. */
  lead(column: Column, index: number): string;
  cells: Record<'text' | 'items' | 'number' | 'boolean', Around>;
  /** The whole cells for Infinity, -Infinity and NaN. */
  notFinite: [string, string, string];
  booleans: [no: string, yes: string];
  betweenItems: string;
  spellItem(item: string): string;
  spellText(text: string): string;
  /** It finds something in any run of texts of which `spellText` would change one. It sees UTF-8 as Latin-1. */
  special: RegExp;
}

export function spelledNames(names: string[], { spellItem, betweenItems }: Syntax): TextList {
  return encodeTexts(names.map(spellItem), betweenItems);
}

function marksOf(columns: Column[], { row, lead, cells, notFinite }: Syntax): CellMarks[] {
  return columns.map((column, index) => {
    const before = (index === 0 ? row[0] : '') + lead(column, index);
    const after = index === columns.length - 1 ? row[1] : '';
    const [open, close] = cells[column.type === 'integer' || column.type === 'double' ? 'number' : column.type];
    return [before + open, close + after, ...notFinite.map((cell) => before + cell + after)] as CellMarks;
  });
}

function spelledTexts(texts: TextList, { special, spellText }: Syntax): TextList {
  const { buffer, byteOffset, length } = texts.bytes;
  return special.test(Buffer.from(buffer, byteOffset, length).toString('latin1')) ? respelled(texts, spellText) : texts;
}

function cellsOf({ type }: Column, values: Batch[number], names: TextList, syntax: Syntax): Cells {
  if (type === 'text') return { texts: spelledTexts(wellFormed(values as TextList), syntax) };
  if (type === 'items') return { lists: values as Rows, of: names, separatorLength: syntax.betweenItems.length };
  const numbers = values as Uint8Array | Uint32Array | Float64Array;
  if (type !== 'boolean') return { numbers: numbers instanceof Float64Array ? numbers : new Float64Array(numbers) };
  const lists = { offsets: evenOffsets(numbers.length, 1), items: new Uint16Array(numbers) };
  return { lists, of: encodeTexts(syntax.booleans), separatorLength: 0 };
}

/** Lent chunks of whole rows. The `names` are from `spelledNames`. */
export function* textRows(
  batches: Iterable<Batch>,
  columns: Column[],
  names: TextList,
  syntax: Syntax,
): Generator<Uint8Array> {
  const marks = marksOf(columns, syntax);
  for (const batch of batches) {
    const cells = columns.map((column, index) => cellsOf(column, batch[index], names, syntax));
    yield* tableRows(cells, marks, rowsInBatch(batch), names);
  }
}
