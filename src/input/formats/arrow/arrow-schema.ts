// The leaves of an Arrow schema, and what their values are.

import type { Field as ArrowField, DataType } from '@uwdata/flechette';
import type { Leaf } from '../columnar/leaves.js';
import type { ValueType } from '../columnar/value-types.js';
import type { Flechette } from './record-batches.js';

export interface ArrowLeaf extends Leaf {
  /** The column, and then the child to take at each level. */
  route: number[];
  type: ValueType | undefined;
}

const UUID_EXTENSION = 'arrow.uuid';

function typeOf({ Type }: Flechette, type: DataType, extension: string | undefined): ValueType | undefined {
  switch (type.typeId) {
    case Type.Int:
      return { kind: 'integer', width: type.bitWidth / 8, signed: type.signed };
    case Type.Time:
      return { kind: 'integer', width: type.bitWidth / 8, signed: true, timeDigits: 3 * type.unit };
    case Type.Duration:
      return { kind: 'integer', width: 8, signed: true };
    case Type.Float:
      return { kind: 'float', width: 2 << type.precision };
    case Type.Bool:
      return { kind: 'boolean' };
    case Type.Decimal:
      return { kind: 'decimal', width: type.bitWidth / 8, scale: type.scale, bigEndian: false };
    case Type.Date:
      return type.unit === 0 ? { kind: 'date', width: 4 } : { kind: 'timestamp', width: 8, digits: 3 };
    case Type.Timestamp:
      return { kind: 'timestamp', width: 8, digits: 3 * type.unit };
    case Type.FixedSizeBinary:
      return { kind: extension === UUID_EXTENSION ? 'uuid' : 'bytes', width: type.stride };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return { kind: 'bytes' };
    default:
      return undefined;
  }
}

export function arrowLeaves(flechette: Flechette, fields: ArrowField[]): ArrowLeaf[] {
  const { Type } = flechette;
  const visit = ({ type, metadata }: ArrowField, way: Omit<ArrowLeaf, 'type'>, names?: string[]): ArrowLeaf[] => {
    const below = (child: ArrowField, index: number): Omit<ArrowLeaf, 'type'> => ({
      ...way,
      route: [...way.route, index],
      storedPath: `${way.storedPath}.${child.name}`,
    });
    if (type.typeId === Type.Struct) {
      return type.children.flatMap((child, index) =>
        visit(child, { ...below(child, index), path: [...way.path, names?.[index] ?? child.name] }),
      );
    }
    if (
      type.typeId === Type.List ||
      type.typeId === Type.LargeList ||
      type.typeId === Type.FixedSizeList ||
      type.typeId === Type.Map
    ) {
      const [child] = type.children;
      const inList = { ...below(child, 0), lists: [...way.lists, way.path.length] };
      return type.typeId === Type.Map
        ? visit(child, { map: way.path.length, ...inList }, ['key', 'value'])
        : visit(child, inList);
    }
    const stored = type.typeId === Type.Dictionary ? type.dictionary : type;
    const valueType = typeOf(flechette, stored, metadata?.get('ARROW:extension:name'));
    const [typeName] = Object.entries(Type).find(([, id]) => id === stored.typeId) ?? [];
    const isReadable = valueType !== undefined || stored.typeId === Type.Null;
    return [
      {
        ...way,
        type: valueType,
        unreadable: isReadable ? undefined : `${stored === type ? 'of' : 'a dictionary of'} the type ${typeName}`,
      },
    ];
  };
  return fields.flatMap((field, index) =>
    visit(field, { path: [field.name], storedPath: field.name, lists: [], route: [index] }),
  );
}
