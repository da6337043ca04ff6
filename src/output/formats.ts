// The output formats, and how each one spells an item.
import { printable } from '../model/text.js';
import { type CountFields, encodeTexts, type Texts } from '../wasm/format.js';

export const PUBLIC_FORMATS = ['table', 'csv', 'jsonl', 'fimi', 'spmf'] as const;

/** `saved` is `jsonl` after a header line with a format version, for `rules` and `recommend` to read back. */
export type Format = 'table' | 'csv' | 'jsonl' | 'fimi' | 'spmf' | 'saved';

const quotedIf = (special: RegExp, item: string): string => (special.test(item) ? JSON.stringify(item) : item);

/** Quoted as in JSON wherever it could be taken for something else. */
export function spellItem(item: string, format: Format): string {
  if (format === 'jsonl' || format === 'saved') return JSON.stringify(item);
  if (format === 'table') return printable(quotedIf(/[,"]/, item));
  // In CSV a set is one quoted cell in braces, which a spreadsheet takes for neither a formula nor a number.
  if (format === 'csv') return quotedIf(/[,"{}\r\n]|^[=+\-@]/, item).replaceAll('"', '""');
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

export function formatOfPath(path: string): Format | undefined {
  const formats: Record<string, Format> = {
    csv: 'csv',
    jsonl: 'jsonl',
    ndjson: 'jsonl',
    fimi: 'fimi',
    dat: 'fimi',
    spmf: 'spmf',
  };
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  return Object.hasOwn(formats, extension) ? formats[extension] : undefined;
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
export function tableHead(
  others: string[],
  { baskets, approximate }: { baskets: number; approximate: boolean },
): string {
  const note = approximate ? ' (counts are approximate)' : '';
  return `${'count'.padStart(countWidth(baskets))}   support  ${others.join('  ')}${note}\n`;
}
