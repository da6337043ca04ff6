import { uniqueName } from './unique-name.js';

/** JSON gives `{}` for a Set or a Map, and refuses a BigInt. Its digits pass as a string that no record can have. */
function toFullJson(record: unknown): string {
  let tag: string | undefined;
  const json = JSON.stringify(record, (_, value) => {
    if (typeof value !== 'bigint') return value instanceof Set || value instanceof Map ? [...value] : value;
    tag ??= uniqueName();
    return `${tag}${value}${tag}`;
  });
  return tag ? json.replaceAll(`"${tag}`, '').replaceAll(`${tag}"`, '') : json;
}

/** Looking at every value is slow, so it is done only where plain JSON may not do. */
function toJson(record: unknown): string {
  try {
    const json = JSON.stringify(record);
    if (!json?.includes('{}')) return json;
  } catch {
    // A fault other than a BigInt is thrown again.
  }
  return toFullJson(record);
}

/** Whole lines of UTF-8, one for each record: strings as they are, and the rest as JSON. */
export function* encodeLines(records: Iterable<unknown>): Generator<Uint8Array> {
  let text = '';
  for (const record of records) {
    text += `${typeof record === 'string' ? record : toJson(record)}\n`;
    if (text.length < 1 << 17) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text) yield Buffer.from(text);
}
