// What the text of a cell stands for: a number, a moment, a truth value, or none.

/** What R, pandas, Python, Excel and databases write where there is no value. */
export const MISSING_WORDS = 'NA nan NaN <NA> None null NULL N/A #N/A NaT'.split(' ');

/** Where a number or a date is expected, these can only mean that there is none. */
export const isNoValue = (cell: string): boolean => /^(n\/a|[?.-]?)$/.test(cell) || MISSING_WORDS.includes(cell);

export const isPlainNumber = (text: string): boolean => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);

/** Reads 2.5 and 2,5 alike, and 1,234.5 and 1.234,5. Gives nothing for 1,234 if a comma may group thousands. */
export function plainNumber(cell: string, commaIsDecimal: boolean): string | undefined {
  if (isPlainNumber(cell)) return cell;
  const text = cell.replace('\u2212', '-').replace(/(?<=\d)[\s'](?=\d{3})/g, '');
  if (isPlainNumber(text)) return text;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text) && !commaIsDecimal) return undefined;
  if (/^[+-]?(\d*|\d{1,3}(\.\d{3})+),\d+(e[+-]?\d+)?$/i.test(text)) return text.replaceAll('.', '').replace(',', '.');
  return /^[+-]?\d{1,3}(,\d{3})+(\.\d+)?$/.test(text) ? text.replaceAll(',', '') : undefined;
}

/** NaN if it is none. */
export const parseNumber = (cell: string, commaIsDecimal: boolean): number => Number(plainNumber(cell, commaIsDecimal));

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

/** One text for all the spellings of a plain number, without rounding: 2.5 for +02.50 and 25e-1. Other text stays. */
export function shortestDecimal(text: string): string {
  const parts = isPlainNumber(text) && /^\+?(-?)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i.exec(text);
  if (!parts) return text;
  const [, sign, whole, fraction, exponent = 0] = parts;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(0, point)), digits.slice(Math.max(0, point))];
  const size = `${before.replace(/^0+/, '') || 0}.${after}`.replace(/\.?0*$/, '');
  return size === '0' ? size : sign + size;
}

/** Whole seconds since 1970, and the digits of the fraction of one. */
export type Moment = [seconds: number, fraction: string];

/** A year that comes first shows itself, so that is read in any of these. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const YEAR_FIRST = /^(\d{4})(?:-(\d\d)$|([-/.])(\d\d?)\3(\d\d?)(?:(?:T| +)(.+))?$)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:(?:T|,? +)(.+))?$/;
const TIME = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;
/** As in POSIX, a year of two digits is one from 1969 to 2068. */
const FIRST_SHORT_YEAR = 1969;

/** Since midnight. A time without a zone is taken as UTC. */
export function parseTime(text: string): Moment | undefined {
  const [, hour, minute, second = 0, fraction = '', half, sign, zoneHours = 0, zoneMinutes = 0] = TIME.exec(text) ?? [];
  if (!(Number(hour) < (half ? 13 : 24) && Number(minute) < 60 && Number(second) < 60)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return [60 * (60 * hours + Number(minute) - offset) + Number(second), fraction];
}

function momentOf(year: number, month: string, day: string, time: string | undefined): Moment | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, Number(month) - 1, Number(day));
  const clock: Moment | undefined = time === undefined ? [0, ''] : parseTime(time);
  // JavaScript takes 30 February for a day in March.
  return clock && date.getUTCMonth() === Number(month) - 1 ? [date.getTime() / 1000 + clock[0], clock[1]] : undefined;
}

export function parseMoment(text: string, order: DateOrder = 'ymd'): Moment | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return momentOf(Number(iso[1]), iso[2] ?? iso[4], iso[5] ?? '1', iso[6]);
  const parts = order !== 'ymd' && YEAR_LAST.exec(text);
  if (!parts) return undefined;
  const [, first, , second, digits, time] = parts;
  const year =
    digits.length === 4 ? Number(digits) : FIRST_SHORT_YEAR + ((2000 + Number(digits) - FIRST_SHORT_YEAR) % 100);
  return order === 'dmy' ? momentOf(year, second, first, time) : momentOf(year, first, second, time);
}

/** The parts of a unit in which times and the gaps between them are compared, without rounding. */
export const TICKS = 10n ** 18n;

/** Of a plain number. Further decimals are cut off. */
export function ticksOf(number: string): bigint {
  const [whole, fraction = ''] = shortestDecimal(number).split('.');
  return BigInt(whole + fraction.padEnd(18, '0').slice(0, 18));
}

/** The sum of two such numbers fits in 64 bits. Nanoseconds since 1970 stay below it. */
export const LARGEST_TIME = 4e18;

/** As the kernels take a time: its whole units, and the ticks that are left. */
export function partsOfTicks(ticks: bigint): BigInt64Array {
  const rest = ((ticks % TICKS) + TICKS) % TICKS;
  return BigInt64Array.of((ticks - rest) / TICKS, rest);
}

/** What one date shows of its column's order. That is `either` for 01/02/2024, and `both` for 01/01/2024. */
export interface DateSpelling {
  shows: DateOrder | 'either' | 'both' | 'short year';
  mark: string;
}

export function spellingOfDate(text: string): DateSpelling | undefined {
  if (parseMoment(text)) return { shows: 'ymd', mark: '' };
  const [dayFirst, monthFirst] = [parseMoment(text, 'dmy'), parseMoment(text, 'mdy')];
  if (!dayFirst && !monthFirst) return undefined;
  const [, , mark, , year] = YEAR_LAST.exec(text) as RegExpExecArray;
  if (year.length === 2) return { shows: 'short year', mark };
  if (dayFirst && monthFirst) return { shows: dayFirst[0] === monthFirst[0] ? 'both' : 'either', mark };
  return { shows: dayFirst ? 'dmy' : 'mdy', mark };
}

/** As spreadsheets in the commonest languages write them. */
const TRUE_WORDS = new Set('true t yes y x wahr vrai verdadero verdadeiro vero waar'.split(' '));
const FALSE_WORDS = new Set('false f no n falsch faux falso onwaar'.split(' '));
/** In the place of a flag, these too say that an item is not there. */
const UNSET_WORDS = new Set(['', ...'? na n/a nan null none - <na> #n/a'.split(' ')]);

export function parseTruth(cell: string): boolean | undefined {
  const word = cell.toLowerCase();
  if (TRUE_WORDS.has(word) || FALSE_WORDS.has(word)) return TRUE_WORDS.has(word);
  return /^[01]([.,]0+)?(e\+0+)?$/.test(word) ? word[0] === '1' : undefined;
}

export const isBooleanCell = (cell: string): boolean =>
  parseTruth(cell) !== undefined || UNSET_WORDS.has(cell.toLowerCase());

/**
 * How much of its column's item a cell puts in the basket: 0 for none, and 1 for a flag. Nothing if it is neither a
 * truth value nor a number.
 */
export function amountIn(cell: string, atLeast: number | undefined, commaIsDecimal: boolean): number | undefined {
  const amountOf = (value: number): number => (atLeast === undefined ? value : value >= atLeast ? value || 1 : 0);
  const value = parseNumber(cell, commaIsDecimal);
  if (!Number.isNaN(value)) return amountOf(value);
  if (isBooleanCell(cell)) return Number(parseTruth(cell) ?? false);
  // The two readings of 1,234 often agree.
  if (!/^[1-9]\d{0,2},\d{3}$/.test(cell)) return undefined;
  const [small, large] = ['.', ''].map((point) => amountOf(Number(cell.replace(',', point))));
  return (small === 0) === (large === 0) ? small : undefined;
}
