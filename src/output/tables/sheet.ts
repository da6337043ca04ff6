// A table's rows as the XML of a worksheet. Every text is an inline string, which no spreadsheet computes.
import { UsageError } from '../../model/errors.js';
import type { Rows } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import type { TextList } from '../../wasm/write/table-rows.js';
import { deflatePieces } from '../files/deflate.js';
import type { Piece } from '../files/pieces.js';
import { type Batch, type Column, rowsInBatch, textAt, weightOfRow } from './table.js';
import { type Syntax, spelledNames, textRows } from './text-rows.js';
import { escapeCell, HEADING_STYLE, TEXT_STYLE } from './workbook-parts.js';

/** In UTF-16 code units. */
const MOST_CELL_CHARACTERS = 32_767;
const BETWEEN_ITEMS = ', ';
/** Besides punctuation: what is invisible or not allowed in XML, and what Excel would decode. */
const NEEDS_QUOTES = /[,"\p{Cc}\ufffe\uffff]|^$|_x[\da-f]{4}_/iu;

const stringCell = (style: number): [string, string] => [
  `<c s="${style}" t="inlineStr"><is><t xml:space="preserve">`,
  '</t></is></c>',
];

/** In a list, JSON's escapes stand in for the workbook's own, which not every reader knows. */
function listedItem(item: string): string {
  if (!NEEDS_QUOTES.test(item)) return item;
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(item).replace(/[\ufffe\uffff]|_(?=x[\da-f]{4}_)/gi, escaped);
}

const SHEET: Syntax = {
  row: ['<row>', '</row>'],
  lead: () => '',
  cells: {
    text: stringCell(TEXT_STYLE),
    items: stringCell(TEXT_STYLE),
    number: ['<c><v>', '</v></c>'],
    boolean: ['<c t="b"><v>', '</v></c>'],
  },
  notFinite: ['<c t="inlineStr"><is><t>inf</t></is></c>', '<c t="inlineStr"><is><t>-inf</t></is></c>', '<c/>'],
  booleans: ['0', '1'],
  betweenItems: BETWEEN_ITEMS,
  spellItem: (item) => escapeCell(listedItem(item)),
  spellText: escapeCell,
  special: /[&<>]|[^ -\xff]|_x|\xef\xbf/i,
};

type SheetNames = ReturnType<typeof sheetNames>;

export const sheetNames = (names: string[]) => ({
  texts: spelledNames(names, SHEET),
  /** Of each item in a cell, with the separator after it. */
  characters: Uint32Array.from(names, (name) => listedItem(name).length + BETWEEN_ITEMS.length),
});

export const headingRow = (columns: Column[]): string =>
  `<row>${columns.map(({ name }) => stringCell(HEADING_STYLE).join(escapeCell(name))).join('')}</row>`;

function longestCell({ type }: Column, values: Batch[number], rows: number, names: SheetNames): number {
  let longest = 0;
  for (let row = 0; type === 'items' && row < rows; row++)
    longest = Math.max(longest, weightOfRow(values as Rows, row, names.characters) - BETWEEN_ITEMS.length);
  for (let row = 0; type === 'text' && row < rows; row++) {
    const { offsets } = values as TextList;
    if (offsets[row + 1] - offsets[row] > MOST_CELL_CHARACTERS)
      longest = Math.max(longest, textAt(values as TextList, row).length);
  }
  return longest;
}

/** Excel would call the file damaged, and cut the cell short. */
function* refusingLongCells(batches: Iterable<Batch>, columns: Column[], names: SheetNames): Generator<Batch> {
  for (const batch of batches) {
    for (const [index, column] of columns.entries()) {
      const longest = longestCell(column, batch[index], rowsInBatch(batch), names);
      if (longest <= MOST_CELL_CHARACTERS) continue;
      throw new UsageError(
        `A cell of the column "${column.name}" has ${formatCount(longest)} characters, and one in a workbook holds ` +
          `at most ${formatCount(MOST_CELL_CHARACTERS)}. Write .parquet, .json or .csv instead.`,
      );
    }
    yield batch;
  }
}

export function sheetPieces(batches: Iterable<Batch>, columns: Column[], names: SheetNames): Iterable<Piece> {
  return deflatePieces(textRows(refusingLongCells(batches, columns, names), columns, names.texts, SHEET), '');
}
