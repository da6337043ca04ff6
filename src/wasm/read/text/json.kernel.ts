// Reads JSON records into columns.
//
// It takes only a record that is like those which the host has shown it: sound, with known fields that hold known kinds
// of value. It stops at any other. So the host alone matches names, learns the fields and words the errors.

import { OPEN_LIST } from '../../common/bytes.kernel';
import { IntList, newIntList, newPool, Pool } from '../../common/growable.kernel';
import { Ints, newInts, newStruct, reserve } from '../../common/memory.kernel';
import { ByteTable, EMPTY, fillSlot, findSlot, newByteTable } from '../columns/byte-table.kernel';
import { QUOTE, readString, skipMissing, skipNumber, skipTruth } from './json-values.kernel';

// Kinds of value, as bits. Inside a list they are shifted by `IN_LIST`.
export const JSON_SCALAR = 1;
export const JSON_LIST = 2;
export const JSON_OBJECT = 4;
export const IN_LIST = 3;

export const MAX_JSON_DEPTH = 100;
const MOST_ROWS = 1 << 14;

const COMMA = 0x2c;
const COLON = 0x3a;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

@unmanaged
class JsonColumn {
  spans: IntList;
  offsets: Ints;
  lists: usize;
  /** The field that has filled it in this record, or 0. */
  filledBy: usize;
}

@unmanaged
class Field {
  /** The kinds that it is known to hold. */
  kinds: i32;
  /** The column that it fills, or 0. */
  column: usize;
  /** The last object that had it, so that a repeated key shows. */
  lastObject: i32;
  /** The fields of the objects that it holds, by key. 0 until it is known to hold any. */
  members: ByteTable;
}

@unmanaged
class JsonReader {
  fieldCount: i32;
  root: Field;
  /** The field that a record which is a list counts as. */
  listField: Field;
  columns: IntList;
  objects: i32;
  /** Whether a record may have line breaks in it. */
  isMultiline: bool;

  rows: i32;
  starts: Ints;
  unescaped: Pool;
  /** Takes the span of a key, or of a string that is not wanted. */
  spare: Ints;
}

export function newJsonReader(): JsonReader {
  const reader = newStruct<JsonReader>();
  reader.root = newStruct<Field>();
  allowKinds(reader.root, JSON_OBJECT);
  reader.listField = newStruct<Field>();
  reader.columns = newIntList();
  reader.starts = changetype<Ints>(reserve(4 * MOST_ROWS));
  reader.unescaped = newPool();
  reader.spare = newInts(2);
  return reader;
}

export function addJsonColumn(reader: JsonReader): JsonColumn {
  const column = newStruct<JsonColumn>();
  column.spans = newIntList();
  column.offsets = changetype<Ints>(reserve(4 * (MOST_ROWS + 1)));
  column.offsets[0] = 0;
  column.lists = reserve(MOST_ROWS + 1);
  reader.columns.push(changetype<i32>(column));
  return column;
}

/** Makes a key known under a field that holds objects, or with a `parent` of 0 in a record. Returns its field. */
export function defineField(reader: JsonReader, parent: usize, key: usize, length: i32, column: usize): Field {
  const members = (parent === 0 ? reader.root : changetype<Field>(parent)).members;
  const slot = findSlot(members, key, length);
  if (slot.length !== EMPTY) return changetype<Field>(slot.value);
  const field = newStruct<Field>();
  field.column = column;
  reader.fieldCount++;
  fillSlot(members, slot, key, length, changetype<i32>(field));
  return field;
}

export function allowKinds(field: Field, kinds: i32): void {
  field.kinds |= kinds;
  const holdsObjects = (kinds & (JSON_OBJECT | (JSON_OBJECT << IN_LIST))) !== 0;
  if (holdsObjects && changetype<usize>(field.members) === 0) field.members = newByteTable();
}

export function setListField(reader: JsonReader, field: Field): void {
  reader.listField = field;
}

export function jsonFieldCount(reader: JsonReader): i32 {
  return reader.fieldCount;
}

function isBreak(byte: i32): bool {
  return byte === 0x0a || byte === 0x0d;
}

function skipBlanks(reader: JsonReader, start: usize): usize {
  let at = start;
  for (let byte = i32(load<u8>(at)); byte <= 0x20; byte = load<u8>(++at))
    if (byte !== 0x20 && byte !== 0x09 && !(reader.isMultiline && isBreak(byte))) break;
  return at;
}

// From here on, each function returns the address after what it has read, or 0 to leave the record to the host.

function readScalar(reader: JsonReader, at: usize, field: Field, inList: bool): usize {
  const first = i32(load<u8>(at));
  if (first === 0x6e || first === 0x4e) return skipMissing(at);
  if ((field.kinds & (inList ? JSON_SCALAR << IN_LIST : JSON_SCALAR)) === 0) return 0;
  let span = reader.spare;
  if (field.column !== 0) {
    const column = changetype<JsonColumn>(field.column);
    column.spans.makeRoom(2);
    span = column.spans.ints.from(column.spans.length);
    column.spans.length += 2;
    store<u8>(column.lists + reader.rows, inList);
  }
  if (first === QUOTE) return readString(at, span, reader.unescaped);
  const end = first > 0x39 ? skipTruth(at) : skipNumber(at);
  span[0] = i32(at);
  span[1] = i32(end);
  return end;
}

