// Whether a row group can have a wanted value, by the least and the greatest that its metadata gives.

import type { ParquetParsers, Statistics } from 'hyparquet';
import { isPlainNumber } from '../../cell-values.js';
import { type Condition, passes } from '../../conditions.js';
import { INVISIBLES, NO_BREAK_SPACES, textOfCell } from '../../item-text.js';
import { conditionOn } from '../columnar/value-conditions.js';
import { bytesText, timestampText } from '../scalar-text.js';
import type { ParquetLeaf } from './parquet-schema.js';

/** Have hyparquet give bounds as the text that the values get, or for strings as bytes. */
export const BOUND_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (ticks) => timestampText(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestampText(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestampText(ticks, 9),
  dateFromDays: (days) => timestampText(BigInt(days) * 86_400n, 0),
  stringFromBytes: (bytes) => bytes,
};

/** All that is taken off the start of a cell. */
const SPACES = [
  ...'\t\n\v\f\r \xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff',
  ...INVISIBLES,
];

/** A cell is trimmed and normalised before it is compared, and the bounds are of the cells as they are stored. */
function mayHaveText(least: Buffer, greatest: Buffer, wanted: string): boolean {
  if (least.equals(greatest)) return textOfCell(bytesText(least)) === wanted;
  // Every other spelling has these characters too. K, ; and ` have twins beyond ASCII, and bytes may become 0x….
  const sureStart = wanted.startsWith('0x') ? '' : (/^[^K;`\x80-\uffff]*/.exec(wanted) as RegExpExecArray)[0];
  const withOtherSpace = [...sureStart.matchAll(/ /g)].flatMap(({ index }) =>
    [...NO_BREAK_SPACES].map((space) => sureStart.slice(0, index) + space),
  );
  return [sureStart, ...withOtherSpace, ...SPACES].some((text) => {
    const start = Buffer.from(text);
    return least.subarray(0, start.length).compare(start) <= 0 && greatest.compare(start) >= 0;
  });
}

/** The rows that have "France" are read for "france", so that a warning can name it. */
const inUsualCases = (text: string): string[] => [
  ...new Set([text, text.toLowerCase(), text.toLowerCase().replace(/(?<!\S)\S/g, (first) => first.toUpperCase())]),
];

function mayHave({ type, lists }: ParquetLeaf, statistics: Statistics | undefined, wanted: string): boolean {
  // The older pair of bounds compares bytes and unsigned numbers wrongly.
  const { min_value: least, max_value: greatest } = statistics ?? {};
  if (lists.length > 0 || least === undefined || greatest === undefined) return true;
  if (type.kind === 'bytes' && least instanceof Uint8Array && greatest instanceof Uint8Array)
    return inUsualCases(wanted).some((text) => mayHaveText(Buffer.from(least), Buffer.from(greatest), text));
  if (type.kind === 'integer' || (type.kind === 'float' && type.width === 8)) {
    // Rounding keeps the order, so it can only keep a row group too many. A text that is no number is in no cell.
    const number = Number(wanted);
    return !Number.isNaN(number) && !(number < Number(least) || number > Number(greatest));
  }
  const areDates = [least, greatest].every((bound) => typeof bound === 'string' && /^\d{4}-\d\d-/.test(bound));
  const isOrdered = type.kind === 'boolean' || ((type.kind === 'date' || type.kind === 'timestamp') && areDates);
  return !isOrdered || (String(least) <= wanted && wanted <= String(greatest));
}

/** Says yes whenever it cannot tell. */
export function mayPass(leaf: ParquetLeaf, statistics: Statistics | undefined, asked: Condition): boolean {
  const { type, lists } = leaf;
  const condition = conditionOn(type, asked);
  if ('values' in condition)
    return condition.operator === '!=' || condition.values.flat().some((value) => mayHave(leaf, statistics, value));
  const isNumber = type.kind === 'integer' || (type.kind === 'float' && type.width === 8);
  const isOrdered = isPlainNumber(condition.bound) ? isNumber : type.kind === 'date' || type.kind === 'timestamp';
  const nearest = condition.operator.startsWith('<') ? statistics?.min_value : statistics?.max_value;
  if (!isOrdered || lists.length > 0 || nearest === undefined || Number.isNaN(nearest)) return true;
  return passes(String(nearest), condition) !== false;
}
