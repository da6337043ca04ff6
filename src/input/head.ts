// The start of a file, split on the driver, from which its dialect and its header are worked out.
import { FileReader, type InputFile } from './files.js';
import type { Dialect } from './table.js';

const HEAD_BYTES = 1 << 16;
const MOST_HEAD_ROWS = 200;
/** Long rows say enough sooner. */
const MOST_HEAD_CELLS = 1500;
const LEAST_HEAD_ROWS = 25;

export interface HeadRow {
  cells: string[];
  /** The index in the text at which the next row starts. */
  end: number;
}

export function readBytes(file: InputFile, position = 0, length: number = HEAD_BYTES): Buffer {
  const reader = new FileReader(file);
  try {
    const bytes = Buffer.allocUnsafe(Math.min(length, file.size - position));
    return bytes.subarray(0, reader.read(bytes, position));
  } finally {
    reader.close();
  }
}

/** The first whole lines: a few, even if they are very long. */
export function readHead(file: InputFile): string {
  for (let length = HEAD_BYTES; ; length *= 16) {
    const text = readBytes(file, 0, length).toString();
    if (length >= file.size) return text;
    const lines = text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
    if (length >= 1 << 24 || lines.split(/[\r\n]+/, 5).length === 5) return lines;
  }
}

const escaped = (char: string): string => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`;

/** The first rows that are not blank, read as the splitter kernel would, but taking broken quotes as text. */
export function splitHead(text: string, { separator, quotes }: Dialect, mostRows: number = MOST_HEAD_ROWS): HeadRow[] {
  const cuts = separator === ' ' ? ' \\t' : escaped(separator);
  const padding = separator === ' ' ? '' : separator === '\t' ? ' *' : '[ \\t]*';
  const quoted = quotes ? `${padding}"([^"]*(?:""[^"]*)*)"${padding}` : '(?!)()';
  const cell = new RegExp(`(?:${quoted}|([^${cuts}\\r\\n]*))([${cuts}]|\\r\\n?|\\n|$)`, 'y');
  const rows: HeadRow[] = [];
  let cells: string[] = [];
  const mostCells = mostRows > MOST_HEAD_ROWS ? Number.POSITIVE_INFINITY : MOST_HEAD_CELLS;
  for (let seen = 0; rows.length < mostRows && (seen < mostCells || rows.length < LEAST_HEAD_ROWS); seen++) {
    const [, inQuotes, bare, ending] = cell.exec(text) as RegExpExecArray;
    cells.push((inQuotes?.replaceAll('""', '"') ?? bare).trim());
    if (ending !== '' && ending[0] !== '\r' && ending !== '\n') continue;
    if (cells.some(Boolean)) rows.push({ cells, end: cell.lastIndex });
    if (ending === '') break;
    cells = [];
  }
  return rows;
}
