// A table's rows as text, in the syntax of some format.
import { evenOffsets, type Rows } from '../../model/rows.js';
import { encodeTexts, type Texts } from '../../wasm/write/format.js';
import { type CellMarks, type Cells, type TextList, tableRows } from '../../wasm/write/table-rows.js';
import { type Batch, type Column, respelled, rowsInBatch, type Table, wellFormed } from './table.js';

type Around = [open: string, close: string];

export interface Syntax {
  row: Around;
  /** What comes before a cell, from the end of the one before. */
  lead(column: Column, index: number): string;
  cells: Record<'text' | 'items' | 'events' | 'number' | 'boolean', Around>;
  /** The whole cells for Infinity, -Infinity and NaN. */
  notFinite: [string, string, string];
  booleans: [no: string, yes: string];
  betweenItems: string;
  betweenEvents: string;
  spellItem(item: string): string;
  /** In a table with events, if an item could be taken for what parts them. */
  spellAmongEvents?(item: string): string;
  spellText(text: string): string;
  /** It finds something in any run of texts of which `spellText` would change one. It sees UTF-8 as Latin-1. */
  special: RegExp;
}

/** Each name with what follows it. For a table with events, a text for each word comes after those. */
export function textsOfNames({ names, columns }: Pick<Table, 'names' | 'columns'>, syntax: Syntax): string[] {
  const { spellItem, spellAmongEvents = spellItem, betweenItems, betweenEvents } = syntax;
  if (!columns.some(({ type }) => type === 'events')) return names.map((name) => spellItem(name) + betweenItems);
  const spelled = names.map(spellAmongEvents);
  const words = spelled.flatMap((name) => [name + betweenEvents, name + betweenItems]);
  return spelled.map((name) => name + betweenItems).concat(words);
}

export const spelledNames = (table: Pick<Table, 'names' | 'columns'>, syntax: Syntax): Texts =>
  encodeTexts(textsOfNames(table, syntax));

/** Where the texts of words start among so many texts. */
export const firstWordText = (texts: number): number => texts / 3;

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
  if (type === 'events') {
    const first = firstWordText(names.offsets.length - 1);
    return { lists: values as Rows, of: names, first, separatorLength: Buffer.byteLength(syntax.betweenEvents) };
  }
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
