/** Whole lines of UTF-8, one for each record: strings as they are, and the rest as JSON. */
export function* encodeLines(records: Iterable<unknown>): Generator<Uint8Array> {
  let text = '';
  for (const record of records) {
    text += `${typeof record === 'string' ? record : JSON.stringify(record)}\n`;
    if (text.length < 1 << 17) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text) yield Buffer.from(text);
}
