// Tells the formats apart by the start of a file. A name only settles what the content leaves open.

import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { isCutShort, JsonParser } from '../json-parser.js';
import type { Compression } from '../sources/compression/compression.js';
import { extensionOf } from '../sources/files.js';
import { refuseDatabase } from '../sources/pipe-in.js';

export type TextFormat = 'json' | 'jsonl' | 'arff' | 'spmf';
export type BinaryFormat = 'parquet' | 'arrow' | 'xlsx';

const EXAMINED_LINES = 20;
const EXAMINED_CHARACTERS = 1 << 14;

const startOf = (head: Uint8Array): string => Buffer.from(head.subarray(0, 4096)).toString('latin1');
const isZip = (start: string): boolean => ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].includes(start.slice(0, 4));

export function detectCompression(head: Uint8Array, name: string): Compression | undefined {
  const start = startOf(head);
  if (start.startsWith('\x1f\x8b')) return 'gzip';
  // Parallel compressors put a frame that is to be skipped first.
  if (start.startsWith('\x28\xb5\x2f\xfd') || (head[0] >> 4 === 5 && start.startsWith('\x2a\x4d\x18', 1)))
    return 'zstd';
  return isZip(start) && detectBinaryFormat(head, name) === undefined ? 'zip' : undefined;
}

export function detectBinaryFormat(head: Uint8Array, name: string): BinaryFormat | undefined {
  const start = startOf(head);
  refuseDatabase(start, name);
  if (start.startsWith('ARROW1\0\0') || (start.startsWith('\xff\xff\xff\xff') && head[7] === 0)) return 'arrow';
  if (start.startsWith('FEA1\0')) throw new UsageError(`${name} is a Feather file of version 1. Save it as version 2.`);
  // Text may start with PAR1 too, but has no control characters after it.
  if (start.startsWith('PAR1') && head.subarray(4, 20).some((byte) => byte < 9 || byte === 0x15)) return 'parquet';
  const cure = 'If it is a spreadsheet, save it as .xlsx without a password, or as CSV.';
  if (start.startsWith('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'))
    throw new UsageError(`${name} is an old .xls workbook or a password-protected Office file. ${cure}`);
  if (!isZip(start)) return undefined;
  const firstEntry = start.slice(30, 60);
  const isOffice = /^(\[Content_Types\]\.xml|_rels\/|docProps\/|customXml\/|xl\/)/.test(firstEntry);
  if (isOffice ? !/word\/(_rels|document)|ppt\/(_rels|slide)/.test(start) : /\.xls[xm]$/i.test(name)) return 'xlsx';
  if (!isOffice && !firstEntry.startsWith('mimetype')) return undefined;
  throw new UsageError(`${name} is a document, but not an .xlsx workbook. ${cure}`);
}

/** What a download leaves in place of the data is text too, and would be mined. */
export function refuseNonData(head: string, name: string): void {
  if (head.startsWith('version https://git-lfs.github.com/spec/'))
    throw new UsageError(`${name} is a Git LFS pointer, not the data. Fetch the file with git lfs pull.`);
  if (/^\s*<(\?xml\s|!doctype html|html[\s>]|table[\s>])/i.test(head))
    throw new UsageError(
      `${name} is a web page or XML. Download the raw file, or export the data as CSV. ${option('verbatim')} reads its lines as baskets.`,
    );
}

