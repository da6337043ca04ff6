// JSON.parse rounds long numbers and turns 1.10 into 1.1, and Node 20 does not show a reviver the source. This parser
// keeps each number's text.

import { MAX_JSON_DEPTH } from '../wasm/kernels.generated.js';
import { BadRecord, orFault } from './bad-rows.js';

/** Every scalar is text. Objects are Maps, so that no key is special. */
export type Value = string | null | Value[] | Document;
export type Document = Map<string, Value>;

const NUMBER_OR_WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|NaN/y;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

export class JsonParser {
  position = 0;

  constructor(private readonly text: string) {}

  /** The text's only value. */
  whole(): Value {
    const value = this.value();
    if (this.peek() !== undefined) this.expected('the end of the record');
    return value;
  }

  /** The next value. After a failure, `position` is at the fault. */
  value(depth = 0): Value {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '[' || first === '{') {
      if (depth >= MAX_JSON_DEPTH) this.fail(`the JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
      this.position++;
      return first === '[' ? this.list(depth + 1) : this.object(depth + 1);
    }
    NUMBER_OR_WORD.lastIndex = this.position;
    if (!NUMBER_OR_WORD.test(this.text)) this.expected('a JSON value');
    const word = this.text.slice(this.position, NUMBER_OR_WORD.lastIndex);
    this.position += word.length;
    // Python writes a missing number as NaN.
    return word === 'null' || word === 'NaN' ? null : word;
  }

  private list(depth: number): Value[] {
    const list: Value[] = [];
    if (this.take(']')) return list;
    do list.push(this.value(depth));
    while (this.take(','));
    if (!this.take(']')) this.expected('a comma or ]');
    return list;
  }

  private object(depth: number): Document {
    const object: Document = new Map();
    if (this.take('}')) return object;
    do {
      if (this.peek() !== '"') this.expected('a field name in double quotes');
      const key = this.string();
      if (object.has(key)) this.fail(`the field ${JSON.stringify(key.slice(0, 60))} appears twice in one object`);
      if (!this.take(':')) this.expected('a colon');
      object.set(key, this.value(depth));
    } while (this.take(','));
    if (!this.take('}')) this.expected('a comma or }');
    return object;
  }

  private string(): string {
    const { text, position: start } = this;
    let escaped = false;
    let end = start + 1;
    for (let code = text.charCodeAt(end); code !== QUOTE; code = text.charCodeAt(++end)) {
      if (code === BACKSLASH) {
        escaped = true;
        end++;
      } else if (!(code >= 0x20)) {
        this.position = Math.min(end, text.length);
        this.expected('a closing quote');
      }
    }
    try {
      const string = escaped ? JSON.parse(text.slice(start, end + 1)) : text.slice(start + 1, end);
      this.position = end + 1;
      return string;
    } catch {
      return this.fail('a string has a backslash that starts no JSON escape');
    }
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    for (; ; this.position++) {
      const next = this.text[this.position];
      if (next !== ' ' && next !== '\n' && next !== '\r' && next !== '\t') return next;
    }
  }

  private take(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.position++;
    return found;
  }

  private expected(what: string): never {
    const found = this.text.slice(this.position, this.position + 20);
    this.fail(`expected ${what}, but ${found ? `found ${JSON.stringify(found)}` : 'the record ends'}`);
  }

  private fail(problem: string): never {
    throw new BadRecord(problem, 'Correct the JSON', Buffer.byteLength(this.text.slice(0, this.position)));
  }
}

/** Whether `text` is the start of a JSON value, with nothing wrong but that it stops short. */
export function isCutShort(text: string): boolean {
  const parser = new JsonParser(text);
  if (!(orFault(() => parser.value()) instanceof BadRecord)) return false;
  // The cut may fall inside a number or a word, which the parser leaves unread.
  const rest = text.slice(parser.position);
  return /^(-|\.|[eE][+-]?)$/.test(rest) || ['true', 'false', 'null', 'NaN'].some((word) => word.startsWith(rest));
}
