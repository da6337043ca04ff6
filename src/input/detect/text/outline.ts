// The outline of delimited text, in this order: its comments, its separator and quotes, and which row is the header.

import { option } from '../../../model/options/spelling.js';
import { type Dialect, NO_SEPARATOR } from '../../../wasm/read/text/records.js';
import { type ReadingOptions, separatorOf } from '../../options.js';
import type { InputFile } from '../../sources/files.js';
import { namedColumns } from '../layout/layout.js';
import { type Comments, findComments, noComments, withHeaderUncommented } from './comments.js';
import { findHeader, findNamedHeader, hasColumns, isEvidentHeader, lacksIndexName } from './find-header.js';
import { type HeadRow, probeLines, readHead, splitAll, splitHead } from './head.js';
import { dialectWith, escapesIn, QUOTED_WORDS } from './quoting.js';
import { detectSeparator, markName, SEPARATORS, type Separation } from './separator.js';

export interface Outline {
  /** The head, less its first `skipped` bytes. Rows count their offsets in it. */
  text: string;
  skipped: number;
  /** Whole lines from further on. The file's last come last. */
  later: string;
  comments: Comments;
  dialect: Dialect;
  rows: HeadRow[];
  header: number | undefined;
  /** Whether the header was found by the names that the options give. */
  isByNames: boolean;
  /** See `DelimitedStorage`. */
  watched: string[];
  /** Each with its reason. */
  decisions: string[];
  assumed: string[];
  doubts: string[];
}

/** A byte-order mark, and the line with which Excel is told the separator. */
const PREAMBLE = /^\uFEFF?(?:"?sep=([^\r\n"])"?[\t;,]*(?:\r\n?|\n))?/i;

/** The text after the preamble, and the separator that the user or that names. */
function afterPreamble(head: string, { separator }: ReadingOptions): [text: string, skipped: number, named?: string] {
  const [preamble, named] = PREAMBLE.exec(head) as RegExpExecArray;
  return [
    head.slice(preamble.length),
    Buffer.byteLength(preamble),
    separator === undefined ? named : separatorOf(separator),
  ];
}

export function hasOwnColumn(head: string, name: string, options: ReadingOptions): boolean {
  const [text, , named] = afterPreamble(head, options);
  return options.header !== false && !!findNamedHeader(text, named, 'none', { quotes: options.quotes, items: name });
}

export function outlineOf(file: InputFile, head: string, options: ReadingOptions, usualSeparator?: string): Outline {
  const [whole, skipped, named] = afterPreamble(head, options);
  const hasNames = options.header !== false && namedColumns(options).length > 0;
  const surprises = (options.surprises?.get(file.name) ?? []).map((offset) => readHead(file, offset));
  const later = [...surprises, probeLines(file, Buffer.byteLength(head))].join('\n');
  const isText = options.tokenize !== undefined && options.items === undefined;

  function outline(text: string, comments = findComments(text + later, options)): Outline {
    const byNames = hasNames ? findNamedHeader(text, named, comments.kind, options) : undefined;
    const given = byNames?.[0].separator ?? named;
    const { separator, reason, doubt, isWeak }: Separation =
      given === undefined
        ? detectSeparator(file.name, comments.rest, options, usualSeparator)
        : { separator: given, reason: named ? 'that was asked for' : 'they part the named columns' };
    const dialect = { ...(byNames?.[0] ?? dialectWith(separator, comments.rest, options)), comments: comments.kind };
    dialect.escapes = options.verbatim || !dialect.quotes ? 'doubled' : escapesIn([text, ...surprises], dialect);
    const rows = splitHead(text, dialect);
    const assumed = dialect.escapes === 'backslash' ? ['A quote inside quotes is written \\".'] : [];
    const mayHaveRowNames = options.header !== false && !options.verbatim && !byNames?.[1];
    if (mayHaveRowNames && lacksIndexName(rows, /^\s*"/.test(comments.rest))) {
      rows[0].cells.unshift('');
      assumed.push('The header has no name for the first column, which numbers or names the rows.');
    }
    const widerRows = (): HeadRow[] => splitAll(text + later, dialect);
    const [header, why] = byNames
      ? [byNames[1], 'it has the named columns']
      : findHeader(rows, separator, options, widerRows);

    const watchesQuotes = separator === ' ' && !dialect.quotes && options.quotes === undefined;
    const [quoted] = (watchesQuotes && QUOTED_WORDS.exec(comments.rest)) || [];
    const aboutQuotes =
      quoted &&
      `the quotes of ${quoted.slice(0, 40)} are read as text. If they enclose an item, add ${option('quotes')}, and otherwise ${option('quotes', false)}.`;
    const unseen = isWeak ? SEPARATORS.filter((mark) => mark !== separator && !(text + later).includes(mark)) : [];
    const isDoubted = !isText && !options.verbatim;
    return {
      ...{ text, skipped, later, comments, dialect, rows, header, assumed, isByNames: byNames !== undefined },
      watched: isText ? [] : [...unseen, ...(isDoubted && watchesQuotes && !quoted ? ['"'] : [])],
      doubts: isDoubted ? [doubt ?? [], aboutQuotes ?? []].flat() : [],
      decisions: [
        separator === NO_SEPARATOR
          ? 'Lines are not cut, since the table has one column.'
          : `The separator is "${markName(separator)}", since ${reason}.`,
        `Quotes ${dialect.quotes ? 'enclose cells' : 'are text'}, ${options.quotes === undefined ? 'as is usual in such files' : 'as was asked for'}.`,
        comments.lines.length > 0
          ? `Lines such as "${comments.lines[0].slice(0, 40)}" are comments, since no item starts so.`
          : 'No line is a comment, since none looks like one.',
        `${header === undefined ? 'There is no header' : `Row ${header + 1} is the header`}, since ${why}.`,
      ],
    };
  }

  const usual = outline(whole);
  if (usual.isByNames || options.header === false || options.verbatim || !/^\s*[#%]/.test(whole)) return usual;
  // The header may start with a comment's mark, which may or may not be part of its first name.
  const marked = outline(whole, noComments(whole + later));
  const bare = withHeaderUncommented(whole);
  if (marked.isByNames || !bare || (!hasNames && usual.comments.lines.length === 0))
    return marked.isByNames ? marked : usual;
  const other = /^\s*(%|# of\b)/.test(whole) && !hasNames ? marked : outline(bare);
  if (other !== marked) other.assumed.push('The header is written as a comment, whose mark is no part of a name.');
  return other.isByNames || (!hasNames && isBetterHeaded(other, usual, options)) ? other : usual;
}

/** Whether the first row of `other` is a header, which `usual` lacks. */
function isBetterHeaded(other: Outline, usual: Outline, options: ReadingOptions): boolean {
  const isEvident = ({ rows, header, dialect }: Outline): boolean =>
    header !== undefined && isEvidentHeader(rows, header, dialect.separator);
  const { separator } = other.dialect;
  const width = other.rows[0]?.cells.length;
  if (other.header !== 0 || width < 2 || width !== usual.rows[0]?.cells.length || isEvident(usual)) return false;
  return separator === usual.dialect.separator && (hasColumns(options) || (separator !== ' ' && isEvident(other)));
}
