// Turns references back into functions on a worker, and keeps the names of the functions that ship with the package.
import type { FunctionRef } from '../scheduling/task.js';

// biome-ignore lint/suspicious/noExplicitAny: stands for every function type
export type AnyFunction = (...args: any[]) => unknown;

const builtins = new Map<string, AnyFunction>();
const builtinNames = new Map<AnyFunction, string>();
const compiled = new Map<string, AnyFunction>();

/** Lets the functions that these modules export travel by name. The driver and the workers register the same. */
export function registerFunctions(modules: Record<string, object>): void {
  for (const [moduleName, exports] of Object.entries(modules)) {
    for (const [name, value] of Object.entries(exports)) {
      if (typeof value !== 'function') continue;
      builtins.set(`${moduleName}.${name}`, value);
      builtinNames.set(value, `${moduleName}.${name}`);
    }
  }
}

export const builtinName = (fn: AnyFunction): string | undefined => builtinNames.get(fn);

export async function loadFunction(ref: FunctionRef): Promise<AnyFunction> {
  if ('source' in ref) {
    // biome-ignore lint/security/noGlobalEval: the source is the user's own function, and keeps its line numbers this way
    const fn = compiled.get(ref.source) ?? globalThis.eval(`'use strict';${ref.source}`);
    compiled.set(ref.source, fn);
    return fn;
  }
  const fn = 'builtin' in ref ? builtins.get(ref.builtin) : (await import(ref.url))[ref.name];
  if (typeof fn !== 'function') throw new Error(`The worker cannot find the function ${JSON.stringify(ref)}.`);
  return fn;
}
