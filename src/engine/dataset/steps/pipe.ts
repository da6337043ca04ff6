// How records pass between the steps of a task.
import type { AnyFunction } from '../../functions/function-registry.js';
import type { Block } from '../../scheduling/task.js';

/** A step that calls `fn` with each record and `args`. */
interface Link {
  kind: keyof typeof LINK_CODE;
  fn: AnyFunction;
  args: unknown[];
}

/** The code that calls a link's function with this first argument. */
type Call = (first: string) => string;

/** The code of each kind of link. It gives its records the name `output`, and runs `rest` for each. */
const LINK_CODE = {
  map: (call: Call, input: string, output: string, rest: string) =>
    `const ${output} = settled(${call(input)}); ${rest}`,
  mapValues: (call: Call, input: string, output: string, rest: string) =>
    `const ${output} = [asPair(${input})[0], settled(${call(`${input}[1]`)})]; ${rest}`,
  flatMap: (call: Call, input: string, output: string, rest: string) =>
    `for (const ${output} of iterable(${call(input)})) { ${rest} }`,
  filter: (call: Call, input: string, output: string, rest: string) =>
    `if (settled(${call(input)})) { const ${output} = ${input}; ${rest} }`,
};

/**
 * What takes a loop's records. An object is the quicker, since its method is the same in every task: V8 compiles the
 * loop again once it has met a second closure.
 */
type Visitor<T> = ((record: T) => unknown) | { add(record: T): unknown };

type Loop = (source: Iterable<unknown>, links: Link[], visit?: Visitor<never>) => unknown;

/** V8 does not optimise a very large function, and cannot parse a very deep one. */
const MOST_LINKS = 32;

const loops = new Map<string, Loop>();

/**
 * Writes a chain of links as one nest of loops. V8 then inlines the chain's own functions into it, which it cannot do
 * in code that all chains share. Without `visit`, the loop is a generator. None of a user's text is in its code.
 */
function loopOf(links: Link[], visit?: Visitor<never>): Loop {
  const [callee, visitor] = typeof visit === 'object' ? ['visit.add', visit.add] : ['visit', visit];
  const identity = [...links.map(({ kind, fn, args }) => `${kind} ${args.length} ${fn}`), visitor].join('\n');
  const known = loops.get(identity);
  if (known) return known;
  let setUp = '';
  let body = visit ? `${callee}(record${links.length});` : `yield record${links.length};`;
  for (const [i, { kind, args }] of [...links.entries()].reverse()) {
    const names = args.map((_, index) => `arg${i}_${index}`);
    setUp += `const { fn: fn${i}, args: [${names}] } = links[${i}];`;
    body = LINK_CODE[kind]((first) => `fn${i}(${[first, ...names]})`, `record${i}`, `record${i + 1}`, body);
  }
  const code = `return function${visit ? '' : '*'} steps(source, links, visit) {
    ${setUp} for (const record0 of source) { ${body} } }`;
  const { compileFunction } = process.getBuiltinModule('node:vm');
  const loop = compileFunction(code, ['settled', 'iterable', 'asPair'])(settled, iterable, asPair);
  loops.set(identity, loop);
  return loop;
}

/** Records that a chain of links makes from a source. They can be read once, through `each` or by iterating. */
export class Pipe<T> implements Iterable<T> {
  constructor(
    readonly source: Iterable<unknown>,
    readonly links: Link[],
  ) {}

  [Symbol.iterator](): Generator<T> {
    return loopOf(this.links)(this.source, this.links) as Generator<T>;
  }
}

/** One partition's records, with their `blocks` when they come straight from storage. */
export type Input<T> = Iterable<T> & { blocks?: Block[] };

/** Faster than iterating, for a step that takes every record. */
export function each<T>(records: Iterable<T>, visit: Visitor<T>): void {
  const { source, links } = records instanceof Pipe ? records : new Pipe(records, []);
  loopOf(links, visit)(source, links, visit);
}

function linked<U>(records: Iterable<unknown>, link: Link): Pipe<U> {
  const hasRoom = records instanceof Pipe && records.links.length < MOST_LINKS;
  return hasRoom ? new Pipe(records.source, [...records.links, link]) : new Pipe(records, [link]);
}

type Callback<T, U> = (record: T, ...args: never[]) => U;

export const mapped = <T, U>(records: Iterable<T>, fn: Callback<T, U>, ...args: unknown[]): Pipe<U> =>
  linked(records, { kind: 'map', fn, args });

export const withValuesMapped = <K, V, U>(
  pairs: Iterable<[K, V]>,
  fn: Callback<V, U>,
  ...args: unknown[]
): Pipe<[K, U]> => linked(pairs, { kind: 'mapValues', fn, args });

export const flatMapped = <T, U>(records: Iterable<T>, fn: Callback<T, Iterable<U>>, ...args: unknown[]): Pipe<U> =>
  linked(records, { kind: 'flatMap', fn, args });

export const filtered = <T>(records: Iterable<T>, fn: Callback<T, unknown>, ...args: unknown[]): Pipe<T> =>
  linked(records, { kind: 'filter', fn, args });

/** A promise would pass every filter and be stored as an empty object. */
export function settled<T>(value: T): T {
  if (typeof value === 'object' && value instanceof Promise)
    throw new TypeError('Only the function given to mapPartitions may be asynchronous.');
  return value;
}

export function iterable<T>(value: Iterable<T>): Iterable<T> {
  if (Array.isArray(value) || value?.[Symbol.iterator] !== undefined) return value;
  settled(value);
  throw new TypeError(
    'The function given to flatMap must return an array or another iterable. For nothing, return [].',
  );
}

export function asPair<K, V>(record: [K, V]): [K, V] {
  if (Array.isArray(record) && record.length === 2) return record;
  throw new TypeError('This step works on [key, value] pairs. Map the records to pairs first.');
}
