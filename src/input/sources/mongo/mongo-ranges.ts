// Cuts a collection into runs of `_id` that hold about equally many documents.
import type { Collection, Document } from 'mongodb';

/** The documents to read: all, or with `isCut` the first `total`. */
export interface Extent {
  total: number;
  isCut: boolean;
  /** Whether they are read in `_id` order. A view may have no `_id`, and has no index on it. */
  sorted: boolean;
}

export interface IdRange {
  /** A query, as BSON so that the bounds keep their types on the way to a worker. */
  filter: Uint8Array;
  /** How many documents come before the range, and how many it held when it was cut. */
  skipped: number;
  count: number;
  sorted: boolean;
  isLast: boolean;
  /** Set where the query has more documents than are wanted. */
  limit: number | undefined;
}

type Bound = { _id: unknown };

/** Numbers stay in their BSON types, so that a 64-bit bound is not rounded. */
const BOUND_OPTIONS = { projection: { _id: 1 }, promoteValues: false, bsonRegExp: true };

/** Names the common types whose values a plain query compares with one another. */
function comparableKind(id: unknown): string | undefined {
  if (typeof id === 'string') return 'string';
  if (id instanceof Date) return 'date';
  // A bundler may rename a class, but not this tag. A document's own field of that name is no tag.
  const type = Object.getPrototypeOf(id ?? {})._bsontype;
  if (['Int32', 'Long', 'Double', 'Decimal128'].includes(type)) return Number.isNaN(Number(id)) ? undefined : 'number';
  return ['ObjectId', 'Binary'].includes(type) ? type : undefined;
}

/**
 * A plain `$gte` matches only values of its bound's type, and so would lose the documents with other kinds of `_id`.
 * Inside `$expr` it follows the sort order across types, but old servers use no index for that.
 */
function between(from: Bound | undefined, to: Bound | undefined, oneKind: boolean): Document {
  const tests = Object.entries({ $gte: from, $lt: to }).flatMap(([test, bound]) => (bound ? [{ test, ...bound }] : []));
  if (tests.length === 0) return {};
  if (oneKind) return { _id: Object.fromEntries(tests.map(({ test, _id }) => [test, _id])) };
  return { $expr: { $and: tests.map(({ test, _id }) => ({ [test]: ['$_id', { $literal: _id }] })) } };
}

export async function splitCollection(collection: Collection, extent: Extent, partitions: number): Promise<IdRange[]> {
  const { total, isCut, sorted } = extent;
  const { BSON } = await import('mongodb');
  const boundAt = async (filter: Document, skip: number, order: 1 | -1 = 1): Promise<Bound | undefined> =>
    (await collection.find(filter, BOUND_OPTIONS).sort({ _id: order }).skip(skip).limit(1).toArray())[0];
  const count = sorted ? Math.max(1, Math.min(partitions, total)) : 1;
  // Types sort one after another, so the two ends tell whether there is only one.
  const kind = count > 1 ? comparableKind((await boundAt({}, 0))?._id) : undefined;
  const oneKind = kind !== undefined && kind === comparableKind((await boundAt({}, 0, -1))?._id);

  const ranges: IdRange[] = [];
  let from: Bound | undefined;
  for (let skipped = 0; ; ) {
    const size = Math.floor((total * (ranges.length + 1)) / count) - skipped;
    const to = ranges.length + 1 < count ? await boundAt(between(from, undefined, oneKind), size) : undefined;
    const query = between(from, to, oneKind);
    const held = to ? size : total - skipped;
    const limit = isCut && !to ? held : undefined;
    // A compound bound may not come back as it was stored: JavaScript puts keys such as "2024" first.
    if (count > 1 && !oneKind && (await collection.countDocuments(query, { limit })) !== held) {
      return splitCollection(collection, extent, 1);
    }
    ranges.push({ filter: new Uint8Array(BSON.serialize(query)), skipped, count: held, sorted, isLast: !to, limit });
    if (!to) return ranges;
    from = to;
    skipped += size;
  }
}
