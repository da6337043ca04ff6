import { parseNumber } from '../../cell-values.js';

/** As spreadsheets in the commonest languages write them. */
const TRUE_WORDS = new Set('true t yes y x wahr vrai verdadero verdadeiro vero waar'.split(' '));
const FALSE_WORDS = new Set([
  '',
  ...'false f no n falsch faux falso onwaar ? na n/a nan null none - <na> #n/a'.split(' '),
]);

export function isBooleanCell(cell: string): boolean {
  const word = cell.toLowerCase();
  return TRUE_WORDS.has(word) || FALSE_WORDS.has(word) || /^[01]([.,]0+)?(e\+0+)?$/.test(word);
}

/** Whether the cell puts its column's item in the basket, or nothing if it is neither a truth value nor a number. */
export function isPresent(cell: string, atLeast: number | undefined, commaIsDecimal: boolean): boolean | undefined {
  const word = cell.toLowerCase();
  if (FALSE_WORDS.has(word)) return false;
  if (TRUE_WORDS.has(word)) return true;
  const value = parseNumber(cell, commaIsDecimal);
  if (!Number.isNaN(value)) return atLeast === undefined ? value !== 0 : value >= atLeast;
  // The two readings of 1,234 often agree.
  if (!/^[1-9]\d{0,2},\d{3}$/.test(cell)) return undefined;
  const [small, large] = ['.', ''].map((point) => Number(cell.replace(',', point)) >= (atLeast ?? 0));
  return small === large ? small : undefined;
}
