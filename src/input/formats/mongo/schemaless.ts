// Stores a collection, which declares no columns. The first documents suggest them, which is nearly always right and
// takes one pass. When later documents prove the guess wrong, the collection is fetched again.

import { isDeepStrictEqual } from 'node:util';
import { currentTask, keepForTasks, storeOf, taskFolder } from '../../../engine/index.js';
import { sumOf } from '../../../model/arrays.js';
import { BadRows } from '../../bad-rows.js';
import type { Document } from '../../json-parser.js';
import { CellPicker } from '../cell-picker.js';
import type { ValueType } from '../columnar/value-types.js';
import {
  type ColumnRequest,
  columnsRead,
  type Field,
  FieldSurvey,
  hasAll,
  type PlannedColumn,
  planColumns,
} from '../fields.js';
import type { Description } from '../format.js';
import { describePacked, type PackedBlock, PackedWriter } from '../packed-files.js';
import { widerType } from './bson-types.js';

/** What the tasks of one pass are to do. */
export interface Pass {
  skipBadRows: boolean;
  columns: PlannedColumn[];
  /** The names of those that a condition is about. */
  compared: string[];
  /** With it, the pass also reports the fields that it meets, and these among them however many there are. */
  survey: string[] | undefined;
}

export interface SurveyedPart {
  blocks: PackedBlock[];
  skippedRows: number;
  fields: Field[];
  /** Of the values that it has met in the `compared` columns, by column. */
  types?: (ValueType | undefined)[];
}

export interface SchemalessSource {
  name: string;
  /** Runs the pass on the first `SAMPLED_RECORDS` documents. */
  sample(pass: Pass): Promise<SurveyedPart[]>;
  /** Runs the pass on all documents. `fields` are those seen so far. */
  fetch(pass: Pass, fields: Field[]): Promise<SurveyedPart[]>;
}

/** A task's side of a pass. `placeOf` is given the number of a document, from 1. */
export async function storeDocuments(
  pass: Pass,
  documents: AsyncIterable<Document>,
  placeOf: (number: number) => string,
): Promise<SurveyedPart & { read: number }> {
  const picker = new CellPicker(pass.columns);
  const survey = pass.survey && new FieldSurvey(pass.survey);
  const writer = new PackedWriter(taskFolder(), columnsRead(pass.columns));
  const badRows = new BadRows(pass.skipBadRows);
  let read = 0;
  for await (const document of documents) {
    read++;
    survey?.add(document);
    const cells = badRows.attempt(
      () => picker.cellsOf(document),
      () => placeOf(read),
    );
    if (cells) writer.add(cells);
  }
  currentTask().countInput(read, 0);
  return {
    blocks: await writer.finish(keepForTasks),
    skippedRows: badRows.skipped,
    fields: survey?.fields ?? [],
    read,
  };
}

function discard(parts: SurveyedPart[]): void {
  for (const { blocks } of parts) if (blocks.length > 0) storeOf(blocks[0].file.path).remove(blocks[0].file.path);
}

export async function storeSchemaless(source: SchemalessSource, request: ColumnRequest): Promise<Description> {
  const options = { skipBadRows: request.skipBadRows, compared: request.where.map(([name]) => name) };
  const wanted = request.columns ?? [];
  const sample = await source.sample({ ...options, columns: [], survey: wanted });
  discard(sample);
  let fields = sample.flatMap((part) => part.fields);
  let plan = planColumns(source.name, fields, request);

  const settled = request.columns !== undefined && hasAll(fields, wanted);
  let parts = await source.fetch({ ...options, columns: plan.columns, survey: settled ? undefined : wanted }, fields);
  if (!settled) {
    const guess = plan;
    fields = parts.flatMap((part) => part.fields);
    plan = planColumns(source.name, fields, request);
    if (!isDeepStrictEqual(plan.columns, guess.columns)) {
      discard(parts);
      parts = await source.fetch({ ...options, columns: plan.columns, survey: undefined }, fields);
    }
  }
  const types = plan.columns.map((_, column) => parts.map((part) => part.types?.[column]).reduce(widerType, undefined));
  return describePacked(
    { ...plan, types },
    parts.flatMap(({ blocks }) => blocks),
    sumOf(parts.map(({ skippedRows }) => skippedRows)),
  );
}
