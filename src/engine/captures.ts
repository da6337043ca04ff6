import { runInNewContext } from 'node:vm';

/** Globals that Node adds to the language's own. Any other name on `globalThis` may be the driver's alone. */
const NODE_GLOBALS = `process Buffer console performance crypto fetch structuredClone URL URLSearchParams TextEncoder
  TextDecoder atob btoa setTimeout clearTimeout setInterval clearInterval setImmediate queueMicrotask AbortController
  AbortSignal Blob global`.split(/\s+/);

let workerGlobals: Set<string> | undefined;

/** The outer variables that a function's source reads or writes, or nothing if the source is no expression. */
export async function capturedNames(source: string): Promise<string[] | undefined> {
  const [{ parse }, { analyze }] = await Promise.all([import('acorn'), import('eslint-scope')]);
  workerGlobals ??= new Set([...runInNewContext('Object.getOwnPropertyNames(globalThis)'), ...NODE_GLOBALS]);
  let program: unknown;
  try {
    program = parse(`(${source})`, { ecmaVersion: 'latest', ranges: true });
  } catch {
    return undefined;
  }
  const { globalScope } = analyze(program as Parameters<typeof analyze>[0], { ecmaVersion: 2022 });
  const names = new Set(globalScope?.through.map(({ identifier }) => identifier.name));
  return [...names].filter((name) => !workerGlobals?.has(name));
}
