// Decides, on the driver, how a function travels: by its registered name, by URL and export name, or as source.
import { readFileSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../model/errors.js';
import type { FunctionRef } from '../scheduling/task.js';
import { locate } from './function-origin.js';
import { type AnyFunction, builtinName } from './function-registry.js';
import type { Place } from './source-places.js';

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
  const { findCaptures, explainCaptures, labelOf } = await import('./captures.js');
  const captures = await findCaptures(fn);
  if (!captures) {
    throw new UsageError(
      `${labelOf(fn, source)} is native, bound or a method, so it cannot travel. Wrap it in an arrow function.`,
    );
  }
  if (captures.names.length > 0) throw new UsageError(await explainCaptures(fn, captures, call, origin));
  return { source: origin ? keepPosition(source, origin) : `(${source})` };
}

/** Pads the source so that a stack trace points into the user's file. */
function keepPosition(source: string, { url, line, column }: Place): string {
  return `(${'\n'.repeat(line)}${' '.repeat(column)}${source})\n//# sourceURL=${url}`;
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
