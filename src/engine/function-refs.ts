// Decides, on the driver, how a function travels: by its registered name, by URL and export name, or as source.
import { readFileSync, realpathSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UsageError } from '../model/errors.js';
import { type AnyFunction, builtinName } from './function-registry.js';
import type { FunctionRef } from './task.js';

interface Origin {
  url: string;
  line: number;
  column: number;
}

/** How a step was given a function. */
export interface Call {
  method: string;
  /** How many values the step itself passes to the function. */
  parameters: number;
  /** For a step that passes arguments on, how many it has. */
  args?: number;
  /** What stands around the function in the call. */
  before?: string;
  after?: string;
}

const scriptUrls = new Map<string, string>();
const known = new WeakMap<AnyFunction, FunctionRef>();

export async function referTo(fn: AnyFunction, call?: Call): Promise<FunctionRef> {
  const builtin = builtinName(fn);
  if (builtin) return { builtin };
  const ref = known.get(fn) ?? (await referToUserFunction(fn, call));
  known.set(fn, ref);
  return ref;
}

async function referToUserFunction(fn: AnyFunction, call: Call | undefined): Promise<FunctionRef> {
  if (Reflect.get(globalThis, fn.name) === fn && String(fn).includes('[native code]')) return { source: fn.name };
  const origin = await locate(fn);
  const name = origin && (await exportName(fn, origin.url));
  if (origin && name) return { url: origin.url, name };

  const source = String(fn);
  const label = fn.name ? `The function ${fn.name}` : `The function \`${source.replace(/\s+/g, ' ').slice(0, 60)}\``;
  const { findCaptures, explainCaptures } = await import('./captures.js');
  const captures = findCaptures(source);
  if (!captures) {
    throw new UsageError(`${label} is native, bound or a method, so it cannot travel. Wrap it in an arrow function.`);
  }
  if (captures.names.length > 0) throw new UsageError(explainCaptures(label, captures, call));
  return { source: origin ? keepPosition(source, origin) : `(${source})` };
}

/** Pads the source so that a stack trace points into the user's file. */
function keepPosition(source: string, { url, line, column }: Origin): string {
  const indent = ' '.repeat(Math.max(0, column - Math.max(0, source.search(/\(|\S+\s*=>/))));
  return `(${'\n'.repeat(line)}${indent}${source})\n//# sourceURL=${url}`;
}

/** Asks the in-process inspector where a function was written. It opens no port. */
async function locate(fn: AnyFunction): Promise<Origin | undefined> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  const slot = `basketmill_${Math.random().toString(36).slice(2)}`;
  Reflect.set(globalThis, slot, fn);
  session.connect();
  try {
    const { objectId = '' } = (await session.post('Runtime.evaluate', { expression: slot })).result;
    const { internalProperties } = await session.post('Runtime.getProperties', { objectId });
    const place = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value;
    if (place && !scriptUrls.has(place.scriptId)) {
      // This goes through every script of the process, so it is done once for each that has such a function.
      session.on('Debugger.scriptParsed', ({ params }) => {
        if (params.scriptId === place.scriptId) scriptUrls.set(params.scriptId, params.url);
      });
      await session.post('Debugger.enable');
    }
    const found = scriptUrls.get(place?.scriptId) ?? '';
    const url = isAbsolute(found) ? pathToFileURL(found).href : found;
    return url.startsWith('file:') ? { url, line: place.lineNumber, column: place.columnNumber } : undefined;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, slot);
  }
}

function isEntryScript(path: string): boolean {
  try {
    return realpathSync(process.argv[1]) === path;
  } catch {
    return false;
  }
}

/** Importing a module runs it. So the entry script is never imported, nor a module that shows no such export. */
async function exportName(fn: AnyFunction, url: string): Promise<string | undefined> {
  const path = fileURLToPath(url);
  if (!/^[\w$]+$/.test(fn.name) || isEntryScript(path)) return undefined;
  const name = fn.name.replaceAll('$', '\\$');
  const exportsIt = new RegExp(`\\bexport(s\\.|s\\s*=\\s*\\{[^}]*|\\s*\\{[^}]*|\\s[\\w\\s*]*)(?<![\\w$])${name}\\b`);
  try {
    if (!exportsIt.test(readFileSync(path, 'utf8'))) return undefined;
    const exports = await import(url);
    return Object.keys(exports).find((key) => exports[key] === fn);
  } catch {
    // A loader or test runner made this module, and a worker could not import it either.
    return undefined;
  }
}
