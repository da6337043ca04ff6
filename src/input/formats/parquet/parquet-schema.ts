// The leaves of a Parquet schema: what their values are, and what their levels mean.

import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { Leaf } from '../columnar/leaves.js';
import type { ValueType } from '../columnar/value-types.js';

/** The repetition and definition levels of a node: how many of the nodes down to it repeat, and how many may be absent. */
export interface Levels {
  repetition: number;
  definition: number;
}

export interface ParquetLeaf extends Leaf, Levels {
  physical: NonNullable<SchemaElement['type']>;
  type: ValueType;
  /** For each of `lists`, the levels of its repeated node. The list itself is there from one definition level less. */
  repeated: Levels[];
}

const WIDTHS = { BOOLEAN: 1, INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 };
const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };

function typeOf({
  type,
  type_length,
  converted_type: converted,
  logical_type: logical,
  scale = 0,
}: SchemaElement): ValueType {
  const width = type === 'FIXED_LEN_BYTE_ARRAY' ? type_length : WIDTHS[type as keyof typeof WIDTHS];
  const isInteger = type === 'INT32' || type === 'INT64';
  if (type === 'BOOLEAN') return { kind: 'boolean' };
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL')
    return {
      kind: 'decimal',
      width,
      scale: logical?.type === 'DECIMAL' ? logical.scale : scale,
      bigEndian: !isInteger,
    };
  if (type === 'INT96') return { kind: 'timestamp', width, digits: DIGITS.NANOS };
  if (logical?.type === 'TIMESTAMP') return { kind: 'timestamp', width, digits: DIGITS[logical.unit] };
  if (converted?.startsWith('TIMESTAMP_'))
    return { kind: 'timestamp', width, digits: converted === 'TIMESTAMP_MILLIS' ? DIGITS.MILLIS : DIGITS.MICROS };
  if (logical?.type === 'TIME' || converted?.startsWith('TIME_'))
    return {
      kind: 'integer',
      width,
      signed: true,
      timeDigits: logical?.type === 'TIME' ? DIGITS[logical.unit] : width === 4 ? DIGITS.MILLIS : DIGITS.MICROS,
    };
  if (converted === 'DATE' || logical?.type === 'DATE') return { kind: 'date', width };
  if (type === 'FLOAT' || type === 'DOUBLE' || logical?.type === 'FLOAT16') return { kind: 'float', width };
  if (logical?.type === 'UUID' && width === 16) return { kind: 'uuid', width };
  const unsigned = converted?.startsWith('UINT_') || (logical?.type === 'INTEGER' && !logical.isSigned);
  return isInteger ? { kind: 'integer', width, signed: !unsigned } : { kind: 'bytes', width };
}

/** What a group's only child, which repeats, holds together. Older writers marked lists in several ways. */
function wrapperOf({ element, children }: SchemaTree): 'list' | 'map' | undefined {
  if (children.length !== 1 || children[0].element.repetition_type !== 'REPEATED') return undefined;
  const mark = element.converted_type ?? element.logical_type?.type;
  if (mark?.startsWith('MAP') && children[0].children.length === 2) return 'map';
  return mark === 'LIST' || mark?.startsWith('MAP') ? 'list' : undefined;
}

/**
 * Whether the repeated node of a list only holds the element. By the format's rules for backward compatibility, any
 * other is the element itself.
 */
function holdsElement({ element: { name }, children, path }: SchemaTree): boolean {
  const isElement = name === 'array' || name === `${path.at(-2)}_tuple`;
  return children.length === 1 && children[0].element.repetition_type !== 'REPEATED' && !isElement;
}

/** In the order of a row group's column chunks. */
export function parquetLeaves(root: SchemaTree): ParquetLeaf[] {
  type Way = Omit<ParquetLeaf, 'physical' | 'type' | 'storedPath'> & { shortPath: string };
  const visit = (node: SchemaTree, above: Way, wrapper?: 'list' | 'map'): ParquetLeaf[] => {
    const { element, children } = node;
    const way = { ...above, definition: above.definition + Number(element.repetition_type !== 'REQUIRED') };
    if (element.repetition_type === 'REPEATED') {
      way.repetition++;
      way.lists = [...way.lists, way.path.length];
      way.repeated = [...way.repeated, { repetition: way.repetition, definition: way.definition }];
    }
    if (wrapper === 'map') way.map ??= way.path.length;
    if (element.logical_type?.type === 'VARIANT') way.unreadable = 'a variant';
    if (children.length === 0)
      return element.type
        ? [{ ...way, storedPath: node.path.join('.'), physical: element.type, type: typeOf(element) }]
        : [];
    const own = wrapper === 'map' ? undefined : wrapperOf(node);
    const isUnnamed = own || way.unreadable || (wrapper === 'list' && holdsElement(node));
    const isOnlyField = wrapper === 'list' && children.length === 1;
    return children.flatMap((child, index) => {
      if (isUnnamed) return visit(child, way, own);
      const name = wrapper === 'map' ? ['key', 'value'][index] : child.element.name;
      const shortPath = isOnlyField ? way.shortPath : `${way.shortPath}.${name}`;
      return visit(child, { ...way, path: [...way.path, name], shortPath });
    });
  };
  const top = { lists: [], repeated: [], repetition: 0, definition: 0 };
  return root.children.flatMap((child) => {
    const { name } = child.element;
    return visit(child, { ...top, path: [name], shortPath: name });
  });
}
