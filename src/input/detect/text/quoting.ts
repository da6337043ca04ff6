// Works out whether quotes enclose a file's cells, and how a quote is written inside them.

import type { InputOptions } from '../../options.js';
import type { Dialect } from '../../table.js';
import { type Row, splitHead } from './head.js';

/** Several words in quotes, among others between spaces. */
export const QUOTED_WORDS = /(?<=^|\s)"[^"\r\n]+ [^"\r\n]*"(?=\s|$)/;
const BARE_IN_R = /^([-\d.e+]+|NA|TRUE|FALSE|"")$/;

/** Whether all text is in quotes, with single spaces between the cells, as R's write.table has it. */
export function isQuotedAndSpaced(head: string): boolean {
  if (!head.includes('"')) return false;
  const lines = head.split(/[\r\n]+/, 20).map((line) => line.replace(/"[^"\\]*(?:(?:\\.|"")[^"\\]*)*"/g, '""').trim());
  const isBare = (line: string): boolean => !line || line.split(' ').every((cell) => BARE_IN_R.test(cell));
  return lines.some((line) => /"" | ""/.test(line)) && lines.every(isBare);
}

/** Spark and R write a quote inside quotes as \". The first text that has one decides, by the quotes left astray. */
export function escapesIn(texts: string[], dialect: Dialect): Dialect['escapes'] {
  const rowsOf = (text: string, escapes: Dialect['escapes']): Row[] =>
    splitHead(text, { ...dialect, escapes }, Infinity);
  const text = texts.find((each) => each.includes('\\"') && rowsOf(each, 'undecided').some(({ isBroken }) => isBroken));
  if (text === undefined) return 'undecided';
  const isAstray = (cell: string): boolean => /\\$|\\"(?=[\t;,|\r\n])/.test(cell);
  const [doubled, backslash] = [rowsOf(text, 'doubled'), rowsOf(text, 'backslash')].map((rows) => ({
    broken: rows.filter(({ isBroken }) => isBroken).length,
    odd: rows.filter((cells) => cells.some(isAstray)).length,
  }));
  return (backslash.broken - doubled.broken || backslash.odd - doubled.odd) < 0 ? 'backslash' : 'doubled';
}

export function dialectWith(separator: string, head: string, { quotes }: InputOptions): Dialect {
  // Database dumps such as IMDb's, known by their \N, never quote. Nor do MovieLens's files, or most text that is split on spaces.
  const isDump = separator === '::' || (separator === '\t' && /(^|\t)\\N(\t|\r?$)/m.test(head));
  return { separator, quotes: quotes ?? (separator === ' ' ? isQuotedAndSpaced(head) : !isDump) };
}
