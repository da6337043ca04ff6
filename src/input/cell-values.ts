// What the text of a cell stands for: a number, a moment, a truth value, or none.

/** What R, pandas, Python, Excel and databases write where there is no value. */
export const MISSING_WORDS = 'NA nan NaN <NA> None null NULL N/A #N/A NaT'.split(' ');

/** Where a number or a date is expected, these can only mean that there is none. */
export const isNoValue = (cell: string): boolean => /^(n\/a|[?.-]?)$/.test(cell) || MISSING_WORDS.includes(cell);

export const isPlainNumber = (text: string): boolean => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);

/** Reads 2.5 and 2,5 alike, and 1,234.5 and 1.234,5. Gives NaN for 1,234 if a comma may group thousands. */
export function parseNumber(cell: string, commaIsDecimal: boolean): number {
  if (isPlainNumber(cell)) return Number(cell);
  const text = cell.replace('\u2212', '-').replace(/(?<=\d)[\s'](?=\d{3})/g, '');
  if (isPlainNumber(text)) return Number(text);
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text) && !commaIsDecimal) return Number.NaN;
  if (/^[+-]?(\d*|\d{1,3}(\.\d{3})+),\d+(e[+-]?\d+)?$/i.test(text))
    return Number(text.replaceAll('.', '').replace(',', '.'));
  return /^[+-]?\d{1,3}(,\d{3})+(\.\d+)?$/.test(text) ? Number(text.replaceAll(',', '')) : Number.NaN;
}

/** 2 for the 2.0, the 2. or the 2.0e+00 that a data frame makes of it. Any other text stays. */
export function withoutPointZero(text: string): string {
  const isScientific = /^-?\d\.\d*e\+\d\d$/.test(text) && Number.isSafeInteger(Number(text));
  return isScientific ? `${Number(text)}` : text.replace(/^(-?\d+)\.0*$/, '$1');
}

/** A value, and if it is a whole number the ways in which it is saved as a float too. */
export function spellingsOf(value: string): string[] {
  const [, whole] = /^(-?\d+)(?:\.0)?$/.exec(value) ?? [];
  return whole === undefined ? [value] : [whole, `${whole}.0`, `${whole},0`];
}

const ISO_MOMENT =
  /^(\d{4})-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?)?$/;

/** Whole seconds since 1970, and the fraction of one. A time without a zone is taken as UTC. */
export function parseMoment(text: string): [seconds: number, fraction: number] | undefined {
  const parts = ISO_MOMENT.exec(text);
  if (!parts) return undefined;
  const [, year, month, day = '01', hour = '00', minute = '00', second = '00', fraction = '', sign, ...zone] = parts;
  const date = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  // JavaScript takes 30 February for a day in March.
  if (date.getUTCDate() !== Number(day)) return undefined;
  const offset = (sign === '-' ? -60 : 60) * (60 * Number(zone[0] ?? 0) + Number(zone[1] ?? 0));
  return [date.getTime() / 1000 - offset, Number(`0.${fraction}`)];
}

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
