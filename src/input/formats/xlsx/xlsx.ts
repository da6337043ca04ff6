// One sheet of an Excel workbook as delimited text, so that the reader of delimited text does the rest.

import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Context, currentTask, keepForTasks, taskFolder } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { plural, printable, shellWord } from '../../../model/text.js';
import { uniqueName } from '../../../model/unique-name.js';
import type { ReadingOptions } from '../../options.js';
import { type InputFile, isNotTheFilesFault, snapshotFile } from '../../sources/files.js';
import { foldCase } from '../fields.js';
import { Archive } from './archive.js';
import { type Columns, locateColumns, type SheetRequest, sheetRequest } from './columns.js';
import { checkFormulas, doubtCalculatedColumn } from './formulas.js';
import { readLineBreaks } from './line-breaks.js';
import { linesDialect, type SheetDialect } from './lone-column.js';
import { fillMerges, foldHeader } from './merges.js';
import { dropNotesBelow, dropNotesBeside, dropUnheaded } from './notes.js';
import { readSheet } from './read-sheet.js';
import { flatText, HEAD_ROWS, type Remarks, type Row, type Sheet } from './sheet.js';
import { readWorkbook, type SheetEntry, type Workbook } from './workbook.js';

export interface Converted extends Remarks {
  file: InputFile;
  dialect: SheetDialect;
}

const CHARACTERS_PER_WRITE = 1 << 18;

const listed = (sheets: SheetEntry[]): string => sheets.map(({ name }) => `"${printable(name)}"`).join(', ');

function namedSheet({ sheets }: Workbook, fileName: string, wanted: string): SheetEntry {
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => foldCase(name) === foldCase(wanted));
  if (sheet?.hasCells) return sheet;
  const problem = sheet ? `: the sheet "${wanted}" is a chart, with no cells` : ` has no sheet "${wanted}"`;
  const others = listed(sheets.filter(({ hasCells }) => hasCells));
  throw new UsageError(`${fileName}${problem}. Give ${option('sheet')} one of ${others}.`);
}

/** The only visible one with data. Nothing if the workbook is empty. */
async function onlySheet(workbook: Workbook, fileName: string, said: Remarks): Promise<SheetEntry | undefined> {
  const filled: SheetEntry[] = [];
  for (const sheet of workbook.sheets)
    if (sheet.hasCells && (await readSheet(workbook, sheet, 1)).rows.length > 0) filled.push(sheet);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const hidden = filled.filter(({ isHidden }) => isHidden);
  const cure = ([{ name }]: SheetEntry[]): string =>
    `Choose one with ${option('sheet')}, or in the path, as in ${printable(shellWord(`${fileName}/${name}`))}.`;
  if (visible.length > 1)
    throw new UsageError(`${fileName} has several sheets with data: ${listed(visible)}. ${cure(visible)}`);
  if (hidden.length === 0) return visible[0];
  if (visible.length === 0)
    throw new UsageError(`${fileName} has data only in hidden sheets: ${listed(hidden)}. ${cure(hidden)}`);
  said.assumed.push(
    `The sheet ${listed(visible)} is read, not the hidden ${listed(hidden)}. ${option('sheet')} names another.`,
  );
  return visible[0];
}

async function loadSheet(file: InputFile, name: string | undefined, said: Remarks): Promise<Sheet> {
  try {
    const workbook = await readWorkbook(await Archive.open(file));
    const entry =
      name === undefined ? await onlySheet(workbook, file.name, said) : namedSheet(workbook, file.name, name);
    const sheet = entry
      ? await readSheet(workbook, entry)
      : { rows: [], merges: [], placeholders: new Map(), calculated: new Set<number>() };
    await workbook.archive.checkTheRest();
    return sheet;
  } catch (error) {
    if (isNotTheFilesFault(error)) throw error;
    const cure = 'Open it in a spreadsheet program and save it as .xlsx or CSV.';
    throw new UsageError(`Cannot read ${file.name} as an .xlsx workbook (${(error as Error).message}). ${cure}`);
  }
}

/** Each step may change what the header is, so the next one looks for it again. */
function repair(sheet: Sheet, request: SheetRequest, said: Remarks): void {
  const columns = (): Columns => locateColumns(sheet.rows, request);
  // First, since a merged note that was filled down would look like a column.
  dropNotesBeside(sheet, columns(), request, said);
  fillMerges(sheet, said);
  if (request.header !== false) foldHeader(sheet, columns(), said);
  dropUnheaded(sheet, columns(), request, said);
  dropNotesBelow(sheet, columns(), said);
}

/** Pads rows to the width of the first ones, so that none lacks a column and a far cell widens only its own. */
function csvLineFor(rows: Row[]): (row: Row) => string {
  const width = Math.max(0, ...rows.slice(0, HEAD_ROWS).map(({ cells }) => cells.length));
  const quoted = (text: string): string => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return ({ cells }) =>
    cells.map((cell) => quoted(flatText(cell))).join(',') + ','.repeat(Math.max(0, width - cells.length));
}

function writeLines(rows: Row[], lineOf: (row: Row) => string): string {
  const path = join(taskFolder(), `${uniqueName()}.csv`);
  writeFileSync(path, '', { flag: 'wx' });
  let [text, lines] = ['', 0];
  for (const row of rows) {
    text += `${'\n'.repeat(row.number - lines - 1)}${lineOf(row)}\n`;
    lines = row.number;
    if (text.length < CHARACTERS_PER_WRITE) continue;
    appendFileSync(path, text);
    text = '';
  }
  appendFileSync(path, text);
  return path;
}

export async function convertSheet([file]: Iterable<InputFile>, request: SheetRequest): Promise<Converted[]> {
  const said: Remarks = { assumed: [], doubts: [] };
  const sheet = await loadSheet(file, file.member ?? request.sheet, said);
  if (!request.verbatim) repair(sheet, request, said);
  const { rows } = sheet;
  const columns = locateColumns(rows, request);
  checkFormulas(sheet, columns, file.name, said);
  doubtCalculatedColumn(sheet, columns, request, said);
  const hidden = rows.filter(({ isHidden }) => isHidden).length;
  if (hidden > 0) said.assumed.push(`Rows hidden by a filter or by hand are read too: ${plural(hidden, 'row')}.`);
  const ofLines = linesDialect(rows, columns, request, said);
  readLineBreaks(rows, columns, request, said);
  const path = writeLines(rows, ofLines ? ({ cells }) => flatText(cells.at(-1)) : csvLineFor(rows));
  currentTask().countInput(rows.length, 0);
  const text = { ...keepForTasks(snapshotFile(path, file.name)), traits: [...(file.traits ?? []), 'xlsx'] };
  return [{ ...said, file: text, dialect: ofLines ?? { separator: ',', quotes: true } }];
}

/** The sheet as a file of delimited text, and how to cut that. */
export async function openSheet(context: Context, file: InputFile, options: ReadingOptions): Promise<Converted> {
  const [converted] = await context
    .fromPartitions(file.name, [[file]])
    .mapPartitions(convertSheet, sheetRequest(options))
    .named(`convert ${file.name}`)
    .collect();
  return converted;
}
