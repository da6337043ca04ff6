// JSON Lines, cut at line breaks, and JSON documents, cut at the records that a first scan finds.
//
// JSON declares no columns. The first records suggest them, which is nearly always right and needs no pass of its own.
// A task that sees later records prove the guess wrong says so, and the file is then surveyed whole.

import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../../../model/errors.js';
import { Kernel } from '../../../wasm/kernel.js';
import { BadRecord, BadRows, orFault } from '../../bad-rows.js';
import { cached } from '../../cached.js';
import { JsonParser, type Value } from '../../json-parser.js';
import type { FileRange, InputFile } from '../../sources/files.js';
import { cutAtLine } from '../../sources/lines.js';
import { columnsInUse, NOTHING_TO_READ, type Table } from '../../table.js';
import { type ColumnRequest, type Field, hasAll, type PlannedColumn, planColumns, SAMPLED_RECORDS } from '../fields.js';
import type { Description, Format, Reader, Workspace } from '../format.js';
import { linesOf, textOf } from '../text-records.js';
import { type JsonDocument, JsonRecords, type JsonStorage } from './json-records.js';
import { JsonScanner } from './json-scanner.js';
import { assumedOf, doubtsAboutLists, formOf, type RecordHints } from './record-form.js';

export const NEW_FIELDS = 'NEW_FIELDS';

const MOST_CUTS = 4096;

export const JSON_FORMAT: Format<JsonStorage> = {
  load: async () => newReader,
  cutAt(range, position) {
    const { document } = range.table.storage;
    return document ? (document.cuts.find((cut) => cut >= position) ?? range.end) : cutAtLine(range, position);
  },
};

function newReader(workspace: Workspace): Reader<JsonStorage> {
  // The files of a folder are mostly alike, and what the kernel has learnt from one serves for the next.
  const byColumns = new Map<string, JsonRecords>();
  return function* (range) {
    const { columns, form, guess } = range.table.storage;
    const inUse = new Set(columnsInUse(range.table));
    const read = columns.map(
      (column, index): PlannedColumn => (inUse.has(index) ? column : { ...column, use: 'unused' }),
    );
    const key = JSON.stringify([read, form, guess?.basketColumn]);
    const records = cached(byColumns, key, () => new JsonRecords(workspace, read, form));
    yield* records.read(range);
    if (!guess) return;
    const plan = planColumns(range.file.name, [...guess.fields, ...records.survey.fields], guess.request);
    if (plan.basketColumn !== guess.basketColumn || !isDeepStrictEqual(plan.columns, columns))
      throw new UsageError(`${range.file.name} has fields that its first records lack.`, NEW_FIELDS);
  };
}

const MOST_FIRST_RECORDS = 30;
const MOST_FIRST_BYTES = 1 << 14;

/** The few from which the form is judged, less broken ones, and where the record after the first starts. */
function firstRecords(range: FileRange, document: JsonDocument | undefined): { values: Value[]; second: number } {
  const { file, start, end } = range;
  const values: Value[] = [];
  let second = end;
  if (start >= end) return { values, second };
  for (const record of document ? new JsonScanner(file, start, document.inArray, end).records() : linesOf(range)) {
    if (values.length > 0) second = Math.min(second, record.offset);
    if (values.length === MOST_FIRST_RECORDS || record.offset - start > MOST_FIRST_BYTES) break;
    const value = orFault(() => new JsonParser(textOf(record)).whole());
    // Whoever reads a broken one as a row reports it.
    if (!(value instanceof BadRecord)) values.push(value);
  }
  return { values, second };
}

/** The fields of the first `most` records. */
function survey(
  range: FileRange,
  stored: Pick<JsonStorage, 'document' | 'form'>,
  request: ColumnRequest,
  most: number,
): { fields: Field[]; records: number; bytes: number } {
  using kernel = Kernel.acquire();
  const workspace = { kernel, badRows: new BadRows(request.skipBadRows), isSample: true };
  const reader = new JsonRecords(workspace, [], stored.form, request.columns);
  const table: Table<JsonStorage> = { ...NOTHING_TO_READ, storage: { format: 'json', ...stored, columns: [] } };
  let [records, bytes] = [0, range.end - range.start];
  for (const batch of reader.read({ ...range, table })) {
    if (records >= most) {
      bytes = batch.positionOf(0) - range.start;
      break;
    }
    records += batch.rows;
  }
  return { fields: reader.survey.fields, records, bytes };
}

function describe(
  all: FileRange,
  document: JsonStorage['document'],
  request: ColumnRequest,
  hints?: RecordHints,
): Description<JsonStorage> {
  const { file, end } = all;
  const { values, second } = firstRecords(all, document);
  const form = formOf(values, request, hints);
  const start = form?.hasHeader ? second : all.start;
  const range = { file, start, end };
  const sample = survey(range, { document, form }, request, SAMPLED_RECORDS);
  let plan = planColumns(file.name, sample.fields, request);
  const required = (request.columns ?? request.where.map(([name]) => name)).filter(
    (name) => !request.optional.includes(name),
  );
  const hasNamed = hasAll(sample.fields, [...required, ...request.ignore]);
  const isSettled = request.columns !== undefined && hasNamed;
  const mayGuess = request.layout === 'open' && hasNamed && plan.basketColumn !== undefined && !request.surveysAll;
  const isUnsure = !isSettled && (file.isPartial || sample.bytes < end - start);
  if (isUnsure && !mayGuess) {
    if (file.isPartial) throw new UsageError(`${file.name} must be whole before its fields are known.`, NEW_FIELDS);
    plan = planColumns(file.name, survey(range, { document, form }, request, Number.POSITIVE_INFINITY).fields, request);
  }
  const guess = isUnsure && mayGuess ? { fields: sample.fields, request, basketColumn: plan.basketColumn } : undefined;
  return {
    ...plan,
    storage: { format: 'json', document, form, columns: plan.columns, guess },
    start,
    end,
    assumed: assumedOf(form),
    doubts: form ? [] : doubtsAboutLists(values, request),
    recordBytes: sample.bytes / Math.max(1, sample.records),
    isEmpty: sample.records === 0,
  };
}

export const describeJsonLines = (file: InputFile, request: ColumnRequest): Description =>
  describe({ file, start: 0, end: file.size }, undefined, request);

/** The records of a whole document, or of a `list` in one. */
export function describeRecords(
  file: InputFile,
  request: ColumnRequest,
  list: { offset: number; end: number } = { offset: 0, end: file.size },
  hints?: RecordHints,
): Description {
  const { offset, end } = list;
  const scanner = new JsonScanner(file, offset, false, end);
  const cuts: number[] = [];
  let first: number | undefined;
  for (const record of scanner.records()) {
    if (first !== undefined && record.offset >= (cuts.at(-1) ?? 0) + (cuts.length > 0 ? file.size / MOST_CUTS : 0))
      cuts.push(record.offset);
    first ??= record.offset;
  }
  const start = offset === 0 ? 0 : (first ?? end);
  return describe({ file, start, end }, { cuts, inArray: scanner.inArray, end }, request, hints);
}
