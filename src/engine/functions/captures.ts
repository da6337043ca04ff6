// Finds the variables that a function takes from outside itself, and words the cure.
import { runInNewContext } from 'node:vm';
import { type Function as FunctionNode, type Program, parse } from 'acorn';
import { analyze } from 'eslint-scope';
import { Broadcast } from '../dataset/broadcast.js';
import { Counters } from '../dataset/counters.js';
import { outerValues } from './function-origin.js';
import type { Call } from './function-refs.js';
import type { AnyFunction } from './function-registry.js';
import { type Place, sourcePlace } from './source-places.js';

/** Globals that Node adds to the language's own. Any other name on `globalThis` may be the driver's alone. */
const NODE_GLOBALS = `process Buffer console performance crypto fetch structuredClone URL URLSearchParams TextEncoder
  TextDecoder atob btoa setTimeout clearTimeout setInterval clearInterval setImmediate queueMicrotask AbortController
  AbortSignal Blob global`.split(/\s+/);
/** What follows a variable whose object is being changed. */
const CHANGES_MEMBER = /^(\.(push|add|set|delete)\(|(\.\w+|\[[^\]]*\])+\s*([-+*|?]*=(?!=)|\+\+|--))/;
/** As esbuild and tsc name them. */
const COMPILER_HELPER = /^__[a-z]/;
const LONGEST_SHOWN = 400;

let workerGlobals: Set<string> | undefined;

type Captures = NonNullable<Awaited<ReturnType<typeof findCaptures>>>;

/**
 * Gives the function in brackets with its syntax tree, the `names` that it captures, those that it changes, and the
 * values of those that are not global. Gives nothing if the function's source is no expression.
 */
export async function findCaptures(fn: AnyFunction) {
  workerGlobals ??= new Set([...runInNewContext('Object.getOwnPropertyNames(globalThis)'), ...NODE_GLOBALS]);
  const text = `(${fn})`;
  let program: Program;
  try {
    program = parse(text, { ecmaVersion: 'latest', ranges: true });
  } catch {
    return undefined;
  }
  const outer = analyze(program as Parameters<typeof analyze>[0], { ecmaVersion: 2022 }).globalScope?.through ?? [];
  const namesOf = (uses: typeof outer): string[] => [...new Set(uses.map(({ identifier }) => identifier.name))];
  const values = outer.length > 0 ? await outerValues(fn, namesOf(outer)) : new Map<string, unknown>();
  // A variable of the user's may hide a global. The module crypto does, and the global mostly serves in its place.
  const hides = (name: string): boolean =>
    values.has(name) && values.get(name) !== Reflect.get(globalThis, name) && name !== 'crypto';
  const uses = outer.filter(({ identifier: { name } }) => !workerGlobals?.has(name) || hides(name));
  const changes = uses.filter((use) => use.isWrite() || CHANGES_MEMBER.test(text.slice(use.identifier.range?.[1])));
  const node = (program.body[0] as { expression: unknown }).expression as FunctionNode;
  // Counters are there to be added to.
  const changed = namesOf(changes).filter((name) => !(values.get(name) instanceof Counters));
  const offsets = new Map(uses.map(({ identifier }) => [identifier.name, (identifier.range?.[0] ?? 0) - '('.length]));
  return { text, node, names: namesOf(uses), changed, values, offsets, usesImports: false };
}

/** The compiler drops types, and renames variables. */
async function inTypeScript(captures: Captures, origin: Place): Promise<Captures> {
  const written = (await import('./as-written.js')).asWritten(captures.text.slice(1), origin);
  if (!written) return captures;
  // The source map leads from a namespace to its member.
  const nameOf = (name: string): string =>
    written.imported.includes(name) ? name : (written.nameAt(captures.offsets.get(name) ?? 0) ?? name);
  const [names, changed] = [captures.names, captures.changed].map((list) => [...new Set(list.map(nameOf))]);
  const values = new Map(captures.names.map((name) => [nameOf(name), captures.values.get(name)]));
  // What is imported may be a type too, such as a const enum, which no argument can be.
  const usesImports = names.some((name) => written.imported.includes(name));
  return { ...captures, text: written.text, node: written.node, names, changed, values, usesImports };
}

