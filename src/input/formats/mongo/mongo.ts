// A MongoDB collection: its fields are the columns, and each task reads one range of `_id`.

import type { Db } from 'mongodb';
import type { Context } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { redactUrl } from '../../../model/urls.js';
import type { Document, Value } from '../../json-parser.js';
import { withDatabase } from '../../sources/mongo/mongo-connection.js';
import { type Extent, type IdRange, splitCollection } from '../../sources/mongo/mongo-ranges.js';
import { checkUrl } from '../../sources/mongo/mongo-url.js';
import { type ColumnRequest, type Field, foldCase, SAMPLED_RECORDS } from '../fields.js';
import type { Description } from '../format.js';
import { bytesText, numberText, timestampText } from '../scalar-text.js';
import { TypeSurvey } from './bson-types.js';
import { type Pass, type SurveyedPart, storeDocuments, storeSchemaless } from './schemaless.js';

interface Source {
  url: string;
  collection: string;
  /** What messages call it. */
  name: string;
}

/** Only for choosing a partition count. */
const TYPICAL_DOCUMENT_BYTES = 200;
/** Left to the server, a batch may be the whole of 16 MB, and many times that once it is decoded. */
const BATCH_DOCUMENTS = 5000;

/** With `most`, it may stop after that many documents, or after the sample if that has more. */
export async function fetchCollection(
  context: Context,
  url: string,
  collection: string | undefined,
  request: ColumnRequest,
  most?: number,
): Promise<Description & { isCut: boolean }> {
  checkUrl(url);
  const name = collection ? `${redactUrl(url)}, collection ${collection}` : redactUrl(url);
  const source: Source = { url, collection: collection ?? '', name };
  const start = () => context.fromPartitions('MongoDB', [[source]]);
  const wanted = most && Math.max(most, SAMPLED_RECORDS);
  const [extent] = await start().mapPartitions(countCollection, wanted).named(`count ${name}`).collect();
  const partitions = context.partitionsFor(extent.total * TYPICAL_DOCUMENT_BYTES);
  const ranges = await start().mapPartitions(findIdRanges, extent, partitions).named(`split ${name}`).collect();

  const run = (pieces: IdRange[], pass: Pass, isSample: boolean, paths?: string[]): Promise<SurveyedPart[]> =>
    context
      .parallelize(pieces, pieces.length)
      .mapPartitions(fetchIdRange, source, pass, isSample, paths)
      .named(`${isSample ? 'sample' : 'read'} ${name}`)
      .collect();
  const table = await storeSchemaless(
    {
      name,
      sample: (pass) => run([ranges[0]], pass, true),
      fetch: (pass, fields) => run(ranges, pass, false, projectedPaths(pass, fields)),
    },
    request,
  );
  const fetched = new Set(table.columns.map(({ name }) => foldCase(name)));
  // A field may first appear in a later document.
  const lacksColumn = [...(request.columns ?? []), ...request.ignore].some((column) => !fetched.has(foldCase(column)));
  return extent.isCut && lacksColumn
    ? fetchCollection(context, url, collection, request)
    : { ...table, isCut: extent.isCut };
}

/** Every spelling seen of the columns in use. A name that a projection would take for syntax is never sent. */
function projectedPaths({ columns, survey }: Pass, fields: Field[]): string[] | undefined {
  if (survey) return undefined;
  const inUse = new Set(columns.filter(({ use }) => use !== 'unused').map(({ name }) => foldCase(name)));
  const needed = fields.filter(({ name }) => inUse.has(foldCase(name)));
  if (needed.some(({ name, dottedKey }) => dottedKey || /(^|\.)(\$|\.|$|\d+(\.|$))/.test(name))) return undefined;
  // The server refuses a path together with its parent.
  const paths = [...new Set(needed.map(({ name }) => name))];
  return paths.filter((path) => !paths.some((parent) => path.startsWith(`${parent}.`)));
}

