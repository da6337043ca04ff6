// Turns a column's values into the numbers of cleaned items. A value is cleaned once, however often it comes.

import { BACKSLASH, copyLowercase, OPEN_LIST, skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { IntList, newIntList, newPool, Pool } from '../../common/growable.kernel';
import { isAscii, WORD_BYTES } from '../../common/hash.kernel';
import { codeIrregular, rejectRow } from '../../common/host.kernel';
import { Ints, newStruct } from '../../common/memory.kernel';
import { cutTokens, HASHTAGS, isIrregular, MAX_ITEM_BYTES, Token, WHOLE, WORDS } from '../text/tokens.kernel';
import {
  ByteTable,
  EMPTY,
  emptyTable,
  fillSlot,
  findSlot,
  findWord,
  newByteTable,
  numberOf,
} from './byte-table.kernel';
import { Column, countFrom, isNullMark } from './columns.kernel';

/**
 * What a value gives is remembered as a meaning. From 0 up, that is the number of its one item. Below `UNKNOWN` it
 * leads to a place in `meanings`, which has the number of its items and then the items, or a negated fault.
 */
const UNKNOWN = -1;

@unmanaged
export class Coder {
  /** How a value that is no element of a list is cut. */
  cut: i32;
  separator: i32;
  lowercase: bool;
  /** Whether a value that is not cut may still be a JSON list. */
  readsLists: bool;

  items: ByteTable;
  meanings: IntList;
  /** The meanings of the items that the host had to clean, and of the entries of the column's dictionary. */
  bySpelling: ByteTable;
  byCode: IntList;

  // The output: the items of each row.
  offsets: IntList;
  ids: IntList;

  tokens: Pool;
  lowered: Pool;
}

export function newCoder(separator: i32, lowercase: bool, offsets: IntList, ids: IntList): Coder {
  const coder = newStruct<Coder>();
  coder.separator = separator;
  coder.lowercase = lowercase;
  coder.items = newByteTable();
  coder.meanings = newIntList();
  coder.bySpelling = newByteTable();
  coder.byCode = newIntList();
  coder.offsets = offsets;
  coder.ids = ids;
  coder.tokens = newPool();
  coder.lowered = newPool();
  return coder;
}

export function codedItems(coder: Coder): ByteTable {
  return coder.items;
}

export function coderBytes(coder: Coder): f64 {
  const members = coder.items.members.length + coder.bySpelling.members.length;
  return 48 * f64(members) + 4 * f64(coder.meanings.length) + f64(coder.items.textBytes + coder.bySpelling.textBytes);
}

export function emptyCoder(coder: Coder): void {
  emptyTable(coder.items);
  emptyTable(coder.bySpelling);
  coder.meanings.length = 0;
}

/** For a column whose codes stand for other values than the last one's did. */
export function startCodes(coder: Coder, dictionarySize: i32): void {
  coder.byCode.length = 0;
  coder.byCode.extendTo(dictionarySize, 0xff);
}

export function addCoded(coder: Coder, id: i32): void {
  coder.ids.push(id);
}

/** The meaning of a value that gave the output from `first` on, or this fault. */
function remember(coder: Coder, first: i32, fault: i32): i32 {
  const count = coder.ids.length - first;
  if (fault === 0 && count === 1) return coder.ids.ints[first];
  const place = coder.meanings.length;
  coder.meanings.push(fault === 0 ? count : -fault);
  for (let i = 0; i < count; i++) coder.meanings.push(coder.ids.ints[first + i]);
  return UNKNOWN - 1 - place;
}

// From here on, each function adds items to the output, and returns a fault as the host numbered it, or 0.

function addMeaning(coder: Coder, meaning: i32): i32 {
  if (meaning >= 0) {
    coder.ids.push(meaning);
    return 0;
  }
  const listed = coder.meanings.ints.from(UNKNOWN - 1 - meaning);
  for (let i = 1; i <= listed[0]; i++) coder.ids.push(listed[i]);
  return max(0, -listed[0]);
}

function addIrregular(coder: Coder, start: usize, length: i32): i32 {
  const slot = findSlot(coder.bySpelling, start, length);
  if (slot.length !== EMPTY) return addMeaning(coder, slot.value);
  const first = coder.ids.length;
  const fault = codeIrregular(start, start + length, false);
  fillSlot(coder.bySpelling, slot, start, length, remember(coder, first, fault));
  return fault;
}

function addUncleaned(coder: Coder, from: usize, to: usize): i32 {
  const size = i32(to - from);
  if (size > MAX_ITEM_BYTES || !isAscii(from, size)) return addIrregular(coder, from, size);
  let start = skipSpaces(from, to);
  const length = i32(skipSpacesBack(start, to) - start);
  if (length === 0) return 0;
  if (coder.lowercase) {
    coder.lowered.empty();
    const copy = coder.lowered.take(length);
    copyLowercase(copy, start, length);
    start = copy;
  }
  addCoded(coder, numberOf(coder.items, start, length));
  return 0;
}

export function addWhole(coder: Coder, start: usize, end: usize): i32 {
  // Most values are an item that is known, and so clean, already.
  const slot = findSlot(coder.items, start, i32(end - start));
  if (slot.length === EMPTY) return addUncleaned(coder, start, end);
  coder.ids.push(slot.value);
  return 0;
}

function addCut(coder: Coder, start: usize, end: usize): i32 {
  coder.tokens.empty();
  const first = changetype<Token>(coder.tokens.take((i32(end - start) / 2 + 1) * i32(offsetof<Token>())));
  const last = cutTokens(first, start, end, coder.cut, coder.separator);
  let fault = 0;
  for (let token = first; token !== last && fault === 0; token = token.next)
    fault = addWhole(coder, token.start, token.start + token.length);
  return fault;
}

function addCell(coder: Coder, start: usize, end: usize): i32 {
  if (isNullMark(start, end)) return 0;
  const mayBeList = coder.cut !== WHOLE || coder.readsLists;
  if (mayBeList && isIrregular(coder.cut, start, end)) return codeIrregular(start, end, true);
  return coder.cut === WHOLE ? addWhole(coder, start, end) : addCut(coder, start, end);
}

function addValue(coder: Coder, span: Ints, isElement: bool): i32 {
  if (!isElement) return addCell(coder, span[0], span[1]);
  return coder.cut === WORDS || coder.cut === HASHTAGS
    ? addCut(coder, span[0], span[1])
    : addWhole(coder, span[0], span[1]);
}

function addCode(coder: Coder, column: Column, code: i32, isElement: bool): i32 {
  const meaning = coder.byCode.ints[code];
  if (meaning !== UNKNOWN) return addMeaning(coder, meaning);
  const first = coder.ids.length;
  const fault = addValue(coder, column.spans.from(2 * code), isElement);
  coder.byCode.ints[code] = remember(coder, first, fault);
  return fault;
}

function addRow(coder: Coder, column: Column, first: i32, end: i32, isList: bool): i32 {
  let fault = 0;
  for (let value = first; value < end && fault === 0; value++) {
    if (column.hasCodes) fault = addCode(coder, column, column.codes[value], isList);
    else fault = addValue(coder, column.spans.from(2 * value), isList);
  }
  return fault;
}

function knownText(coder: Coder, span: Ints): i32 {
  const first = i32(load<u8>(span[0]));
  if (first === OPEN_LIST || first === BACKSLASH) return UNKNOWN;
  const length = span[1] - span[0];
  const slot = length > WORD_BYTES ? findSlot(coder.items, span[0], length) : findWord(coder.items, span[0], length);
  return slot.length === EMPTY ? UNKNOWN : slot.value;
}

/** The item that a value is known to be, and to be all of, or a negative number. */
function knownItem(coder: Coder, column: Column, value: i32, isWhole: bool): i32 {
  if (column.hasCodes) return coder.byCode.ints[column.codes[value]];
  return isWhole ? knownText(coder, column.spans.from(2 * value)) : UNKNOWN;
}

/** Finds the entries of a new dictionary that are known items, which is faster than each when its first row comes. */
export function learnCodes(coder: Coder, spans: Ints): void {
  const byCode = coder.byCode.ints;
  for (let code = 0; code < coder.byCode.length; code++) byCode[code] = knownText(coder, spans.from(2 * code));
}

/** Writes the item of each row for as long as it is known, for a column with a value a row. Returns how many it wrote. */
function codeKnown(coder: Coder, column: Column, rows: Ints, count: i32, ids: Ints): i32 {
  let i = 0;
  if (column.hasCodes) {
    const codes = column.codes;
    const byCode = coder.byCode.ints;
    for (; i < count && byCode[codes[rows[i]]] >= 0; i++) ids[i] = byCode[codes[rows[i]]];
  } else if (coder.cut === WHOLE) {
    for (; i < count; i++) {
      const id = knownText(coder, column.spans.from(2 * rows[i]));
      if (id < 0) break;
      ids[i] = id;
    }
  }
  return i;
}

/** Starts the output afresh with the items of these rows. A row with a fault leaves `rows`. Returns how many stay. */
export function codeRows(coder: Coder, column: Column, rows: Ints, count: i32, cut: i32, readsLists: bool): i32 {
  coder.cut = cut;
  coder.readsLists = readsLists;
  coder.ids.length = coder.offsets.length = 0;
  coder.offsets.makeRoom(count + 1);
  const offsets = coder.offsets.ints;
  offsets[0] = 0;
  const mostValues = column.firstValue(count === 0 ? 0 : rows[count - 1] + 1) - column.firstValue(0);
  const cutsElements = cut === WORDS || cut === HASHTAGS;
  const ids = coder.ids;
  ids.makeRoom(mostValues);
  let kept = 0;
  let length = 0;
  const hasScalars = column.isDense && column.lists === 0;
  for (let i = 0; i < count; i++) {
    if (hasScalars && kept === i) {
      const known = codeKnown(coder, column, rows.from(i), count - i, ids.ints.from(length));
      countFrom(length + 1, offsets.from(kept + 1), known);
      length += known;
      kept = i += known;
      if (i === count) break;
    }
    const row = rows[i];
    const isList = column.isList(row);
    const end = column.firstValue(row + 1);
    let value = column.firstValue(row);
    // Nearly every value is one item that is known.
    for (; value < end; value++) {
      const id = knownItem(coder, column, value, isList ? !cutsElements : cut === WHOLE);
      if (id < 0) break;
      ids.ints[length++] = id;
    }
    if (value < end) {
      ids.length = length;
      const fault = addRow(coder, column, value, end, isList);
      ids.makeRoom(mostValues);
      length = fault === 0 ? ids.length : offsets[kept];
      if (fault !== 0) {
        rejectRow(row, fault);
        continue;
      }
    }
    rows[kept++] = row;
    offsets[kept] = length;
  }
  return kept;
}