/** The function's source with other parameters. */
function rewritten({ text, node, values }: Captures, parameters: string[]): string {
  // A broadcast arrives as its value.
  const unwrapped = (all: string, name: string): string => (values.get(name) instanceof Broadcast ? name : all);
  let body = text.slice(node.body.start, node.body.end).replace(/(?<![\w$.])([\w$]+)\.value\b/g, unwrapped);
  if (body.length > LONGEST_SHOWN) body = '{ ... }';
  else if (node.body.type !== 'BlockStatement' && body.startsWith('{')) body = `(${body})`;
  const { returnType } = node as { returnType?: FunctionNode };
  const list = `(${parameters.join(', ')})${returnType ? text.slice(returnType.start, returnType.end) : ''}`;
  const keyword = node.generator ? 'function*' : 'function';
  const head = node.type === 'ArrowFunctionExpression' ? `${list} =>` : `${keyword} ${node.id?.name ?? ''}${list}`;
  return `${node.async ? 'async ' : ''}${head} ${body}`;
}

/** The step's call with the captured variables as arguments, unless the function's parameters do not allow that. */
function correctedCall(captures: Captures, call: Call | undefined): string | undefined {
  const { text, node, names } = captures;
  if (!node.params || node.params.some(({ type }) => type === 'RestElement')) return undefined;
  const declared = node.params.map(({ start, end }) => text.slice(start, end));
  const given = call ? call.parameters + (call.args ?? 0) : declared.length;
  const passed = Array.from({ length: given }, (_, index) => declared[index] ?? '_'.repeat(index + 1));
  const fn = rewritten(captures, [...passed, ...names, ...declared.slice(given)]);
  const args = [fn, ...passed.slice(call?.parameters ?? given), ...names].join(', ');
  if (!call || call.method === 'bind') return `context.bind(${args})`;
  if (call.args !== undefined) return `.${call.method}(${args})`;
  return `.${call.method}(${call.before ?? ''}context.bind(${args})${call.after ?? ''})`;
}

/** A dataset or a context. Their classes depend on this file. */
const isOfDriver = (value: unknown): boolean =>
  typeof Object(Object(value).context ?? value).fromPartitions === 'function';

/** A module, a native function and the methods of a class do not travel as arguments. */
function canBePassed(value: unknown): boolean {
  if (typeof value === 'function') return !/\{\s*\[native code\]\s*\}$|^class\b/.test(String(value));
  if (typeof value !== 'object' || value === null || value instanceof Broadcast || value instanceof Counters)
    return true;
  const isInstance =
    /^class\b/.test(String(value.constructor)) && Object.getOwnPropertyNames(Object.getPrototypeOf(value)).length > 1;
  return !isInstance && Reflect.get(value, Symbol.toStringTag) !== 'Module';
}

export const labelOf = ({ name }: AnyFunction, source: string): string =>
  `The function ${name || `\`${source.replace(/\s+/g, ' ').slice(0, 60)}\``}`;

export async function explainCaptures(fn: AnyFunction, found: Captures, call?: Call, origin?: Place): Promise<string> {
  const isCompiled = origin !== undefined && sourcePlace(origin) !== undefined;
  const captures = isCompiled ? await inTypeScript(found, origin) : found;
  const label = labelOf(fn, captures.text.slice(captures.node.start, captures.node.end));
  if (isCompiled && found.names.some((name) => COMPILER_HELPER.test(name))) {
    return `${label} has syntax that is compiled to calls of helpers outside it, such as \`using\`, a decorator or require. Export the function from its module.`;
  }
  const { names, changed, values } = captures;
  const onDriver = names.find((name) => isOfDriver(values.get(name)));
  if (onDriver) {
    return `${label} uses ${onDriver}, and datasets and contexts exist only on the driver. Join with it, or pass what collect gives as an argument.`;
  }
  if (changed.length > 0) {
    return (
      `${label} changes ${changed.join(', ')}, which is outside itself. It runs on a worker, so the change would be ` +
      'lost. Return the values and use an action such as collect or aggregate, or count with context.counters():\n\n' +
      "  .map((record, counters) => { counters.add('seen'); return record; }, counters)"
    );
  }
  if (!found.names.every((name) => canBePassed(found.values.get(name))) || captures.usesImports)
    return `${label} uses ${names.join(', ')} from outside itself, which a worker does not have. Export the function from its module, and it can use all that the module has.`;
  // A message spells out the tabs and the CRs of a job that was written on Windows.
  const corrected = correctedCall(captures, call)?.replaceAll('\r\n', '\n').replaceAll('\t', '  ');
  return (
    `${label} uses ${names.join(', ')} from outside itself, which a worker does not have. ` +
    `Pass ${names.length > 1 ? 'them' : 'it'} along${corrected ? `:\n\n  ${corrected}\n\n` : ' after the function. '}` +
    'Broadcast a large value first, with await context.broadcast(value). ' +
    "For a module's imports and constants, export the function from that module instead."
  );
}
