// Which sheet of a workbook is read: the one named, or else the only visible one with data.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { printable, shellWord } from '../../../model/text.js';
import { foldCase } from '../fields.js';
import { readSheet } from './read-sheet.js';
import type { Remarks } from './sheet.js';
import type { SheetEntry, Workbook } from './workbook.js';

const listed = (sheets: SheetEntry[]): string => sheets.map(({ name }) => `"${printable(name)}"`).join(', ');

export function namedSheet({ sheets }: Workbook, fileName: string, wanted: string): SheetEntry {
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => foldCase(name) === foldCase(wanted));
  if (sheet?.hasCells) return sheet;
  const problem = sheet ? `: the sheet "${wanted}" is a chart, with no cells` : ` has no sheet "${wanted}"`;
  const others = listed(sheets.filter(({ hasCells }) => hasCells));
  throw new UsageError(`${fileName}${problem}. Give ${option('sheet')} one of ${others}.`);
}

/** Nothing if the workbook is empty. */
export async function onlySheet(workbook: Workbook, fileName: string, said: Remarks): Promise<SheetEntry | undefined> {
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
