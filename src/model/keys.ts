/** What records can be grouped and sorted by. */
export type Key = string | number | boolean | null | readonly Key[];

export function badKey(key: unknown): TypeError {
  const cure = typeof key === 'object' ? ' Use an array of its fields, or for a date its getTime().' : '';
  return new TypeError(
    `A key must be a string, a number, a boolean, null or an array of them, not ${typeof key}.${cure}`,
  );
}

function typeOrder(key: Key): number {
  if (typeof key === 'number') return Number.isNaN(key) ? 3 : 2;
  if (typeof key === 'string') return 4;
  if (Array.isArray(key)) return 5;
  if (typeof key === 'boolean') return 1;
  if (key === null) return 0;
  throw badKey(key);
}

/** The order is null, booleans, numbers, NaN, strings, and arrays, which compare element by element. */
export function compareKeys(a: Key, b: Key): number {
  const byType = typeOrder(a) - typeOrder(b);
  if (byType !== 0 || a === null || b === null) return byType;
  if (typeof a !== 'object' || typeof b !== 'object') return a < b ? -1 : a > b ? 1 : 0;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareKeys(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
