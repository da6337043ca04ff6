/** What records can be grouped and sorted by. */
export type Key = string | number | readonly Key[];

/** A value that a Map takes as equal exactly when the keys are. */
export function keyIdentity(key: Key): string | number {
  if (typeof key === 'number') return key;
  if (typeof key === 'string') return key.charCodeAt(0) === 0 ? `\0s${key}` : key;
  return `\0${spell(key)}`;
}

function spell(key: Key): string {
  if (typeof key === 'number') return `${key},`;
  if (typeof key === 'string') return `"${key.length}:${key}`;
  if (!Array.isArray(key)) throw badKey(key);
  return `[${key.map(spell).join('')}]`;
}

function badKey(key: unknown): TypeError {
  return new TypeError(`A key must be a string, a number or an array of them, not ${key === null ? key : typeof key}.`);
}

function typeOrder(key: Key): number {
  if (typeof key === 'number') return Number.isNaN(key) ? 1 : 0;
  if (typeof key === 'string') return 2;
  if (Array.isArray(key)) return 3;
  throw badKey(key);
}

/** Numbers come before strings, and strings before arrays, which compare element by element. */
export function compareKeys(a: Key, b: Key): number {
  const byType = typeOrder(a) - typeOrder(b);
  if (byType !== 0) return byType;
  if (typeof a !== 'object' || typeof b !== 'object') return a < b ? -1 : a > b ? 1 : 0;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareKeys(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
