// Reads lines of rules in JSON that are written as basketmill writes them. Any other line is left to the host.

import { BACKSLASH, OPEN_LIST, SPACE, skipSpaces } from '../common/bytes.kernel';
import { IntList } from '../common/growable.kernel';
import { copyVectors, Ints, newStruct, zeroInts } from '../common/memory.kernel';
import { ByteTable, EMPTY, findSlot, numberOf } from '../read/columns/byte-table.kernel';
import { QUOTE } from '../read/text/quotes.kernel';

const COMMA = 0x2c;
const MINUS = 0x2d;
const COLON = 0x3a;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
/** The bytes `null` and `1e999`, which is how JSON can say Infinity. */
const NULL: u32 = 0x6c6c756e;
const INFINITE: u64 = 0x3939396531;

/** The fields with a lower number are the antecedent and the consequent. */
export const FIRST_NUMBER_FIELD = 2;

@unmanaged
class RuleReader {
  /** Numbers the names of the fields. The next four have a bit for each. */
  fields: ByteTable;
  required: i32;
  wanted: i32;
  mayBeInfinite: i32;
  seen: i32;
  /** The start and the end of each field's value in this line. */
  values: Ints;
  /** Numbers the items as they are written, with their quotes. */
  items: ByteTable;
  /** For each of the two sides: where its rows end, and their items. */
  lists: Ints;
}

export function newRuleReader(
  fields: ByteTable,
  required: i32,
  wanted: i32,
  mayBeInfinite: i32,
  items: ByteTable,
  lists: Ints,
): RuleReader {
  const reader = newStruct<RuleReader>();
  reader.fields = fields;
  reader.required = required;
  reader.wanted = wanted;
  reader.mayBeInfinite = mayBeInfinite;
  reader.values = zeroInts(64);
  reader.items = items;
  reader.lists = lists;
  return reader;
}

// Each function that reads gives the address after what it has read, or 0. A control character ends the text.

function readString(start: usize): usize {
  if (load<u8>(start) !== QUOTE) return 0;
  for (let at = start + 1; i32(load<u8>(at)) >= SPACE; at++) {
    if (load<u8>(at) === QUOTE) return at + 1;
    if (load<u8>(at) === BACKSLASH && i32(load<u8>(at + 1)) >= SPACE) at++;
  }
  return 0;
}

function readSide(reader: RuleReader, side: i32, start: usize): usize {
  if (load<u8>(start) !== OPEN_LIST || reader.seen & (1 << side)) return 0;
  const ends = changetype<IntList>(reader.lists[2 * side]);
  const items = changetype<IntList>(reader.lists[2 * side + 1]);
  let at = start;
  do {
    const end = readString(at + 1);
    if (end === 0) return 0;
    items.push(numberOf(reader.items, at + 1, i32(end - at - 1)));
    at = end;
  } while (load<u8>(at) === COMMA);
  ends.push(items.length);
  return load<u8>(at) === CLOSE_LIST ? at + 1 : 0;
}

/** Up to the first byte that no number, `null` or `true` has. */
function readScalar(start: usize): usize {
  let at = start;
  for (let byte = i32(load<u8>(at)); byte > QUOTE && byte !== COMMA && (byte | 0x20) < OPEN_OBJECT; )
    byte = load<u8>(++at);
  return at > start ? at : 0;
}

function readNumber(reader: RuleReader, field: i32, start: usize): usize {
  const end = readScalar(start);
  const isNull = end === start + 4 && load<u32>(start) === NULL;
  const first = i32(load<u8>(start));
  if (isNull ? !(reader.mayBeInfinite & (1 << field)) : first !== MINUS && u32(first - 0x30) > 9) return 0;
  reader.values[2 * field] = i32(start);
  reader.values[2 * field + 1] = i32(end);
  return end;
}

function readField(reader: RuleReader, start: usize): usize {
  const colon = readString(start);
  if (colon === 0 || load<u8>(colon) !== COLON) return 0;
  const slot = findSlot(reader.fields, start + 1, i32(colon - start - 2));
  if (slot.length === EMPTY) return readScalar(colon + 1);
  const field = slot.value;
  const end = field < FIRST_NUMBER_FIELD ? readSide(reader, field, colon + 1) : readNumber(reader, field, colon + 1);
  reader.seen |= 1 << field;
  return end;
}

function readRule(reader: RuleReader, start: usize): usize {
  if (load<u8>(start) !== OPEN_OBJECT) return 0;
  reader.seen = 0;
  let at = start;
  do at = readField(reader, at + 1);
  while (at !== 0 && load<u8>(at) === COMMA);
  const isWhole = at !== 0 && load<u8>(at) === CLOSE_OBJECT && (reader.seen & reader.required) === reader.required;
  return isWhole ? at + 1 : 0;
}

/** Each with a comma before it. One that the rule lacks is `null`. */
function copyWanted(reader: RuleReader, start: usize): usize {
  let to = start;
  for (let rest = reader.wanted; rest !== 0; rest &= rest - 1) {
    const value = reader.values.from(2 * ctz(rest));
    store<u8>(to++, COMMA);
    if (!(reader.seen & rest & -rest)) {
      store<u32>(to, NULL);
      to += 4;
    } else if (load<u32>(value[0]) === NULL) {
      store<u64>(to, INFINITE);
      to += 5;
    } else {
      copyVectors(to, value[0], value[1] - value[0]);
      to += value[1] - value[0];
    }
  }
  return to;
}

/** Copies the wanted numbers as text, which takes less room than the lines. Returns its end, or 0 at an unusual line. */
export function readRuleLines(reader: RuleReader, text: usize, end: usize, numbers: usize): usize {
  store<u8>(end, 0);
  let to = numbers;
  for (let at = skipSpaces(text, end); at < end; at = skipSpaces(at, end)) {
    at = readRule(reader, at);
    if (at === 0 || i32(load<u8>(at)) >= SPACE) return 0;
    to = copyWanted(reader, to);
  }
  return to;
}
