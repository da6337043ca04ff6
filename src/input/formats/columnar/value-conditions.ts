// Conditions on a column that has a type. Its values have one text each, so what is asked is put in that text.

import { isPlainNumber, type Moment, parseMoment, parseTime, parseTruth, shortestDecimal } from '../../cell-values.js';
import type { Condition } from '../../conditions.js';
import { float32Text, timestampText } from '../scalar-text.js';
import type { ValueType } from './value-types.js';

function nearestHalfFloat(value: number): number {
  const step = 2 ** (Math.max(-14, Math.floor(Math.log2(Math.abs(value)))) - 10);
  return Math.round(value / step) * step;
}

/** That of the nearest float of this width. A whole number is not rounded, since it may be an id. */
function floatText(value: number, width = 8): string {
  if (width === 8 || Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  return width === 4 ? (float32Text(Math.fround(value)) as string) : String(nearestHalfFloat(value));
}

const ticksOf = ([seconds, fraction]: Moment): bigint =>
  BigInt(seconds) * 10n ** BigInt(fraction.length) + BigInt(fraction);

/** Nothing if the type has no such value, or no other text for it. */
function textAs(type: ValueType, text: string): string | undefined {
  switch (type.kind) {
    case 'boolean':
      return parseTruth(text)?.toString();
    case 'uuid':
      return text.toLowerCase();
    case 'date':
    case 'timestamp': {
      // A month is not its first moment.
      const moment = /^\d+-\d+$/.test(text) ? undefined : parseMoment(text);
      return moment && timestampText(ticksOf(moment), moment[1].length);
    }
    case 'float':
      if (isPlainNumber(text)) return floatText(Number(text), type.width);
      return /^[+-]?inf(inity)?$/i.test(text) ? `${text[0] === '-' ? '-' : ''}Infinity` : undefined;
    case 'integer': {
      const time = type.timeDigits !== undefined && parseTime(text);
      return shortestDecimal(time ? `${time[0]}.${time[1]}e${type.timeDigits}` : text);
    }
    case 'decimal':
      return shortestDecimal(text);
    default:
      return undefined;
  }
}

/** Without a type, the column is text. */
export function conditionOn(type: ValueType | undefined, condition: Condition): Condition {
  if (!type) return condition;
  if ('bound' in condition) {
    const isRounded = type.kind === 'float' && isPlainNumber(condition.bound) && (type.width ?? 8) < 8;
    const bound = isRounded ? floatText(Number(condition.bound), type.width) : condition.bound;
    return isPlainNumber(bound) ? { ...condition, bound } : condition;
  }
  const values = condition.values.map((texts) => [...texts, textAs(type, texts[0]) ?? texts[0]]);
  return { ...condition, values, isDecimal: type.kind === 'decimal' };
}