function readList(reader: JsonReader, open: usize, field: Field, depth: i32): usize {
  if (field.column !== 0) store<u8>(changetype<JsonColumn>(field.column).lists + reader.rows, 1);
  let at = skipBlanks(reader, open + 1);
  if (load<u8>(at) === CLOSE_LIST) return at + 1;
  while (true) {
    const first = i32(load<u8>(at));
    if (first !== OPEN_LIST && first !== OPEN_OBJECT) at = readScalar(reader, at, field, true);
    else at = field.column === 0 ? readNested(reader, at, field, true, depth) : 0;
    if (at === 0) return 0;
    at = skipBlanks(reader, at);
    if (load<u8>(at) !== COMMA) break;
    at = skipBlanks(reader, at + 1);
  }
  return load<u8>(at) === CLOSE_LIST ? at + 1 : 0;
}

/** Whether the field may fill its column. Only one field may, and more than once only from the objects of a list. */
function claimsColumn(field: Field, inList: bool): bool {
  if (field.column === 0) return true;
  const column = changetype<JsonColumn>(field.column);
  const isFree = column.filledBy === 0 || (inList && column.filledBy === changetype<usize>(field));
  column.filledBy = changetype<usize>(field);
  return isFree;
}

function readObject(reader: JsonReader, open: usize, parent: Field, inList: bool, depth: i32): usize {
  const object = ++reader.objects;
  const key = reader.spare;
  let at = skipBlanks(reader, open + 1);
  if (load<u8>(at) === CLOSE_OBJECT) return at + 1;
  while (true) {
    at = load<u8>(at) === QUOTE ? readString(at, key, reader.unescaped) : 0;
    if (at === 0) return 0;
    const slot = findSlot(parent.members, key[0], key[1] - key[0]);
    if (slot.length === EMPTY) return 0;
    const field = changetype<Field>(slot.value);
    at = skipBlanks(reader, at);
    if (field.lastObject === object || load<u8>(at) !== COLON || !claimsColumn(field, inList)) return 0;
    field.lastObject = object;

    at = skipBlanks(reader, at + 1);
    const first = i32(load<u8>(at));
    const isNested = first === OPEN_LIST || first === OPEN_OBJECT;
    at = isNested ? readNested(reader, at, field, inList, depth) : readScalar(reader, at, field, inList);
    if (at === 0) return 0;
    at = skipBlanks(reader, at);
    if (load<u8>(at) !== COMMA) break;
    at = skipBlanks(reader, at + 1);
  }
  return load<u8>(at) === CLOSE_OBJECT ? at + 1 : 0;
}

function readNested(reader: JsonReader, open: usize, field: Field, inList: bool, depth: i32): usize {
  const kind = load<u8>(open) === OPEN_LIST ? JSON_LIST : JSON_OBJECT;
  if (depth >= MAX_JSON_DEPTH || (field.kinds & (inList ? kind << IN_LIST : kind)) === 0) return 0;
  if (kind === JSON_LIST) return readList(reader, open, field, depth + 1);
  return field.column === 0 ? readObject(reader, open, field, inList, depth + 1) : 0;
}

/** A record is followed by a line break, or if it may have them inside by the byte 0. */
function readRecord(reader: JsonReader, start: usize): usize {
  const columns = reader.columns;
  const row = reader.rows;
  for (let i = 0; i < columns.length; i++) {
    const column = changetype<JsonColumn>(columns.ints[i]);
    column.spans.length = 2 * column.offsets[row];
    column.filledBy = 0;
    store<u8>(column.lists + row, 0);
  }
  let at = skipBlanks(reader, start);
  if (load<u8>(at) === OPEN_OBJECT) at = readObject(reader, at, reader.root, false, 1);
  else at = load<u8>(at) === OPEN_LIST ? readNested(reader, at, reader.listField, false, 0) : 0;
  if (at === 0) return 0;
  at = skipBlanks(reader, at);
  if (reader.isMultiline ? load<u8>(at) !== 0 : !isBreak(load<u8>(at))) return 0;

  for (let i = 0; i < columns.length; i++) {
    const column = changetype<JsonColumn>(columns.ints[i]);
    column.offsets[row + 1] = column.spans.length >> 1;
  }
  reader.starts[reader.rows++] = i32(start);
  return at;
}

/** Starts the columns afresh, and reads records into them. Returns the address of the first that it did not take. */
export function readJsonRecords(reader: JsonReader, start: usize, end: usize, isMultiline: bool): usize {
  reader.isMultiline = isMultiline;
  reader.rows = 0;
  reader.unescaped.empty();
  let at = start;
  while (at < end && reader.rows < MOST_ROWS) {
    const recordEnd = !isMultiline && isBreak(load<u8>(at)) ? at : readRecord(reader, at);
    if (recordEnd === 0) break;
    at = recordEnd + 1;
  }
  return at;
}

export function jsonRows(reader: JsonReader): i32 {
  return reader.rows;
}

export function jsonRowStart(reader: JsonReader, row: i32): i32 {
  return reader.starts[row];
}

export function jsonSpans(column: JsonColumn): Ints {
  return column.spans.ints;
}

export function jsonOffsets(column: JsonColumn): Ints {
  return column.offsets;
}

export function jsonLists(column: JsonColumn): usize {
  return column.lists;
}