export function countCollection([source]: Iterable<Source>, most: number | undefined): Promise<Extent[]> {
  const count = async (database: Db): Promise<Extent[]> => {
    const type = await collectionType(database, source);
    const found = await database.collection(source.collection).countDocuments({}, { limit: most && most + 1 });
    const total = Math.min(found, most ?? found);
    return [{ total, isCut: total < found, sorted: type === 'collection' }];
  };
  return withDatabase(source.url, count, { isFirstContact: true });
}

async function collectionType(database: Db, { url, collection }: Source): Promise<string> {
  const all = await database.listCollections({}, { nameOnly: true, authorizedCollections: true }).toArray();
  const found = all.find(({ name }) => name === collection);
  if (found) return found.type ?? 'collection';
  const names = all.map(({ name }) => name).filter((name) => !name.startsWith('system.'));
  if (names.length === 0) {
    throw new UsageError(`${redactUrl(url)} has no collections. Check the name of the database in the URL.`);
  }
  const problem = collection ? `has no collection "${collection}"` : 'is a whole database';
  throw new UsageError(`${redactUrl(url)} ${problem}. Give ${option('collection')} one of ${names.sort().join(', ')}.`);
}

export function findIdRanges(
  [{ url, collection }]: Iterable<Source>,
  extent: Extent,
  partitions: number,
): Promise<IdRange[]> {
  return withDatabase(url, (database) => splitCollection(database.collection(collection), extent, partitions));
}

/** Without `paths`, it fetches whole documents. */
export function fetchIdRange(
  [range]: Iterable<IdRange>,
  source: Source,
  pass: Pass,
  isSample: boolean,
  paths: string[] | undefined,
): Promise<SurveyedPart[]> {
  return withDatabase(source.url, async (database) => {
    const { BSON } = await import('mongodb');
    const filter = isSample ? {} : BSON.deserialize(range.filter, { promoteValues: false, bsonRegExp: true });
    const cursor = database
      .collection(source.collection)
      .find(filter, { useBigInt64: true, bsonRegExp: true, batchSize: BATCH_DOCUMENTS });
    if (range.sorted) cursor.sort({ _id: 1 });
    if (paths?.length) cursor.project(Object.fromEntries(paths.map((path) => [path, 1])));
    const limit = isSample ? SAMPLED_RECORDS : range.limit;
    if (limit !== undefined) cursor.limit(limit);

    const placeOf = (number: number): string => `${source.name}, document ${range.skipped + number}`;
    const survey = new TypeSurvey(pass.columns, pass.compared);
    const documents = cursor.map((raw) => {
      survey.add(raw);
      return documentOf(raw);
    });
    const { read, ...part } = await storeDocuments(pass, documents, placeOf);
    // A live collection grows at its end, which disturbs no other range.
    if (!isSample && (range.isLast ? read < range.count : read !== range.count)) {
      const cure = 'Run again when nothing writes to it, or on a copy.';
      throw new UsageError(`${source.name} changed while it was being read. ${cure}`, 'INPUT_CHANGED');
    }
    return [{ ...part, types: survey.types }];
  });
}

const documentOf = (object: object): Document =>
  new Map(Object.entries(object).map(([key, value]) => [key, bsonValue(value)]));

function bsonValue(raw: unknown): Value {
  if (raw === null || raw === undefined) return null;
  if (typeof raw === 'number') return numberText(raw);
  if (typeof raw !== 'object') return String(raw);
  if (Array.isArray(raw)) return raw.map(bsonValue);
  if (Object.getPrototypeOf(raw) === Object.prototype) return documentOf(raw);
  if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? null : timestampText(BigInt(raw.getTime()), 3);
  const wrapped = raw as { _bsontype: string; toJSON(): object; value(): Uint8Array };
  if (wrapped._bsontype === 'DBRef') return documentOf(wrapped.toJSON());
  if (wrapped._bsontype === 'Binary' && !('toHexString' in raw)) return bytesText(wrapped.value());
  // ObjectId, UUID, Decimal128 and Timestamp print themselves exactly.
  return raw.toString === Object.prototype.toString ? JSON.stringify(raw) : String(raw);
}
