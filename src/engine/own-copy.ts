/**
 * A deep copy, for a merge function to change as it likes. The value itself may be a view of a cached block, part of
 * a broadcast, or one object under several keys.
 */
export function ownCopy<T>(value: T, instances?: Set<object>): T {
  return typeof value === 'object' && value !== null ? (copyObject(value, instances) as T) : value;
}

function copyObject(value: object, instances: Set<object> | undefined): object {
  if (Array.isArray(value)) return value.map((element) => ownCopy(element, instances));
  // A Buffer's own slice is a view.
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value);
  if (ArrayBuffer.isView(value) && 'slice' in value) return (value as Float64Array).slice();
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return copyFields({ ...value }, instances);
  if (prototype === null) return copyFields(Object.assign(Object.create(null), value), instances);
  if (prototype === Date.prototype) return new Date(value as Date);
  if (prototype === Set.prototype)
    return new Set(Array.from(value as Set<unknown>, (each) => ownCopy(each, instances)));
  if (prototype === Map.prototype) {
    return new Map(Array.from(value as Map<unknown, unknown>, ([key, each]) => [key, ownCopy(each, instances)]));
  }
  // A copy of a class's instance would lack its private fields. No instance is stored, though what it holds may be.
  return instances?.has(value) ? value : copyFields(value, (instances ?? new Set<object>()).add(value));
}

function copyFields(holder: object, instances: Set<object> | undefined): object {
  for (const name of Object.keys(holder)) {
    const field = (holder as Record<string, unknown>)[name];
    if (typeof field === 'object') Reflect.set(holder, name, ownCopy(field, instances));
  }
  return holder;
}
