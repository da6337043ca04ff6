const withCollections = (_: string, value: unknown): unknown =>
  value instanceof Set || value instanceof Map ? [...value] : value;

/** JSON would give `{}` for a Set or a Map. Looking for them is slow, so it is done only where one may be. */
function toJson(record: unknown): string {
  const json = JSON.stringify(record);
  return json?.includes('{}') ? JSON.stringify(record, withCollections) : json;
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
