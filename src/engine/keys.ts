/** What records can be grouped and sorted by. */
export type Key = string | number | readonly Key[];

/** @internal A value that a Map takes as equal exactly when the keys are. */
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

/** @internal Scrambles 32 bits. */
export function mix32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** @internal */
export function hashIdentity(identity: string | number, salt = 0): number {
  if (typeof identity === 'number' && Number.isInteger(identity)) {
    return mix32((identity ^ (identity / 2 ** 32)) + Math.imul(salt, 0x9e3779b9));
  }
  const text = String(identity);
  let hash = 0x811c9dc5 + salt;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return mix32(hash);
}

/** @internal A seeded stream of numbers in [0, 1). Each `stream` of a seed is another one. */
export function seededRandom(seed: number, stream = 0): () => number {
  let state = mix32(hashIdentity(seed) + mix32(stream + 1));
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return mix32(state) / 2 ** 32;
  };
}

function typeOrder(key: Key): number {
  if (typeof key === 'number') return Number.isNaN(key) ? 1 : 0;
  if (typeof key === 'string') return 2;
  if (Array.isArray(key)) return 3;
  throw badKey(key);
}

/** @internal Numbers come before strings, and strings before arrays, which compare element by element. */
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
