// The outline of delimited text: how it is cut into cells, its first rows, and which of them is the header.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { plural } from '../../../model/text.js';
import type { ReadingOptions } from '../../options.js';
import { type InputFile, readBytes } from '../../sources/files.js';
import type { Dialect } from '../../table.js';
import { namedColumns } from '../layout/layout.js';
import { type Comments, findComments, noComments, withHeaderUncommented } from './comments.js';
import { findHeader, findNamedHeader, hasColumns, isEvidentHeader, lacksIndexName } from './find-header.js';
import { type HeadRow, splitHead } from './head.js';
import { dialectWith, escapesIn } from './quoting.js';
import { detectSeparator, namedSeparator, tableSeparator } from './separator.js';

export interface Outline {
  /** The head, less its first `skipped` bytes. Rows count their offsets in it. */
  text: string;
  skipped: number;
  /** The file's last bytes, or nothing while more are to come. */
  ending: string;
  comments: Comments;
  dialect: Dialect;
  rows: HeadRow[];
  header: number | undefined;
  /** Whether the header was found by the names that the flags give. */
  isByNames: boolean;
  assumed: string[];
}

/** A byte-order mark, and the line with which Excel is told the separator. */
const PREAMBLE = /^\uFEFF?(?:"?sep=([^\r\n"])"?[\t;,]*(?:\r\n?|\n))?/i;

const ENDING_BYTES = 256;

function guessSeparator(file: InputFile, text: string, options: ReadingOptions): string | undefined {
  // A table's cells have spaces in them far more often than between them.
  if (options.asRecords) return tableSeparator(text, options);
  try {
    return detectSeparator(file, text, options);
  } catch (error) {
    // Lines of text are not cut into cells, so it does not matter.
    if (options.tokenize === undefined || options.items !== undefined) throw error;
    return undefined;
  }
}

export function hasOwnColumn(head: string, name: string, options: ReadingOptions): boolean {
  const [preamble, sepLine] = PREAMBLE.exec(head) as RegExpExecArray;
  const onlyThis = { quotes: options.quotes, items: name };
  return (
    options.header !== false &&
    !!findNamedHeader(head.slice(preamble.length), namedSeparator(sepLine, options), 'none', onlyThis)
  );
}

function escapesOf(file: InputFile, text: string, dialect: Dialect, options: ReadingOptions): Dialect['escapes'] {
  if (options.verbatim || !dialect.quotes) return 'doubled';
  const known = options.escapes?.get(file.name);
  if (known || !text.includes('\\"')) return known ?? 'undecided';
  // Outside quotes a backslash says nothing, and a later one inside them may.
  const isInQuotes = splitHead(text, { ...dialect, escapes: 'undecided' }, Number.POSITIVE_INFINITY).some(
    ({ isBroken }) => isBroken,
  );
  return isInQuotes ? escapesIn(text, dialect) : 'undecided';
}

export function outlineOf(file: InputFile, head: string, options: ReadingOptions, usualSeparator: string): Outline {
  const [preamble, sepLine] = PREAMBLE.exec(head) as RegExpExecArray;
  const named = namedSeparator(sepLine, options);
  const hasNames = options.header !== false && namedColumns(options).length > 0;

  const ending = file.isPartial ? '' : readBytes(file, Math.max(0, file.size - ENDING_BYTES)).toString();

  function outline(text: string, comments: Comments): Outline {
    const byNames = hasNames ? findNamedHeader(text, named, comments.kind, options) : undefined;
    const cut =
      byNames?.[0] ??
      dialectWith(named ?? guessSeparator(file, comments.rest, options) ?? usualSeparator, comments.rest, options);
    const dialect: Dialect = { ...cut, comments: comments.kind };
    dialect.escapes = escapesOf(file, text, dialect, options);
    const rows = splitHead(text, dialect);
    const assumed = dialect.escapes === 'backslash' ? ['A quote inside quotes is written \\".'] : [];
    if (comments.lines.length > 0)
      assumed.push(`Lines such as "${comments.lines[0].slice(0, 40)}" are comments. ${option('verbatim')} reads them.`);
    const mayHaveRowNames = options.header !== false && !options.verbatim && !byNames?.[1];
    if (mayHaveRowNames && lacksIndexName(rows, /^\s*"/.test(comments.rest))) {
      rows[0].cells.unshift('');
      assumed.push('The header has no name for the first column, which numbers or names the rows.');
    }
    const header = byNames?.[1] ?? findHeader(rows, dialect.separator, options);
    if (header) assumed.push(`The header is below ${plural(header, 'row')} of titles.`);
    return {
      text,
      skipped: Buffer.byteLength(preamble),
      ending,
      comments,
      dialect,
      rows,
      header,
      isByNames: byNames !== undefined,
      assumed,
    };
  }

  const text = head.slice(preamble.length);
  const usual = outline(text, findComments(text, options, ending));
  if (usual.isByNames || options.header === false || options.verbatim || !/^\s*[#%]/.test(text)) return usual;
  // The header may start with a comment's mark, which may or may not be part of its first name.
  const marked = unlessUnclear(() => outline(text, noComments(text)));
  if (marked?.isByNames) return marked;
  const bare = withHeaderUncommented(text);
  if (!bare || (!hasNames && usual.comments.lines.length === 0)) return usual;
  const other =
    /^\s*(%|# of\b)/.test(text) && !hasNames ? marked : unlessUnclear(() => outline(bare, findComments(bare, options)));
  return other && (other.isByNames || (!hasNames && isBetterHeaded(other, usual, options))) ? other : usual;
}

/** A comment that is tried as a header may have punctuation that fits no other line. */
function unlessUnclear(attempt: () => Outline): Outline | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** Whether the first row of `other` is a header, which `usual` lacks. */
function isBetterHeaded(other: Outline, usual: Outline, options: ReadingOptions): boolean {
  const isEvident = ({ rows, header, dialect }: Outline): boolean =>
    header !== undefined && isEvidentHeader(rows, header, dialect.separator);
  const width = other.rows[0]?.cells.length;
  if (other.header !== 0 || width < 2 || width !== usual.rows[0]?.cells.length || isEvident(usual)) return false;
  return hasColumns(options) || (other.dialect.separator !== ' ' && isEvident(other));
}