/** The kinds of SPMF file whose lines hold more than items: `1 2 -1 3 -1 -2`, and values as in `1 2:9:4 5`, `1 2|1001` or `1(0.5)`. */
export function spmfKind(head: string): 'sequences' | 'utilities' | undefined {
  const lines = firstLines(head.slice(0, 4 * EXAMINED_CHARACTERS).replace(/^[@#%].*/gm, ''));
  const cut = head.length > 4 * EXAMINED_CHARACTERS ? lines.pop() : undefined;
  // Where there is little else, a line that was cut off counts up to its last mark.
  if (cut && lines.length < 2) lines.push(cut.includes(' -1 ') ? cut.slice(0, cut.lastIndexOf(' -1 ') + 3) : cut);
  if (lines.length === 0) return undefined;
  if (
    lines.every((line) => /(^|\s)-2(\s+SUtility:\d+)?\s*$|\s-1\s*$/.test(line) && !/-1\s+-1\s/.test(`${line} `)) &&
    lines.some((line) => /\s-1\s+\S|\d \d+ -1\s*$/.test(line)) &&
    // A last column of -1 is a class.
    (lines.some((line) => line.includes(' -1 ')) || new Set(lines.map((line) => line.split(' ').length)).size > 1)
  )
    return 'sequences';
  const hasUtilities = (line: string): boolean => {
    const [items, , utilities] = line.split(':').map((part) => part.trim().split(/\s+/));
    if (/^[\d ]+\|\d+\s*$|^(\d+\([\d.]+\)\s*)+$/.test(line)) return true;
    return /^[\d ]+:[-\d. ]+:[-\d. :]+$/.test(line) && items.length === utilities.length;
  };
  // One item a line would be a time of day.
  return lines.every(hasUtilities) && lines.some((line) => /^\d+(\(.*\))? +\d/.test(line)) ? 'utilities' : undefined;
}

/** `undefined` means delimited text. */
export function detectTextFormat(head: string, name: string): TextFormat | undefined {
  // This drops a byte-order mark as well.
  const text = head.trimStart();
  if (/^[@%#]/.test(text)) {
    const firstLine = /^[ \t]*([^%#\s].*)/m.exec(text)?.[1] ?? '';
    if (/^@relation\s/i.test(firstLine) && /^[ \t]*@attribute\s/im.test(text)) return 'arff';
    if (/^@[A-Z_]+(=|\s*$)/.test(firstLine) && /^@(CONVERTED_FROM_\w+\s*$|ITEM=-?\d+=)/m.test(text)) return 'spmf';
    if (extensionOf(name) === 'arff') return 'arff';
  }
  if (spmfKind(text)) return 'spmf';
  const extension = extensionOf(name);
  const named = extension === 'json' ? 'json' : ['jsonl', 'ndjson'].includes(extension) ? 'jsonl' : undefined;
  if (text === '' || !(named || /^[[{]/.test(text))) return undefined;
  return detectJson(text, named);
}

function detectJson(text: string, named: TextFormat | undefined): TextFormat | undefined {
  const lines = firstLines(text);
  // One long line may be a whole table, which is judged by its start and not parsed here.
  const isOneLongLine = lines.length === 1 && lines[0].length > EXAMINED_CHARACTERS;
  const records = isOneLongLine ? 0 : lines.filter(isRecord).length;
  const startsWithField = /^(\[\s*)?\{\s*"[^"\r\n]*"\s*:/.test(text);
  const isListOfItems = /^\[[ \t]*[^\s[\]{]/.test(text);
  if (records > 0 && isRecord(lines[0])) {
    if (lines.length === 1) return named === 'jsonl' || isListOfItems ? 'jsonl' : 'json';
    // The last line may be cut off.
    const mostly = records > lines.length / 2 || (lines.length === 2 && isCutShort(lines[1]) && /^[[{]/.test(lines[1]));
    return named || startsWithField || mostly ? 'jsonl' : undefined;
  }

  const start = text.slice(0, EXAMINED_CHARACTERS);
  if (/^[[{]/.test(start) && isCutShort(start)) {
    const isLongLine = lines[0].length > EXAMINED_CHARACTERS;
    return isLongLine && (isListOfItems || named === 'jsonl') ? 'jsonl' : 'json';
  }
  const rest = afterFirstValue(start);
  if (rest !== undefined && (/^\s*$/.test(rest) || (startsWithField && /^\s*\{/.test(rest)))) return 'json';
  // What is left is broken JSON, or delimited text that starts with a bracket.
  if (records > lines.length / 2) return 'jsonl';
  const startsWithLists = /^\[\s*\[\s*("|-?\d+\s*,)|^\[\s*[\r\n]\s*[[{]/.test(text);
  return named ?? (rest === undefined && (startsWithField || startsWithLists) ? 'json' : undefined);
}

function firstLines(text: string): string[] {
  const lines: string[] = [];
  for (const [line] of text.matchAll(/\S[^\r\n]*/g)) if (lines.push(line) === EXAMINED_LINES) break;
  return lines;
}

const isRecord = (line: string): boolean => /^[[{].*[\]}]\s*$/s.test(line) && afterFirstValue(line)?.trim() === '';

function afterFirstValue(text: string): string | undefined {
  const parser = new JsonParser(text);
  try {
    parser.value();
    return text.slice(parser.position);
  } catch {
    return undefined;
  }
}
