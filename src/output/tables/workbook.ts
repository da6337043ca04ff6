// A table as an Excel workbook with one sheet. Every text is an inline string, which no spreadsheet computes.

import type { Output } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import type { Rows } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import type { TextList } from '../../wasm/write/table-rows.js';
import { deflatePieces } from '../files/deflate.js';
import { type Container, type Piece, type Writing, writePieces } from '../files/pieces.js';
import { ZipWriter } from '../files/zip.js';
import { ARROW, hasArrow } from '../formats.js';
import { type Batch, type Column, rowsInBatch, type Table, textAt, weightOfRow } from './table.js';
import { firstWordText, type Syntax, spelledNames, textRows, textsOfNames } from './text-rows.js';
import { aroundRows, escapeCell, HEADING_STYLE, otherParts, SHEET_PATH, TEXT_STYLE } from './workbook-parts.js';

// A table's rows as the XML of a worksheet. Every text is an inline string, which no spreadsheet computes.

/** In UTF-16 code units. */
const MOST_CELL_CHARACTERS = 32_767;
const BETWEEN_ITEMS = ', ';
const BETWEEN_EVENTS = ` ${ARROW} `;
/** Besides punctuation: what is invisible or not allowed in XML, and what Excel would decode. */
const NEEDS_QUOTES = /[,"\p{Cc}\ufffe\uffff]|^$|_x[\da-f]{4}_/iu;

const stringCell = (style: number): [string, string] => [
  `<c s="${style}" t="inlineStr"><is><t xml:space="preserve">`,
  '</t></is></c>',
];

/** In a list, JSON's escapes stand in for the workbook's own, which not every reader knows. */
function listedItem(item: string, isQuoted = false): string {
  if (!isQuoted && !NEEDS_QUOTES.test(item)) return item;
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(item).replace(/[\ufffe\uffff]|_(?=x[\da-f]{4}_)/gi, escaped);
}

const SHEET: Syntax = {
  row: ['<row>', '</row>'],
  lead: () => '',
  cells: {
    text: stringCell(TEXT_STYLE),
    items: stringCell(TEXT_STYLE),
    events: stringCell(TEXT_STYLE),
    number: ['<c><v>', '</v></c>'],
    boolean: ['<c t="b"><v>', '</v></c>'],
  },
  notFinite: ['<c t="inlineStr"><is><t>inf</t></is></c>', '<c t="inlineStr"><is><t>-inf</t></is></c>', '<c/>'],
  booleans: ['0', '1'],
  betweenItems: BETWEEN_ITEMS,
  betweenEvents: escapeCell(BETWEEN_EVENTS),
  spellItem: (item) => escapeCell(listedItem(item)),
  spellAmongEvents: (item) => escapeCell(listedItem(item, hasArrow(item))),
  spellText: escapeCell,
  special: /[&<>]|[^ -\xff]|_x|\xef\xbf/i,
};

type SheetNames = ReturnType<typeof sheetNames>;

/** The same cells as a reader shows them. */
const AS_SHOWN: Syntax = {
  ...SHEET,
  betweenEvents: BETWEEN_EVENTS,
  spellItem: (item) => listedItem(item),
  spellAmongEvents: (item) => listedItem(item, hasArrow(item)),
};

export const sheetNames = (table: Pick<Table, 'names' | 'columns'>) => ({
  texts: spelledNames(table, SHEET),
  characters: Uint32Array.from(textsOfNames(table, AS_SHOWN), ({ length }) => length),
});

const headingRow = (columns: Column[]): string =>
  `<row>${columns.map(({ name }) => stringCell(HEADING_STYLE).join(escapeCell(name))).join('')}</row>`;

function longestCell({ type }: Column, values: Batch[number], rows: number, names: SheetNames): number {
  let longest = 0;
  for (let row = 0; type === 'items' && row < rows; row++)
    longest = Math.max(longest, weightOfRow(values as Rows, row, names.characters) - BETWEEN_ITEMS.length);
  const ofWords = names.characters.subarray(firstWordText(names.characters.length));
  for (let row = 0; type === 'events' && row < rows; row++)
    longest = Math.max(longest, weightOfRow(values as Rows, row, ofWords) - BETWEEN_EVENTS.length);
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

// A table as an Excel workbook with one sheet.

/** Below the headings. */
export const MOST_SHEET_ROWS = 2 ** 20 - 1;
/** What a zip archive holds, less room for the foot. */
const MOST_SHEET_BYTES = 2 ** 32 - 2 ** 20;

/** `fewer` says how to get fewer rows. */
export function tooManyForSheet(fewer = 'ask for fewer'): UsageError {
  return new UsageError(
    `There are more than ${formatCount(MOST_SHEET_ROWS)} rows, which is all that a sheet of a workbook holds. ` +
      `Write .parquet or .csv instead, or ${fewer}.`,
  );
}

export function countSheetRows(batches: Iterable<Batch>): number[] {
  let rows = 0;
  for (const batch of batches) {
    rows += rowsInBatch(batch);
    if (rows > MOST_SHEET_ROWS) break;
  }
  return [rows];
}

async function countRows({ batches }: Table): Promise<number> {
  let total = 0;
  for await (const rows of batches.mapPartitions(countSheetRows).named('count rows')) {
    total += rows;
    if (total > MOST_SHEET_ROWS) break;
  }
  return total;
}

function workbookContainer({ title, columns }: Table, rows: number): Container {
  const zip = new ZipWriter();
  const others = otherParts(title, columns, rows).flatMap(([path, xml]) => zip.file(path, xml));
  const { parts, stream, close } = zip.open(SHEET_PATH);
  const [head, foot] = aroundRows(columns, rows);
  return {
    head: () => [...others, ...parts, stream.addText(head + headingRow(columns))],
    add(piece) {
      const bytes = stream.add(piece);
      if (stream.length <= MOST_SHEET_BYTES) return [bytes];
      throw new UsageError('The sheet would have more than 4 GiB of text. Write .parquet or .csv instead.');
    },
    foot: () => [stream.addText(foot), ...close(), ...zip.end()],
  };
}

export async function writeWorkbook(table: Table, output: Output, how: Writing): Promise<void> {
  const { batches, columns } = table;
  const rows = table.rows ?? (await countRows(table));
  if (rows > MOST_SHEET_ROWS) throw tooManyForSheet();
  const pieces = batches.mapPartitions(sheetPieces, columns, await batches.context.broadcast(sheetNames(table)));
  await writePieces(pieces, output, workbookContainer(table, rows), how);
}
