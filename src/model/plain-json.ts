// JSON for the commonest records, written straight to bytes: numbers, ASCII strings, and arrays of them. A call of
// JSON.stringify costs several times as much as the few characters of such a record do.

/** Stands for the end of a value that is not plain, or for which there is no room. */
export const NOT_PLAIN = -1;

enum Ascii {
  SPACE = 0x20,
  QUOTE = 0x22,
  COMMA = 0x2c,
  ZERO = 0x30,
  OPEN = 0x5b,
  BACKSLASH = 0x5c,
  CLOSE = 0x5d,
  TILDE = 0x7e,
}

enum Most {
  /** It also ends an array that holds itself. */
  DEPTH = 8,
  /** The bytes of a number, and of the marks that may follow any value. */
  SPARE_BYTES = 64,
}

/** Writes what JSON.stringify would from `start` on, and returns where it ends. There is room for a byte after it. */
export function writePlainJson(value: unknown, bytes: Uint8Array, start: number): number {
  return Array.isArray(value) ? writeArray(value, bytes, start, 0) : writeScalar(value, bytes, start);
}

function writeArray(values: unknown[], bytes: Uint8Array, start: number, depth: number): number {
  if (depth > Most.DEPTH || start + Most.SPARE_BYTES > bytes.length || 'toJSON' in values) return NOT_PLAIN;
  bytes[start] = Ascii.OPEN;
  let at = start + 1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (i > 0) bytes[at++] = Ascii.COMMA;
    at = Array.isArray(value) ? writeArray(value, bytes, at, depth + 1) : writeScalar(value, bytes, at);
    if (at < 0) return NOT_PLAIN;
  }
  bytes[at] = Ascii.CLOSE;
  return at + 1;
}

function writeScalar(value: unknown, bytes: Uint8Array, start: number): number {
  if (typeof value === 'string') return writeString(value, bytes, start);
  if (start + Most.SPARE_BYTES > bytes.length) return NOT_PLAIN;
  if (typeof value === 'number' && value >= 0 && (value | 0) === value) return writeDigits(value | 0, bytes, start);
  if (value !== null && typeof value !== 'boolean' && !Number.isFinite(value)) return NOT_PLAIN;
  const text = `${value}`;
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + text.length;
}

function writeString(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  if (start + length + Most.SPARE_BYTES > bytes.length) return NOT_PLAIN;
  bytes[start] = Ascii.QUOTE;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < Ascii.SPACE || unit > Ascii.TILDE || unit === Ascii.QUOTE || unit === Ascii.BACKSLASH) return NOT_PLAIN;
    bytes[start + 1 + i] = unit;
  }
  bytes[start + 1 + length] = Ascii.QUOTE;
  return start + length + 2;
}

function writeDigits(whole: number, bytes: Uint8Array, start: number): number {
  let end = start + 1;
  for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let at = end - 1, rest = whole; at >= start; at--, rest = (rest / 10) | 0) bytes[at] = Ascii.ZERO + (rest % 10);
  return end;
}
