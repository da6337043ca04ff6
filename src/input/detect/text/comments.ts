// Lines of comment in delimited text. The splitter skips them, by the same rules in src/wasm/read/text/comments.kernel.ts.

import type { ReadingOptions } from '../../options.js';
import type { Dialect } from '../../table.js';

const PATTERNS = {
  /** The mark is plainly no part of an item, as it is in #tea, #1001 or a column named #. */
  plain: /^(?:[#%](?=[ !#%*=-]|$)|\/\/).*/gm,
  any: /^(?:[#%@]|\/\/).*/gm,
};

const MOST_EXAMINED = 50;

export interface Comments {
  kind: NonNullable<Dialect['comments']>;
  /** Those in the text. */
  lines: string[];
  /** The text without them. */
  rest: string;
}

export const noComments = (text: string): Comments => ({ kind: 'none', lines: [], rest: text });

function take(text: string, kind: keyof typeof PATTERNS): Comments {
  const lines = text.match(PATTERNS[kind]) ?? [];
  return { kind, lines, rest: lines.length > 0 ? text.replace(PATTERNS[kind], '') : text };
}

/** A file whose head has no comment may still end in one. `ending` starts anywhere in a line. */
export function findComments(text: string, options: ReadingOptions, ending = ''): Comments {
  const found = commentsIn(text, options);
  const last = found.kind === 'none' ? ending.replace(/^.*/, '').match(PATTERNS.plain) : null;
  const atEnd = last && !text.includes(last[0]) ? commentsIn(`${text}\n${last.join('\n')}`, options) : found;
  return atEnd.kind === 'none' ? found : atEnd;
}

function commentsIn(text: string, options: ReadingOptions): Comments {
  const isFreeText = options.tokenize !== undefined && options.items === undefined;
  if (options.verbatim || isFreeText) return noComments(text);
  if (!/^[#%@/]/m.test(text) && /[a-z]/i.test(text)) return noComments(text);
  const marked = take(text, 'any');
  const plain = take(text, 'plain');
  // Among numbers, a line that starts with a mark is a comment unless it has cells, even if it comes after these lines.
  const isRow = (line: string): boolean => /[\t;,|]/.test(line) && !plain.lines.includes(line) && !/^@\w+=/.test(line);
  const areNumbers = !/[^-+.:\d\s,;|]/.test(marked.rest) && /\d/.test(marked.rest);
  if (areNumbers && !marked.lines.some(isRow) && (marked.lines.length > 0 || options.basket === undefined))
    return marked;
  // Elsewhere it takes one that leads the file or has no cells, and none that starts with what is an item elsewhere.
  const [first] = plain.lines;
  if (first === undefined || !/\S/.test(plain.rest)) return noComments(text);
  const isItem = (line: string): boolean => {
    const [cell] = line.split(/[\t;,|]/);
    return (
      /\w/.test(cell) &&
      (plain.rest.includes(cell) || plain.lines.some((other) => other !== line && other.split(/[\t;,|]/)[0] === cell))
    );
  };
  const isMeant =
    text.trimStart().startsWith(first) || (!options.tokenize && plain.lines.some((line) => !/[\t;,|"]/.test(line)));
  return isMeant && !plain.lines.slice(0, MOST_EXAMINED).some(isItem) ? plain : noComments(text);
}

/**
 * NumPy and others write the header as the last comment above the rows. This is the text with that line's mark blanked,
 * so that every offset stays.
 */
export function withHeaderUncommented(text: string): string | undefined {
  const [leading] = /^(?:[ \t]*(?:[#%].*)?(?:\r\n?|\n))*/.exec(text) as RegExpExecArray;
  const mark = [...leading.matchAll(/^[#%]+/gm)].at(-1);
  return mark && text.slice(0, mark.index) + ' '.repeat(mark[0].length) + text.slice(mark.index + mark[0].length);
}
