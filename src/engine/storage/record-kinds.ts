// The values that msgpackr would change. It tries no extension for a number, a string, a plain object, an array or a
// Map, so these rules cost them nothing. It tries the extension that was added last first.
import { addExtension, Packr } from 'msgpackr';

const MARKED_TEXT_EXTENSION = 0x1e;
const FIELDS_EXTENSION = 0x1f;
const BYTE_ORDER_MARK = '\ufeff';
const MARK_BYTES = Buffer.from(BYTE_ORDER_MARK);

const classOf = (test: (value: object) => boolean) =>
  Object.defineProperty(class {}, Symbol.hasInstance, { value: test });
const isBare = (value: object): boolean => Object.getPrototypeOf(value) === null;
const hasToJson = (value: object): value is { toJSON(): unknown } => typeof Reflect.get(value, 'toJSON') === 'function';

function refuse(what: string, cure: string): never {
  throw new TypeError(`A record, argument or broadcast holds ${what}. ${cure}`);
}

const STORED_KINDS = /^(Object|Set|Map|RegExp|Error|(Shared)?ArrayBuffer)$/;
const kindOf = (value: object): string => Object.prototype.toString.call(value).slice('[object '.length, -1);
/** Such as an iterator or a WeakMap, which keep their data where no field shows it. */
const isOpaque = (value: object): boolean =>
  !(value instanceof Set || ArrayBuffer.isView(value) || STORED_KINDS.test(kindOf(value)) || hasToJson(value)) &&
  Object.keys(value).length === 0;

const refuseOpaque = (value: object): never =>
  refuse(`a value of the kind ${kindOf(value)}`, 'Turn it into data, as with [...value] or flatMap.');

// Each of these would be stored as an empty object.
addExtension({ Class: classOf(isOpaque), write: refuseOpaque });
addExtension({ Class: Promise, write: () => refuse('a promise', 'Add await, as in await context.broadcast(value).') });
addExtension({ Class: classOf((value) => value instanceof Map && !hasToJson(value)), write: (map) => new Map(map) });

/** An object whose fields, and their names, are stored as any other values are. */
class Fields {
  constructor(
    readonly entries: [string, unknown][],
    readonly bare: boolean,
  ) {}
}

// An object without a prototype is a dictionary, and would seem to have keys such as `constructor` if it got one.
// And msgpackr would call a `toJSON` that is a mere field.
addExtension({
  Class: classOf((value) => isBare(value) || ('toJSON' in value && !hasToJson(value))),
  write: (object) => new Fields(Object.entries(object), isBare(object)),
});

addExtension({
  Class: Fields,
  type: FIELDS_EXTENSION,
  write: ({ entries, bare }: Fields) => [entries, bare],
  read: ([entries, bare]) =>
    bare ? Object.setPrototypeOf(Object.fromEntries(entries), null) : Object.fromEntries(entries),
});

/** The decoder drops a byte order mark from the start of a long string, so a space is stored before it. */
class MarkedText {
  constructor(readonly text: string) {}
}

addExtension({
  Class: MarkedText,
  type: MARKED_TEXT_EXTENSION,
  write: ({ text }: MarkedText) => ` ${text}`,
  read: (text: string) => text.slice(1),
});

/** msgpackr defines a shape of object by these bytes, an id, and the array of its fields' names. */
const NEW_SHAPE = Buffer.of(0xd4, 0x72);
const NO_NAMES = 0x90;

/**
 * Whether the value that was packed into `body` must be packed again, `withMarksKept`. That also finds the iterators of
 * arrays and collections, which pass for empty plain objects before Node 22.
 */
export function needsCloserLook(body: Buffer): boolean {
  for (let at = body.indexOf(NEW_SHAPE); at >= 0; at = body.indexOf(NEW_SHAPE, at + 1))
    if (body[at + 3] === NO_NAMES) return true;
  return body.includes(MARK_BYTES);
}

export function withMarksKept(value: unknown): unknown {
  if (typeof value === 'string') return value.startsWith(BYTE_ORDER_MARK) ? new MarkedText(value) : value;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if ([Date, RegExp, Error, ArrayBuffer].some((Class) => value instanceof Class)) return value;
  if (Array.isArray(value)) return value.map(withMarksKept);
  const json = hasToJson(value) ? value.toJSON() : value;
  if (json !== value) return withMarksKept(json);
  if (isOpaque(value)) refuseOpaque(value);
  if (value instanceof Set) return new Set(Array.from(value, withMarksKept));
  if (value instanceof Map) return new Map(withMarksKept([...value]) as [unknown, unknown][]);
  return new Fields(withMarksKept(Object.entries(value)) as Fields['entries'], isBare(value));
}

const writeFunction = (): never => refuse('a function', 'Only data can travel inside them.');

export const packr = new Packr({ moreTypes: true, useBigIntExtension: true, writeFunction });
