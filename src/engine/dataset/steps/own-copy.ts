/**
 * A deep copy, for a merge function to change as it likes. The value itself may be a view of a cached block, part of
 * a broadcast, or one object under several keys. A merge's second argument needs one as much as its first, since the
 * first often takes over parts of it.
 */
export function ownCopy<T>(value: T): T {
  return isObject(value) ? (copyObject(value, undefined) as T) : value;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** `known` keeps an object that is met twice one object. It is made only for a value that has objects within it. */
function copyObject(value: object, known: Map<object, object> | undefined): object {
  const earlier = known?.get(value);
  if (earlier) return earlier;
  const copy = shallowCopy(value);
  let copies = known?.set(value, copy);
  const copyPart = (part: object): object => {
    copies ??= new Map([[value, copy]]);
    return copyObject(part, copies);
  };
  if (Array.isArray(copy)) {
    for (let i = 0; i < copy.length; i++) if (isObject(copy[i])) copy[i] = copyPart(copy[i]);
  } else if (copy instanceof Map) {
    // Its keys, like the members of a set, go by their identity.
    for (const [key, part] of copy) if (isObject(part)) copy.set(key, copyPart(part));
  } else if (!ArrayBuffer.isView(copy)) {
    for (const [name, part] of Object.entries(copy)) if (isObject(part)) Reflect.set(copy, name, copyPart(part));
  }
  return copy;
}

function shallowCopy(value: object): object {
  if (Array.isArray(value)) return value.slice();
  // A Buffer's own slice is a view.
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value);
  if (ArrayBuffer.isView(value) && 'slice' in value) return (value as Float64Array).slice();
  switch (Object.getPrototypeOf(value)) {
    case Object.prototype:
      return { ...value };
    case null:
      return Object.assign(Object.create(null), value);
    case Date.prototype:
      return new Date(value as Date);
    case Set.prototype:
      return new Set(value as Set<unknown>);
    case Map.prototype:
      return new Map(value as Map<unknown, unknown>);
    default:
      // A copy of a class's instance would lack its private fields. No instance is stored, though what it holds may be.
      return value;
  }
}
