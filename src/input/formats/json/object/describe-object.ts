// A JSON document. One that is a single object is read as the table that it is or holds.

import { BadRecord, BadRows } from '../../../bad-rows.js';
import type { Document } from '../../../json-parser.js';
import type { InputFile } from '../../../sources/files.js';
import { placeInText } from '../../../sources/lines.js';
import { type ColumnRequest, foldCase, SAMPLED_RECORDS } from '../../fields.js';
import type { Description } from '../../format.js';
import { type Pass, type SurveyedPart, storeDocuments, storeSchemaless } from '../../mongo/schemaless.js';
import { describeRecords } from '../json.js';
import { assumedOf, formOfRecords, isNumbering, namesIn, shapeRecord } from '../record-form.js';
import { chooseTable } from './choose-table.js';
import { firstRows, isKeyColumn, type JsonTable, KEY_COLUMNS, withKey, withoutPath } from './json-table.js';
import { Outline } from './outline.js';

/**
 * The keys must not become items. They are a column if a flag names them. Those that say more than a row's number are
 * also one beside named columns, in records, and where they repeat, so that the hint at --basket can name them.
 */
function keyColumnFor(request: ColumnRequest, keys: string[]): string | undefined {
  const { layout, columns, ignore } = request;
  const groupRows = layout === 'open' && ignore.length === 0 && new Set(keys).size < keys.length;
  const isOffered = (columns || layout === 'record' || groupRows) && !isNumbering(keys);
  return namesIn(request).find(isKeyColumn) ?? (isOffered ? KEY_COLUMNS[0] : undefined);
}

/** Stores a table that cannot be read by byte range as packed columns. */
async function storeTable(file: InputFile, table: JsonTable, request: ColumnRequest): Promise<Description> {
  const first = firstRows(table);
  const [values, keys] = [first.map(({ value }) => value), first.map(({ key = '' }) => key)];
  const form = formOfRecords(values, request, table);
  const keyColumn = keyColumnFor(request, keys);

  async function store(pass: Pass, most: number): Promise<SurveyedPart[]> {
    const badRows = new BadRows(request.skipBadRows);
    let [rows, offset] = [0, 0];
    async function* records(): AsyncGenerator<Document> {
      for (const { key, value, offset: start } of table.rows()) {
        offset = value instanceof BadRecord ? value.offset : start;
        const shape = (): Document => {
          if (value instanceof BadRecord) throw value;
          return shapeRecord(value, form);
        };
        const record = badRows.attempt(shape, () => placeInText(file, offset));
        if (record) yield keyColumn && key !== undefined ? withKey(record, keyColumn, key) : record;
        if (++rows === most) return;
      }
    }
    const part = await storeDocuments(pass, records(), () => placeInText(file, offset));
    return [{ ...part, skippedRows: part.skippedRows + badRows.skipped }];
  }

  const source = {
    name: file.name,
    sample: (pass: Pass) => store(pass, SAMPLED_RECORDS),
    fetch: (pass: Pass) => store(pass, Number.POSITIVE_INFINITY),
  };
  return { ...(await storeSchemaless(source, request)), assumed: assumedOf(form) };
}

function renamed(request: ColumnRequest, rename: (name: string) => string): ColumnRequest {
  const where = request.where.map(([name, wanted]): ColumnRequest['where'][number] => [rename(name), wanted]);
  return { ...request, columns: request.columns?.map(rename), ignore: request.ignore.map(rename), where };
}

const withDoubt = (described: Description, doubt: string | undefined): Description =>
  doubt === undefined ? described : { ...described, doubts: [doubt, ...(described.doubts ?? [])] };

export async function describeJsonDocument(file: InputFile, request: ColumnRequest): Promise<Description> {
  const outline = Outline.of(file);
  const { table, throughPath = [], doubt } = outline ? chooseTable(outline, request) : {};
  if (!table) return withDoubt(describeRecords(file, request), doubt);

  // The table is read under its own names, and shown under those that were typed.
  const ownName = (name: string): string => (throughPath.includes(name) ? withoutPath(name, table.path) : name);
  const typedName = (own: string): string =>
    throughPath.find((name) => foldCase(ownName(name)) === foldCase(own)) ?? own;
  const inner = renamed(request, ownName);
  const described = table.list ? describeRecords(file, inner, table.list, table) : await storeTable(file, table, inner);
  const { columns, basketColumn, assumed = [] } = described;
  return {
    ...withDoubt(described, doubt),
    columns: columns.map((column) => ({ ...column, name: typedName(column.name) })),
    basketColumn: basketColumn && typedName(basketColumn),
    assumed: [table.assumed, ...assumed],
  };
}
