// Turns references back into functions on a worker, and keeps the names of the functions that ship with the package.
import type { FunctionRef } from '../scheduling/task.js';

// biome-ignore lint/suspicious/noExplicitAny: stands for every function type
export type AnyFunction = (...args: any[]) => unknown;

const builtins: Record<string, Record<string, unknown>> = {};
/** Of those that were asked for. A run uses a few dozen, and a table of all would slow every start. */
const builtinNames = new WeakMap<AnyFunction, string>();
const compiled = new Map<string, AnyFunction>();

/** Lets the functions that these modules export travel by name. The driver and the workers register the same. */
export function registerFunctions(modules: Record<string, object>): void {
  Object.assign(builtins, modules);
}

function findName(fn: AnyFunction): string | undefined {
  for (const moduleName in builtins) if (builtins[moduleName][fn.name] === fn) return `${moduleName}.${fn.name}`;
  // It is a default export, or the bundler has renamed it.
  for (const moduleName in builtins)
    for (const name in builtins[moduleName]) if (builtins[moduleName][name] === fn) return `${moduleName}.${name}`;
}

export function builtinName(fn: AnyFunction): string | undefined {
  const name = builtinNames.get(fn) ?? findName(fn);
  if (name) builtinNames.set(fn, name);
  return name;
}

function builtinNamed(name: string): unknown {
  const dot = name.lastIndexOf('.');
  return builtins[name.slice(0, dot)]?.[name.slice(dot + 1)];
}

export async function loadFunction(ref: FunctionRef): Promise<AnyFunction> {
  if ('source' in ref) {
    // biome-ignore lint/security/noGlobalEval: the source is the user's own function, and keeps its line numbers this way
    const fn = compiled.get(ref.source) ?? globalThis.eval(`'use strict';${ref.source}`);
    compiled.set(ref.source, fn);
    return fn;
  }
  const fn = 'builtin' in ref ? builtinNamed(ref.builtin) : (await import(ref.url))[ref.name];
  if (typeof fn !== 'function') throw new Error(`The worker cannot find the function ${JSON.stringify(ref)}.`);
  return fn;
}
