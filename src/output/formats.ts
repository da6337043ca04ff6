// The output formats, and how each one spells an item.
import { BINARY_FORMATS, OTHER_FORMATS, type RESULT_FORMATS, type TABLE_FORMATS } from '../model/options/choices.js';
import { printable } from '../model/text.js';
import { type CountFields, encodeTexts, type Texts } from '../wasm/write/format.js';

export type TableFormat = (typeof TABLE_FORMATS)[number];
export type Format = (typeof RESULT_FORMATS)[number];

/** What the figures of a result rest on. */
export interface Basis {
  baskets: number;
  approximate: boolean;
}

export const isBinary = (format: string): boolean => BINARY_FORMATS.some((binary) => binary === format);
export const needsTable = (format: Format): format is (typeof OTHER_FORMATS)[number] =>
  OTHER_FORMATS.some((other) => other === format);

const quotedIf = (special: RegExp, item: string): string => (special.test(item) ? JSON.stringify(item) : item);

/** It parts the events of a sequential pattern. */
export const ARROW = '->';
export const hasArrow = (item: string): boolean => /[-=]>/.test(item);

/** Quoted as in JSON, inside a cell that is quoted as in CSV. */
export const quotedInCell = (item: string): string => JSON.stringify(item).replaceAll('"', '""');

/** Quoted as in JSON wherever it could be taken for something else. */
export function spellItem(item: string, format: Format): string {
  if (format === 'jsonl' || format === 'saved') return JSON.stringify(item);
  if (format === 'table') return printable(quotedIf(/[,"]/, item));
  // In CSV a set is one quoted cell in braces, which a spreadsheet takes for neither a formula nor a number.
  if (format === 'csv') return /[,"{}\r\n]|^[=+\-@]/.test(item) ? quotedInCell(item) : item;
  return quotedIf(/[\s"]|^==>$|^#(SUP|CONF|LIFT):/, item);
}

/** What goes before, between and after the items of a set. */
export function setMarks(format: Format): [open: string, separator: string, close: string] {
  if (format === 'jsonl' || format === 'saved') return ['[', ',', ']'];
  if (format === 'csv') return ['"{', ', ', '}"'];
  return ['', format === 'table' ? ', ' : ' ', ''];
}

/** Each with the separator after it. */
export function spellItems(names: string[], format: Format): Texts {
  const spelled = names.map((name) => spellItem(name, format));
  return encodeTexts(spelled, setMarks(format)[1]);
}

/** Three significant digits or more, in a column eight wide. */
export function shareColumn(share: number): string {
  const percent = 100 * share;
  return `${percent >= 0.1 ? percent.toFixed(percent >= 1 ? 2 : 3) : percent.toPrecision(2)}%`.padStart(8);
}

const countWidth = (baskets: number): number => Math.max('count'.length, String(baskets).length);

/** The first two columns of a table. */
export const countColumns = (count: number, baskets: number): string =>
  `${String(count).padStart(countWidth(baskets))}  ${shareColumn(count / baskets)}  `;

export function countFields(count: number, baskets: number): CountFields {
  return { count: `${count}`, support: `${count / baskets}`, columns: countColumns(count, baskets) };
}

/** `others` are the headings after those two. */
export function tableHead(others: string[], { baskets, approximate }: Basis): string {
  const note = approximate ? ' (counts are approximate)' : '';
  return `${'count'.padStart(countWidth(baskets))}   support  ${others.join('  ')}${note}\n`;
}
