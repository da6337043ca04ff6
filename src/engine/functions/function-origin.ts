// Asks the in-process inspector where a function was written, and what it sees there. It opens no port.
import type { Session } from 'node:inspector/promises';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AnyFunction } from './function-registry.js';
import type { Place } from './source-places.js';

type InternalProperty = { objectId?: string; value?: { scriptId: string; lineNumber: number; columnNumber: number } };

const scriptUrls = new Map<string, string>();

/** `slot` names a global variable through which values pass between the program and the inspector. */
async function withInternal<T>(
  fn: AnyFunction,
  property: string,
  use: (internal: InternalProperty, session: Session, slot: string) => Promise<T>,
): Promise<T> {
  const session = new (await import('node:inspector/promises')).Session();
  const slot = `basketmill_${Math.random().toString(36).slice(2)}`;
  Reflect.set(globalThis, slot, fn);
  session.connect();
  try {
    const { objectId = '' } = (await session.post('Runtime.evaluate', { expression: slot })).result;
    const { internalProperties } = await session.post('Runtime.getProperties', { objectId });
    return await use(internalProperties?.find(({ name }) => name === property)?.value ?? {}, session, slot);
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, slot);
  }
}

/** Where the function's source starts. */
export function locate(fn: AnyFunction): Promise<Place | undefined> {
  return withInternal(fn, '[[FunctionLocation]]', async ({ value: place }, session) => {
    if (!place) return undefined;
    if (!scriptUrls.has(place.scriptId)) {
      // This goes through every script of the process, so it is done once for each that has such a function.
      session.on('Debugger.scriptParsed', ({ params }) => {
        if (params.scriptId === place.scriptId) scriptUrls.set(params.scriptId, params.url);
      });
      await session.post('Debugger.enable');
    }
    const found = scriptUrls.get(place.scriptId) ?? '';
    const url = isAbsolute(found) ? pathToFileURL(found).href : found;
    // V8 gives the start of an arrow function, and the parameters of any other.
    const head = /^(async\s+)?function\b[^(]*/.exec(String(fn))?.[0] ?? '';
    const column = Math.max(0, place.columnNumber - head.length);
    return url.startsWith('file:') ? { url, line: place.lineNumber, column } : undefined;
  });
}

/** What these names stand for in the scopes around the function, for those that are not simply global. */
export function outerValues(fn: AnyFunction, names: string[]): Promise<Map<string, unknown>> {
  return withInternal(fn, '[[Scopes]]', async ({ objectId }, session, slot) => {
    if (!objectId) return new Map();
    const functionDeclaration = `function () { ${slot} = Array.from(this, (scope) => scope.object); }`;
    await session.post('Runtime.callFunctionOn', { objectId, functionDeclaration });
    const scopes: object[] = Reflect.get(globalThis, slot).filter((scope: object) => scope !== globalThis);
    const scopeOf = (name: string): object | undefined => scopes.find((scope) => Object.hasOwn(scope, name));
    return new Map(names.filter(scopeOf).map((name) => [name, Reflect.get(scopeOf(name) as object, name)]));
  });
}
