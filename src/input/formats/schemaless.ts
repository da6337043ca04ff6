// Converts a source that declares no columns. The first records suggest them, which is nearly always right and takes
// one pass. When later records prove the guess wrong, the source is converted again.
import { rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { CellPicker } from './cell-picker.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import { type Column, type Document, type Field, FieldSurvey, hasAll, ITEMS_COLUMN, planColumns } from './fields.js';
import { joinParts, type Part, type PartOptions, PartWriter } from './part-writer.js';

export const SAMPLED_RECORDS = 1000;

/** What the tasks of one pass are to do. */
export interface Pass extends PartOptions {
  columns: Column[];
  /** With it, the pass also reports the fields that it meets, and these among them however many there are. */
  survey: string[] | undefined;
}

export interface SurveyedPart extends Part {
  fields: Field[];
}

export interface SchemalessSource {
  name: string;
  /** Runs the pass on the first `SAMPLED_RECORDS` records. */
  sample(pass: Pass): Promise<SurveyedPart[]>;
  /** Runs the pass on all records. `fields` are those seen so far. */
  convert(pass: Pass, fields: Field[]): Promise<SurveyedPart[]>;
}

type AddDocument = (position: number, read: () => Document | undefined) => void;

/** A task's side of a pass: `feed` hands over each of its records. */
export async function writeDocuments(
  pass: Pass,
  placeOf: (position: number) => string,
  feed: (add: AddDocument) => void | Promise<void>,
): Promise<SurveyedPart> {
  const picker = new CellPicker(pass.columns);
  const survey = pass.survey && new FieldSurvey(pass.survey);
  const part = await new PartWriter(pass, placeOf).fill((writer) =>
    feed((position, read) =>
      writer.addRecord(position, () => {
        const document = read();
        if (document) survey?.add(document);
        return document && picker.cellsOf(document);
      }),
    ),
  );
  return { ...part, fields: survey?.fields ?? [] };
}

function discard(parts: Part[]): void {
  for (const { path } of parts) rmSync(path, { force: true });
}

export async function convertSchemaless(
  source: SchemalessSource,
  folder: string,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  const options = { folder, skipBadRows: request.skipBadRows };
  const wanted = request.columns ?? [];
  const sample = await source.sample({ ...options, columns: [], survey: wanted });
  discard(sample);
  let fields = sample.flatMap((part) => part.fields);
  let plan = planColumns(source.name, fields, request);

  const settled = request.columns !== undefined && hasAll(fields, wanted);
  let parts = await source.convert({ ...options, columns: plan.columns, survey: settled ? undefined : wanted }, fields);
  if (!settled) {
    const guess = plan;
    fields = parts.flatMap((part) => part.fields);
    plan = planColumns(source.name, fields, request);
    if (!isDeepStrictEqual(plan.columns, guess.columns)) {
      discard(parts);
      parts = await source.convert({ ...options, columns: plan.columns, survey: undefined }, fields);
    }
  }
  if (plan.columns.length === 0 && parts.every(({ rows }) => rows === 0)) {
    return { columns: [ITEMS_COLUMN], basketColumn: ITEMS_COLUMN, ...joinParts(parts) };
  }
  return { columns: plan.columns.map(({ name }) => name), basketColumn: plan.basketColumn, ...joinParts(parts) };
}
