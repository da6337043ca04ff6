// Loads a bundle together with the bytecode that V8 compiled for it at build time. Node 20 has no such cache of its
// own, and compiling takes the command, and again each worker, longer than mining a small file does.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

export function launch<T>(bundleName: string): T {
  if (!process.getBuiltinModule) {
    console.error(`basketmill: Node ${process.version} is not supported. Install Node 22.3 or later, or Node 20.19.`);
    process.exit(1);
  }
  const path = fileURLToPath(new URL(bundleName, import.meta.url));
  const cachePath = `${path}.${process.version}-${process.platform}-${process.arch}.cache`;
  let cachedData: Buffer | undefined;
  try {
    cachedData = readFileSync(cachePath);
  } catch {
    // Built by another Node, so V8 compiles it as usual.
  }
  // The bundle is ASCII, and decoding it as UTF-8 takes milliseconds.
  const script = new Script(readFileSync(path, 'latin1'), { filename: path, cachedData });
  if (process.env.BASKETMILL_WRITE_CODE_CACHE)
    process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
  // A bare script cannot import, so it imports and evaluates through this module.
  const importModule = (specifier: string): Promise<unknown> => import(specifier);
  // biome-ignore lint/security/noGlobalEval: it stands in for the bundle's own call
  const evaluate = (source: string): unknown => globalThis.eval(source);
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(path), path, importModule, evaluate);
  return module.exports as T;
}
