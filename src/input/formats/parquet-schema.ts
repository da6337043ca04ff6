// Reads a Parquet schema as fields, and as a function for each column that turns hyparquet's values into text.
import type { ParquetParsers, SchemaElement, SchemaTree } from 'hyparquet';
import { type Field, newField, type Value } from './fields.js';
import { bytesText, decimalText, float32Text, numberText, timestampText } from './scalar-text.js';

type Decoder = (raw: unknown) => Value;

export interface ParquetColumn {
  name: string;
  fields: Field[];
  /** The paths of maps and variants, whose keys are data and so make no columns. */
  unreadable: string[];
  decode: Decoder;
}

/** hyparquet's own parsers round timestamps to milliseconds and numbers in JSON to doubles. */
export const EXACT_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (ticks) => timestampText(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestampText(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestampText(ticks, 9),
  dateFromDays: (days) => timestampText(BigInt(days) * 86_400n, 0),
  stringFromBytes: (bytes) => bytes && bytesText(bytes),
  jsonFromBytes: (bytes) => bytes && bytesText(bytes),
};

/** Also takes the decimal mark off the schema, because hyparquet would round those values to doubles. */
export function describeColumn(tree: SchemaTree): ParquetColumn {
  const fields = new Map<string, Field>();
  const unreadable: string[] = [];

  const describe = (node: SchemaTree, name: string, inList: boolean, isElement = false): Decoder => {
    const { element, children } = node;
    if (element.converted_type?.startsWith('MAP') || ['MAP', 'VARIANT'].includes(element.logical_type?.type ?? '')) {
      unreadable.push(name);
      fields.delete(name);
      return () => null;
    }
    const field = fields.get(name) ?? newField(name);
    fields.set(name, field);
    const repeats = element.repetition_type === 'REPEATED' && !isElement;
    const listed = listElement(node);
    field.list ||= !inList && (repeats || listed !== undefined);
    if (listed) return throughLists(describe(listed, name, true, true));
    if (children.length === 0) {
      field.scalar = true;
      return throughLists(scalarDecoder(element));
    }
    field.object = true;
    const members = children.map((child): [string, Decoder] => {
      const key = child.element.name;
      return [key, describe(child, `${name}.${key}`, inList || repeats)];
    });
    return throughLists((raw) => new Map(members.map(([key, decode]) => [key, decode(Reflect.get(Object(raw), key))])));
  };

  const decode = describe(tree, tree.element.name, false);
  return { name: tree.element.name, fields: [...fields.values()], unreadable, decode };
}

/** The node that a list's elements follow, by the rule that hyparquet assembles them with. */
function listElement({ element, children }: SchemaTree): SchemaTree | undefined {
  const [repeated] = children;
  if (element.converted_type !== 'LIST' || children.length !== 1) return undefined;
  if (repeated.element.repetition_type !== 'REPEATED' || repeated.children.length > 1) return undefined;
  return repeated.children[0] ?? repeated;
}

function throughLists(decodeOne: Decoder): Decoder {
  const decode: Decoder = (raw) => {
    if (raw === null || raw === undefined) return null;
    return Array.isArray(raw) ? raw.map(decode) : decodeOne(raw);
  };
  return decode;
}

function scalarDecoder(element: SchemaElement): Decoder {
  const logical = element.logical_type;
  if (element.converted_type === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    element.converted_type = undefined;
    return (raw) => decimalText(raw instanceof Uint8Array ? signedInteger(raw) : BigInt(raw as number | bigint), scale);
  }
  return (raw) => {
    if (typeof raw === 'number') return element.type === 'FLOAT' ? float32Text(raw) : numberText(raw);
    if (raw instanceof Uint8Array) return bytesText(raw);
    return typeof raw === 'object' ? JSON.stringify(raw) : String(raw);
  };
}

function signedInteger(bigEndian: Uint8Array): bigint {
  return BigInt.asIntN(8 * bigEndian.length, BigInt(`0x0${Buffer.from(bigEndian).toString('hex')}`));
}
