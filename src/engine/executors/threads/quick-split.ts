// Most jobs start with `line.split(',')`. V8 goes into C++ for each such call, which for a short line takes three
// times as long as cutting it in JavaScript, and longer than all the rest of a shuffle's map side.

/** On longer texts V8's own is as quick. */
const LONGEST_TEXT = 256;

const builtIn = String.prototype.split;
const ends = new Int32Array(LONGEST_TEXT + 1);

/** `String.prototype.split`, with the same result for any arguments. */
export function split(this: string, separator: string, limit: number | undefined): string[] {
  const isPlain = typeof this === 'string' && typeof separator === 'string' && limit === undefined;
  if (!isPlain || separator.length !== 1 || this.length > LONGEST_TEXT)
    return Reflect.apply(builtIn, this, [separator, limit]);
  let count = 0;
  for (let end = this.indexOf(separator); end >= 0; end = this.indexOf(separator, end + 1)) ends[count++] = end;
  ends[count++] = this.length;
  const parts: string[] = new Array(count);
  for (let i = 0, start = 0; i < count; start = ends[i++] + 1) parts[i] = this.slice(start, ends[i]);
  return parts;
}

/** Only for a worker thread, whose globals are ours and not those of the program that uses the library. */
export function useQuickSplit(): void {
  Object.defineProperty(String.prototype, 'split', { value: split });
}
