// ISO timestamps, of which a column may have a different one in every row. Each function takes the usual ones only, and
// leaves a batch with any other to `timestampText` or `parseMoment`. Years are counted from March here,
// which puts the leap day last, and 400 of them are an era.

import { Ints } from '../../common/memory.kernel';
import { Column } from './columns.kernel';

/** The room for the text of one, with nanoseconds. */
export const TIMESTAMP_BYTES = 29;

const ZERO = 0x30;
const DASH = 0x2d;
const COLON = 0x3a;
const POINT = 0x2e;
const PLUS = 0x2b;
const SPACE = 0x20;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;
const DAY_SECONDS = 86400;
const ERA_DAYS = 146097;
const DAYS_BEFORE_1970 = 719468;
const TICKS: i64 = 1000000000000000000;

function daysBeforeYear(yearOfEra: i32): i32 {
  return 365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100;
}

function daysBeforeMonth(monthFromMarch: i32): i32 {
  return (153 * monthFromMarch + 2) / 5;
}

/** Since 1970. The month may be 13. */
function daysOf(year: i32, month: i32, day: i32): i32 {
  const own = year - i32(month <= 2);
  const ofEra = daysBeforeYear(own % 400) + daysBeforeMonth(month > 2 ? month - 3 : month + 9) + day - 1;
  return (own / 400) * ERA_DAYS + ofEra - DAYS_BEFORE_1970;
}

function writePair(to: usize, number: i32): void {
  store<u16>(to, (ZERO + number / 10) | ((ZERO + (number % 10)) << 8));
}

function writeDate(days: i32, to: usize): void {
  const ofEra = (days + DAYS_BEFORE_1970) % ERA_DAYS;
  const yearOfEra = (ofEra - ofEra / 1460 + ofEra / 36524 - ofEra / 146096) / 365;
  const ofYear = ofEra - daysBeforeYear(yearOfEra);
  const fromMarch = (5 * ofYear + 2) / 153;
  const year = yearOfEra + 400 * ((days + DAYS_BEFORE_1970) / ERA_DAYS) + i32(fromMarch >= 10);
  writePair(to, year / 100);
  writePair(to + 2, year % 100);
  writePair(to + 5, fromMarch < 10 ? fromMarch + 3 : fromMarch - 9);
  writePair(to + 8, ofYear - daysBeforeMonth(fromMarch) + 1);
  store<u8>(to + 4, DASH);
  store<u8>(to + 7, DASH);
}

/** Returns the end of its text. */
function writeTime(seconds: i32, fraction: i32, digits: i32, to: usize): usize {
  store<u8>(to, LETTER_T);
  writePair(to + 1, seconds / 3600);
  store<u8>(to + 3, COLON);
  writePair(to + 4, (seconds / 60) % 60);
  store<u8>(to + 6, COLON);
  writePair(to + 7, seconds % 60);
  if (fraction === 0) return to + 9;
  store<u8>(to + 9, POINT);
  let end = to + 10 + digits;
  for (let at = end - 1, rest = fraction; at >= to + 10; at--, rest /= 10) store<u8>(at, ZERO + (rest % 10));
  while (load<u8>(end - 1) === ZERO) end--;
  return end;
}

/** For counts of 10^-`digits` seconds from 1970 to the year 9999. Returns whether all were such. */
export function writeTimestamps(values: usize, digits: i32, count: i32, spans: Ints, text: usize): bool {
  let perSecond: i64 = 1;
  for (let digit = 0; digit < digits; digit++) perSecond *= 10;
  const last = i64(daysOf(10000, 1, 1)) * DAY_SECONDS;
  let end = text;
  for (let i = 0; i < count; i++) {
    const ticks = load<i64>(values + 8 * usize(i));
    const seconds = ticks / perSecond;
    if (ticks < 0 || seconds >= last) return false;
    const fraction = i32(ticks - seconds * perSecond);
    const ofDay = i32(seconds % DAY_SECONDS);
    spans[2 * i] = i32(end);
    writeDate(i32(seconds / DAY_SECONDS), end);
    end = ofDay === 0 && fraction === 0 ? end + 10 : writeTime(ofDay, fraction, digits, end + 10);
    spans[2 * i + 1] = i32(end);
  }
  return true;
}

/** Two digits, or a number above all such. */
function pairAt(at: usize): i32 {
  const tens = u32(load<u8>(at)) - ZERO;
  const ones = u32(load<u8>(at, 1)) - ZERO;
  return max(tens, ones) < 10 ? 10 * tens + ones : 10000;
}

/** Adds the time of day and any zone to a time of two 64-bit parts. Returns whether the text was nothing else. */
function readTime(start: usize, end: usize, time: usize): bool {
  const hour = pairAt(start + 1);
  const minute = pairAt(start + 4);
  const second = pairAt(start + 7);
  const hasMarks = load<u8>(start + 3) === COLON && load<u8>(start + 6) === COLON;
  if (end < start + 9 || !hasMarks || hour > 23 || max(minute, second) > 59) return false;
  if (load<u8>(start) !== LETTER_T && load<u8>(start) !== SPACE) return false;
  let at = start + 9;
  if (at < end && load<u8>(at) === POINT) {
    for (let unit = TICKS / 10; ++at < end && u32(load<u8>(at)) - ZERO < 10; unit /= 10)
      store<i64>(time + 8, load<i64>(time + 8) + unit * (load<u8>(at) - ZERO));
    if (at === start + 10) return false;
  }
  let zone = 0;
  if (end === at + 6 && (load<u8>(at) === PLUS || load<u8>(at) === DASH) && load<u8>(at + 3) === COLON) {
    if (max(pairAt(at + 1), pairAt(at + 4)) > 99) return false;
    zone = (load<u8>(at) === PLUS ? 1 : -1) * (60 * pairAt(at + 1) + pairAt(at + 4));
  } else if (end !== at + usize(at < end && load<u8>(at) === LETTER_Z)) return false;
  store<i64>(time, load<i64>(time) + 60 * (60 * hour + minute - zone) + second);
  return true;
}

/** Writes each row's seconds since 1970 and their fraction, as events.kernel.ts takes a time. Returns whether all were read. */
export function readTimestamps(column: Column, rows: Ints, count: i32, times: usize): bool {
  for (let i = 0; i < count; i++) {
    const value = column.firstValue(rows[i]);
    if (value === column.firstValue(rows[i] + 1)) return false;
    const start = usize(column.spanOf(value)[0]);
    const end = usize(column.spanOf(value)[1]);
    if (end < start + 10 || load<u8>(start + 4) !== DASH || load<u8>(start + 7) !== DASH) return false;
    const year = 100 * pairAt(start) + pairAt(start + 2);
    const month = pairAt(start + 5);
    const day = pairAt(start + 8);
    if (year < 1000 || year > 9999 || month < 1 || month > 12 || day < 1) return false;
    const days = daysOf(year, month, day);
    if (day > 28 && days >= daysOf(year, month + 1, 1)) return false;
    v128.store(times + 16 * rows[i], i64x2(i64(days) * DAY_SECONDS, 0));
    if (end > start + 10 && !readTime(start + 10, end, times + 16 * rows[i])) return false;
  }
  return true;
}
