// What an item is, as text. The kernels do the same for ASCII, and leave all else to these functions.

import type { Kernel } from '../wasm/kernel.js';
import type { CUTS } from '../wasm/read/columns/coder.js';
import { type Cell, type Column, cellAt } from '../wasm/read/columns/columns.js';
import { withoutPointZero } from './cell-values.js';
import { mayBeOneItem, parseListLiteral, withoutWrapper } from './list-literal.js';

/** How a cell is cut into items. */
export interface Cutting {
  split: string | undefined;
  tokenize: 'words' | 'hashtags' | undefined;
}

/** What a data frame has left in a column. */
export interface Leftovers {
  /** Cells that stand for no value. */
  missing: string[];
  /** The decimal mark, if numbers are as a program printed them, such as 2.0 or np.int64(2) for 2. */
  point: string | undefined;
  /** Whether its cells are no printed lists, so that `[deleted]` is an item. */
  isPlain?: boolean;
}

/** What shows as nothing: zero-width spaces and joiners of words, marks of direction, and soft hyphens. */
export const INVISIBLES = '\u200b\u200e\u200f\u2060\u00ad\u202a\u202b\u202c';
/** They look like any other space. */
export const NO_BREAK_SPACES = '\u00a0\u2007\u202f';
const NO_BREAK_SPACE = new RegExp(`[${NO_BREAK_SPACES}]`, 'g');
const IS_MARGIN = new RegExp(`[\\s${INVISIBLES}]`);

function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && IS_MARGIN.test(text[start])) start++;
  while (start < end && IS_MARGIN.test(text[end - 1])) end--;
  return text.slice(start, end);
}

export function cleanItem(text: string, lowercase: boolean): string {
  const item = /[^\0-~]/.test(text) ? trimmed(text).replace(NO_BREAK_SPACE, ' ').normalize() : text.trim();
  return lowercase ? item.toLowerCase().normalize() : item;
}

// Built on first use, because compiling Unicode classes is slow and most runs need none.
let patterns: Record<'words' | 'hashtags' | 'unseen', RegExp> | undefined;

/** A mark belongs to the letter before it. Those that make an emoji of a sign, such as U+FE0F, are no part of a word. */
export function tokenize(text: string, kind: 'words' | 'hashtags'): string[] {
  patterns ??= {
    words: /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu,
    hashtags: /(?<=#)[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/gu,
    unseen: /[\ufe00-\ufe0f]|\u20e3|\u00ad/g,
  };
  return text.replace(patterns.unseen, '').match(patterns[kind]) ?? [];
}

export const BROKEN_LIST =
  'the cell starts like a JSON or Python list, but is not a whole, flat list of items. Repair it.';

/** The items of a cell, not yet cleaned, or nothing if the cell is a broken list literal. */
export function cutCell(
  cell: string,
  { tokenize: kind, split = ',' }: Cutting,
  column?: Leftovers,
): string[] | undefined {
  const [text, isPrinted] = [cell.trim(), column?.point !== undefined];
  const literal = parseListLiteral(text, split, isPrinted);
  if (column?.isPlain && mayBeOneItem(text, literal)) return [text];
  if (kind) return Array.isArray(literal) ? literal.flatMap((part) => tokenize(part, kind)) : tokenize(text, kind);
  if (literal === 'broken') return undefined;
  const items = literal ?? text.split(split);
  return isPrinted ? items.map((item) => withoutPointZero(withoutWrapper(item.trim()))) : items;
}

/** The items in what a kernel took for one, not yet cleaned. Beyond ASCII it does not know where a word ends. */
export function cutToken(token: string, { tokenize: kind }: Cutting): string[] {
  return kind ? tokenize(kind === 'hashtags' ? `#${token}` : token, kind) : [token];
}

/** How a kernel is to cut a cell. It splits on one character of ASCII that has no case, and leaves the rest to the host. */
export function cutOf({ tokenize: kind, split = ',' }: Cutting, column?: Leftovers): keyof typeof CUTS {
  return kind ?? (column?.point === undefined && /^[ -~\t]$/.test(split) && !/[a-z]/i.test(split) ? 'list' : 'host');
}

/** A cell as delimited text would have it. */
export function textOfCell(cell: Cell): string {
  if (Array.isArray(cell)) return JSON.stringify(cell);
  return cell === undefined || cell === '\\N' ? '' : /[^!-~]/.test(cell) ? cleanItem(cell, false) : cell;
}

export const textAt = (kernel: Kernel, column: Column, row: number): string => textOfCell(cellAt(kernel, column, row));
