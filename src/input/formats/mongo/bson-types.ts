// The type of a field of a collection, which only its values show.

import { comparable } from '../../detect/columns.js';
import type { ValueType } from '../columnar/value-types.js';
import { foldCase, type PlannedColumn } from '../fields.js';

type Found = ValueType | undefined;

const INTEGER: ValueType = { kind: 'integer', signed: true };
const DECIMAL: ValueType = { kind: 'decimal', scale: 0, bigEndian: false };
const TIMESTAMP: ValueType = { kind: 'timestamp', digits: 3 };
/** Numbers of several kinds may share a field, and a decimal can stand for any. */
const PRECEDENCE = [undefined, 'uuid', 'boolean', 'timestamp', 'integer', 'decimal'];

export const widerType = (one: Found, other: Found): Found =>
  PRECEDENCE.indexOf(one?.kind) >= PRECEDENCE.indexOf(other?.kind) ? one : other;

function typeOf(value: unknown): Found {
  if (typeof value === 'boolean') return { kind: 'boolean' };
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return INTEGER;
  if (value instanceof Date) return TIMESTAMP;
  const wrapped = value as { _bsontype?: string; toHexString?: unknown } | null;
  if (typeof value === 'number' || wrapped?._bsontype === 'Decimal128') return DECIMAL;
  return wrapped?.toHexString ? { kind: 'uuid' } : undefined;
}

function typeAt(document: unknown, path: string): Found {
  if (typeof document !== 'object' || document === null) return undefined;
  let found: Found;
  for (const [key, value] of Object.entries(document)) {
    const name = foldCase(key);
    if (name === path) found = widerType(found, typeOf(value));
    else if (path.startsWith(`${name}.`)) found = widerType(found, typeAt(value, path.slice(name.length + 1)));
  }
  return found;
}

/** Finds the types of the columns that have these names, from the documents that it is shown. */
export class TypeSurvey {
  readonly types: Found[] = [];
  private readonly paths: [column: number, path: string][];

  constructor(columns: PlannedColumn[], names: string[]) {
    const wanted = names.map(comparable);
    this.paths = columns.flatMap(({ name }, column) =>
      wanted.includes(comparable(name)) ? [[column, foldCase(name)]] : [],
    );
  }

  add(document: object): void {
    for (const [column, path] of this.paths) this.types[column] = widerType(this.types[column], typeAt(document, path));
  }
}
