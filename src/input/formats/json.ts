// JSON Lines, cut at line breaks, and JSON documents, cut at the records that a quick first scan finds.
import type { Context } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { type InputFile, splitAtLines } from '../files.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import { type Document, ITEMS_COLUMN } from './fields.js';
import { JsonParser } from './json-parser.js';
import { type JsonRange, JsonScanner } from './json-scanner.js';
import { BadRecord, placeInText } from './part-writer.js';
import { convertSchemaless, type Pass, SAMPLED_RECORDS, type SurveyedPart, writeDocuments } from './schemaless.js';
import { linesOf, type TextRecord, textOf } from './text-records.js';

type JsonFormat = 'json' | 'jsonl';

export async function convertJson(
  context: Context,
  file: InputFile,
  format: JsonFormat,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  const whole: JsonRange = { file, start: 0, end: file.size, inArray: false };
  const partitions = context.partitionsFor(file.size);
  const ranges =
    format === 'jsonl'
      ? splitAtLines([whole], partitions).flat()
      : await context
          .fromPartitions(file.name, [[whole]])
          .flatMap(splitJsonDocument, partitions)
          .named(`find the records of ${file.name}`)
          .collect();
  const run = (label: string, pieces: JsonRange[], pass: Pass, limit: number): Promise<SurveyedPart[]> =>
    context
      .fromPartitions(file.name, pieces.length > 0 ? pieces.map((range) => [range]) : [[whole]])
      .mapPartitions(convertJsonRange, format, pass, limit)
      .named(`${label} ${file.name}`)
      .collect();
  const source = {
    name: file.name,
    sample: (pass: Pass) => run('sample', [whole], pass, SAMPLED_RECORDS),
    convert: (pass: Pass) => run('convert', ranges, pass, Number.POSITIVE_INFINITY),
  };
  return { ...(await convertSchemaless(source, context.scratchFolder(), request)), origin: file };
}

export function splitJsonDocument(whole: JsonRange, partitions: number): JsonRange[] {
  const scanner = new JsonScanner(whole);
  const starts = [0];
  let first: TextRecord | undefined;
  let records = 0;
  for (const record of scanner.records()) {
    first ??= record;
    if (records++ === 0) continue;
    if (partitions === 1) break;
    if (record.offset >= (whole.end * starts.length) / partitions) starts.push(record.offset);
  }
  const { inArray } = scanner;
  if (first && records === 1 && !inArray) refuseWrapper(whole.file, first);
  return starts.map((start, i) => ({ ...whole, start, end: starts[i + 1] ?? whole.end, inArray: inArray && i > 0 }));
}

/** Read as one record, `{"orders": [{...}, {...}]}` or a table saved by column would become a single basket. */
function refuseWrapper(file: InputFile, { bytes }: TextRecord): void {
  const lists = [...(bytes?.toString() ?? '').matchAll(/"([^"\\]{0,80})"\s*:\s*\[\s*([[{])?/g)];
  const listOfRecords = lists.find(([, , opener]) => opener);
  if (bytes && !listOfRecords && lists.length <= 1) return;
  const key = JSON.stringify(listOfRecords?.[1] ?? 'FIELD');
  throw new UsageError(
    `${file.name} is a single JSON object, not a list of records. ` +
      `Take the list out of it, as jq '.[${key}]' does. If it is one record, put it on one line of a .jsonl file.`,
  );
}

export async function convertJsonRange(
  [range]: Iterable<JsonRange>,
  format: JsonFormat,
  pass: Pass,
  limit: number,
): Promise<SurveyedPart[]> {
  const part = await writeDocuments(
    pass,
    (offset) => placeInText(range.file, offset),
    (add) => {
      let records = 0;
      for (const record of format === 'jsonl' ? linesOf(range) : new JsonScanner(range).records()) {
        add(record.offset, () => parseRecord(textOf(record)));
        if (++records >= limit) break;
      }
    },
  );
  return [part];
}

function parseRecord(text: string): Document | undefined {
  if (text.trim() === '') return undefined;
  const value = new JsonParser(text).whole();
  if (value instanceof Map) return value;
  if (Array.isArray(value)) return new Map([[ITEMS_COLUMN, value]]);
  throw new BadRecord('the record is a single value', 'Make it an object or a list of items');
}
