// The outline of delimited text, in this order: its comments, its separator and quotes, and which row is the header.

import { type ReadingOptions, separatorOf } from '../../options.js';
import type { InputFile } from '../../sources/files.js';
import { type Dialect, NO_SEPARATOR } from '../../table.js';
import { hasColumns, namedColumns } from '../layout/layout.js';
import { doubt, type Sample } from '../sample.js';
import { type Comments, findComments, noComments, withHeaderUncommented } from './comments.js';
import { probeLines, type Row, readHead, splitHead } from './head.js';
import { findHeader, findNamedHeader, lacksIndexName, whyHeader } from './header.js';
import { dialectWith, escapesIn, QUOTED_WORDS } from './quoting.js';
import { detectSeparator, markName, SEPARATORS, settled } from './separator.js';

export interface Outline extends Omit<Sample, 'columns' | 'rows'> {
  /** The head, less its first `skipped` bytes. Rows count their offsets in it. */
  text: string;
  skipped: number;
  /** Whole lines from further on. The file's last come last. */
  later: string;
  comments: Comments;
  dialect: Dialect;
  head: Row[];
  /** Its index in the `head`, or -1, and whether it was found by the names that the options give. */
  header: number;
  isByNames: boolean;
  /** See `DelimitedStorage`. */
  watched: string[];
}

const ONE_COLUMN = 'Lines are not cut, since the table has one column.';
const NO_COMMENTS = 'No line is a comment, since none looks like one.';

/** Takes off a byte-order mark and Excel's sep= line. `named` is the separator that the user or that line names. */
function afterPreamble(head: string, { separator }: ReadingOptions): { text: string; skipped: number; named?: string } {
  const [preamble, told] = /^\uFEFF?(?:"?sep=([^\r\n"])"?[\t;,]*(?:\r\n?|\n))?/i.exec(head) as RegExpExecArray;
  const named = separator === undefined ? told : separatorOf(separator);
  return { text: head.slice(preamble.length), skipped: Buffer.byteLength(preamble), named };
}

export function hasOwnColumn(head: string, name: string, options: ReadingOptions): boolean {
  const { text, named } = afterPreamble(head, options);
  return options.header !== false && !!findNamedHeader(text, named, 'none', { quotes: options.quotes, items: name });
}

export function outlineOf(file: InputFile, start: string, options: ReadingOptions, usualSeparator?: string): Outline {
  const [{ name }, { text: whole, skipped, named }] = [file, afterPreamble(start, options)];
  const hasNames = options.header !== false && namedColumns(options).length > 0;
  const mayRepair = options.header !== false && !options.verbatim;
  const surprises = (options.surprises?.get(name) ?? []).map((offset) => readHead(file, offset));
  const later = [...surprises, probeLines(file, Buffer.byteLength(start))].join('\n');

  function outline(text: string, comments = findComments(text + later, options)): Outline {
    const byNames = hasNames ? findNamedHeader(text, named, comments.kind, options) : undefined;
    const given = byNames?.dialect.separator ?? named;
    const { separator, reason, doubts, isWeak } = given
      ? settled(given, named ? 'that was asked for' : 'they part the named columns')
      : detectSeparator(name, comments.rest, options, usualSeparator);
    const dialect = byNames?.dialect ?? { ...dialectWith(separator, comments.rest, options), comments: comments.kind };
    dialect.escapes = options.verbatim || !dialect.quotes ? 'doubled' : escapesIn([text, ...surprises], dialect);
    const assumed = dialect.escapes === 'backslash' ? ['A quote inside quotes is written \\".'] : [];
    const head = splitHead(text, dialect);
    if (mayRepair && !byNames?.index && lacksIndexName(head, /^\s*"/.test(comments.rest))) {
      head[0].unshift('');
      assumed.push('The header has no name for the first column, which numbers or names the rows.');
    }
    const [header, why] = byNames
      ? [byNames.index, 'it has the named columns']
      : findHeader(head, dialect, options, text + later);

    const watched = isWeak ? SEPARATORS.filter((mark) => !(text + later).includes(mark)) : [];
    if (separator === ' ' && !dialect.quotes && options.quotes === undefined && !options.verbatim) {
      const quoted = QUOTED_WORDS.exec(comments.rest)?.[0].slice(0, 40);
      if (!quoted) watched.push('"');
      else doubts.push(doubt(`the quotes of ${quoted} may enclose an item`, { quotes: true }, { quotes: false }));
    }
    const [comment] = comments.lines;
    const decisions = [
      separator === NO_SEPARATOR ? ONE_COLUMN : `The separator is "${markName(separator)}", since ${reason}.`,
      `Quotes ${dialect.quotes ? 'enclose cells' : 'are text'}, ${options.quotes === undefined ? 'as is usual in such files' : 'as was asked for'}.`,
      comment ? `Lines such as "${comment.slice(0, 40)}" are comments, since no item starts so.` : NO_COMMENTS,
      `${header < 0 ? 'There is no header' : `Row ${header + 1} is the header`}, since ${why}.`,
    ];
    const remarks = { name, options, decisions, assumed, doubts: options.verbatim ? [] : doubts };
    return { ...remarks, text, skipped, later, comments, dialect, head, header, watched, isByNames: !!byNames };
  }

  const usual = outline(whole);
  if (usual.isByNames || !mayRepair || !/^\s*[#%]/.test(whole)) return usual;
  // The header may start with a comment's mark, which may or may not be part of its first name.
  const marked = outline(whole, noComments(whole + later));
  const bare = outline(withHeaderUncommented(whole));
  bare.assumed.push('The header is written as a comment, whose mark is no part of a name.');
  if (hasNames || usual.comments.lines.length === 0) return [marked, bare].find(({ isByNames }) => isByNames) ?? usual;
  const other = /^\s*(%|# of\b)/.test(whole) ? marked : bare;
  const isEvident = ({ head, header, dialect }: Outline): unknown => header >= 0 && whyHeader(head, header, dialect);
  const [{ separator }, width] = [other.dialect, other.head[0]?.length];
  const fits =
    other.header === 0 && width > 1 && width === usual.head[0]?.length && separator === usual.dialect.separator;
  return fits && !isEvident(usual) && (hasColumns(options) || (separator !== ' ' && isEvident(other))) ? other : usual;
}
