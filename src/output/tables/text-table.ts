import type { TextList } from '../../wasm/write/table-rows.js';
import type { TextFile } from '../files/text-file.js';
import { ARROW, quotedInCell, spellItem } from '../formats.js';
import type { Batch, Column } from './table.js';
import { type Syntax, textRows } from './text-rows.js';

export type TextTableFormat = 'csv' | 'tsv' | 'jsonl' | 'json';

const BARE: [string, string] = ['', ''];
const BETWEEN_RECORDS = ',\n';

/** What a spreadsheet would take for a formula is quoted as in JSON, and so is what already looks quoted. */
function delimitedCell(text: string): string {
  const safe = /^[=+\-@\t\r"]/.test(text) && !/^[+-][\d.]+$/.test(text) ? JSON.stringify(text) : text;
  return /[,"\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

const delimited = (delimiter: string): Syntax => ({
  row: ['', '\n'],
  lead: (_, index) => (index > 0 ? delimiter : ''),
  cells: { text: BARE, items: ['"{', '}"'], events: ['"{', '}"'], number: BARE, boolean: BARE },
  notFinite: ['inf', '-inf', ''],
  booleans: ['false', 'true'],
  betweenItems: ', ',
  betweenEvents: `} ${ARROW} {`,
  // With no raw tab in a cell, a tool that knows no quotes can still split the line.
  spellItem: (item) => (delimiter === '\t' && item.includes('\t') ? quotedInCell(item) : spellItem(item, 'csv')),
  spellText: delimitedCell,
  special: /[,"\t\r\n=+\-@]/,
});

const records = (end: string): Syntax => ({
  row: ['{', `}${end}`],
  lead: ({ name }, index) => `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`,
  cells: { text: ['"', '"'], items: ['[', ']'], events: ['[[', ']]'], number: BARE, boolean: BARE },
  notFinite: ['null', 'null', 'null'],
  booleans: ['false', 'true'],
  betweenItems: ',',
  betweenEvents: '],[',
  spellItem: (item) => JSON.stringify(item),
  spellText: (text) => JSON.stringify(text).slice(1, -1),
  special: /["\\]|[^ -\xff]/,
});

export function syntaxOf(format: TextTableFormat): Syntax {
  if (format === 'csv' || format === 'tsv') return delimited(format === 'csv' ? ',' : '\t');
  return records(format === 'json' ? BETWEEN_RECORDS : '\n');
}

export function framing(format: TextTableFormat, columns: Column[]): TextFile {
  if (format === 'json') return { head: '[\n', between: BETWEEN_RECORDS, foot: '\n]\n' };
  if (format === 'jsonl') return {};
  const { lead } = syntaxOf(format);
  return { head: `${columns.map((column, index) => lead(column, index) + delimitedCell(column.name)).join('')}\n` };
}

export function* textTableChunks(
  batches: Iterable<Batch>,
  columns: Column[],
  names: TextList,
  format: TextTableFormat,
): Generator<Uint8Array> {
  // Only the driver knows which record is the last.
  const leftToDriver = format === 'json' ? BETWEEN_RECORDS.length : 0;
  for (const chunk of textRows(batches, columns, names, syntaxOf(format)))
    yield chunk.subarray(0, chunk.length - leftToDriver);
}
