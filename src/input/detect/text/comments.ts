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
  /** If the text has no `lines` of this kind, a pass that meets one has the file looked at again. */
  kind: NonNullable<Dialect['comments']>;
  lines: string[];
  /** The text without them. */
  rest: string;
}

export const noComments = (text: string): Comments => ({ kind: 'none', lines: [], rest: text });

function take(text: string, kind: keyof typeof PATTERNS): Comments {
  const lines = text.match(PATTERNS[kind]) ?? [];
  return { kind, lines, rest: lines.length > 0 ? text.replace(PATTERNS[kind], '') : text };
}

export function findComments(text: string, options: ReadingOptions): Comments {
  if (options.verbatim || (options.tokenize !== undefined && options.items === undefined)) return noComments(text);
  const [marked, plain] = [take(text, 'any'), take(text, 'plain')];
  // Among numbers any line with a mark is a comment, unless it could be a basket that starts with a code.
  const isRow = (line: string): boolean =>
    !plain.lines.includes(line) &&
    !/^@\w+=/.test(line) &&
    (/[\t;,|]|^\S*\d\S*( +#\S+| +\d+)* *$|^\S+( +\d+)+ *$/.test(line) ||
      marked.lines.indexOf(line) < marked.lines.lastIndexOf(line));
  const areNumbers = !/[^-+.:\d\s,;|]/.test(marked.rest) && /\d/.test(marked.rest);
  const mayHaveAny = areNumbers && (marked.lines.length > 0 || options.basket === undefined);
  if (mayHaveAny && !marked.lines.slice(0, MOST_EXAMINED).some(isRow)) return marked;
  // Elsewhere it takes one that leads the file or has no cells, and none that starts with what is an item elsewhere.
  const [first] = plain.lines;
  if (first === undefined) return options.tokenize ? noComments(text) : plain;
  const cellOf = (line: string): string => line.split(/[\t;,|]/)[0];
  const isItem = (line: string): boolean =>
    /\w/.test(cellOf(line)) &&
    (plain.rest.includes(cellOf(line)) ||
      plain.lines.some((other) => other !== line && cellOf(other) === cellOf(line)));
  const isMeant =
    text.trimStart().startsWith(first) || (!options.tokenize && plain.lines.some((line) => !/[\t;,|"]/.test(line)));
  const isSound = isMeant && /\S/.test(plain.rest) && !plain.lines.slice(0, MOST_EXAMINED).some(isItem);
  return isSound ? plain : noComments(text);
}

/** NumPy and others write the header as the last comment above the rows. Its mark is blanked, so that offsets stay. */
export function withHeaderUncommented(text: string): string {
  const blanked = (mark: string): string => ' '.repeat(mark.length);
  return text.replace(/^(?:[ \t]*(?:[#%].*)?(?:\r\n?|\n))*/, (leading) =>
    leading.replace(/^[#%]+(?![\s\S]*^[#%])/m, blanked),
  );
}
