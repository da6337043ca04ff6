// FNV-1a, and a scramble for where all bits must count. They decide which partition a key goes to, and so the order
// of a shuffle's records and what a seeded sample of them draws: changing them changes released results.

export const FNV_START = 0x811c9dc5;
export const fnvStep = (hash: number, unit: number): number => Math.imul(hash ^ unit, 0x01000193);

export function mix32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Of the bytes or item ids from `start` up to `end`. Its low bits are weak until it is scrambled. */
export function hashRun(units: ArrayLike<number>, start: number, end: number): number {
  let hash = FNV_START;
  for (let i = start; i < end; i++) hash = fnvStep(hash, units[i]);
  return hash;
}

/** Scrambled. */
export function hashScalar(value: string | number): number {
  if (typeof value === 'number' && Number.isInteger(value)) return mix32(value ^ (value / 2 ** 32));
  const text = String(value);
  let hash = FNV_START;
  for (let i = 0; i < text.length; i++) hash = fnvStep(hash, text.charCodeAt(i));
  return mix32(hash);
}
