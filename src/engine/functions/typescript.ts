// Compiles each TypeScript module of a job to a JavaScript module of its own. Workers and Spark then need no loader,
// and importing one module runs no other that it does not import.
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Plugin } from 'esbuild-wasm';
import { UsageError } from '../../model/errors.js';
import { build, faultOf, locationOf } from './esbuild.js';

const UNRESOLVED = 'Could not resolve';

const isCommonJs = (path: string): boolean => path.endsWith('.cts');

/** An import of `x.js` means `x.ts`, even where tsc has once left an `x.js`. */
function sourceOf(path: string, specifier: string): string | undefined {
  const source = specifier.startsWith('.') ? path.replace(/js$/, 'ts') : path;
  return /\.[cm]?ts$/.test(source) && existsSync(source) ? source : undefined;
}

/** As Node tells them apart where no package.json does. */
function hasModuleSyntax(path: string): boolean {
  try {
    compileFunction(readFileSync(path, 'utf8'));
    return false;
  } catch {
    return true;
  }
}

/**
 * Node finds only some of the names that a CommonJS module exports, and none of lodash's. Behind a CommonJS stand-in,
 * esbuild looks them up at run time, as tsc does. But `export *` can pass on only those that Node finds.
 */
function needsStandIn(path: string, specifier: string, importer: string): boolean {
  if (!/\.c?js$/.test(path) || hasModuleSyntax(path)) return false;
  const passedOn = readFileSync(importer, 'utf8').matchAll(/\bexport\s*\*\s*from\s*['"]([^'"]*)/g);
  return [...passedOn].every(([, from]) => from !== specifier);
}

/** Points each import at the file that it means, or for TypeScript at its compiled form. JSON is taken in. */
function linkImports(compiledPathOf: (source: string) => string): Plugin {
  const WITHIN = 'link-imports';
  const STAND_IN = 'commonjs';
  return {
    name: WITHIN,
    setup(build) {
      build.onResolve({ filter: /^/, namespace: STAND_IN }, ({ path }) => ({ path, external: true }));
      build.onLoad({ filter: /^/, namespace: STAND_IN }, ({ path }) => ({
        contents: `import * as loaded from ${JSON.stringify(path)}; module.exports = loaded.default;`,
      }));
      build.onResolve({ filter: /^/ }, async ({ path, kind: given, importer, resolveDir, pluginData }) => {
        if (given === 'entry-point' || pluginData === WITHIN || isBuiltin(path)) return undefined;
        const kind = given === 'import-statement' && isCommonJs(importer) ? 'require-call' : given;
        const found = await build.resolve(path, { kind, importer, resolveDir, pluginData: WITHIN });
        if (found.errors.length > 0 || found.external || found.path.endsWith('.json')) return undefined;
        const source = sourceOf(found.path, path);
        if (!source && kind === 'import-statement' && needsStandIn(found.path, path, importer))
          return { path: pathToFileURL(found.path).href, namespace: STAND_IN };
        const target = source ? compiledPathOf(source) : found.path;
        return { path: kind.startsWith('require') ? target : pathToFileURL(target).href, external: true };
      });
    },
  };
}

async function compile(source: string, plugin: Plugin): Promise<Uint8Array> {
  const ownRequire = `const require = process.getBuiltinModule('node:module').createRequire(${JSON.stringify(source)});`;
  try {
    const { outputFiles } = await build({
      entryPoints: [source],
      ...(isCommonJs(source) ? { format: 'cjs' } : { format: 'esm', banner: { js: ownRequire } }),
      treeShaking: false,
      // Node knows no condition `module`.
      conditions: [],
      define: locationOf(source),
      // Nothing is written there. It makes the source map's paths start in the source's folder.
      outdir: dirname(source),
      sourceRoot: pathToFileURL(join(dirname(source), '/')).href,
      plugins: [plugin],
    });
    return outputFiles[0].contents;
  } catch (error) {
    const fault = faultOf(error);
    const cure = fault.includes(UNRESOLVED) ? ' Check the path, or install the package with npm.' : '';
    throw new UsageError(`Cannot compile ${fault}${cure}`);
  }
}

/** Writes `entry` and the TypeScript that it imports into `folder`, and gives the path of the first. */
export async function compileModules(entry: string, folder: string): Promise<string> {
  const compiled = new Map<string, string>();
  const compiledPathOf = (source: string): string => {
    const name = `${compiled.size}-${basename(source)}.${isCommonJs(source) ? 'cjs' : 'mjs'}`;
    if (!compiled.has(source)) compiled.set(source, join(folder, name));
    return compiled.get(source) as string;
  };
  const first = compiledPathOf(realpathSync(entry));
  try {
    // The map grows as imports are found.
    for (const [source, path] of compiled) writeFileSync(path, await compile(source, linkImports(compiledPathOf)));
  } finally {
    // Its process would go on optimizing its Wasm beside the job.
    await (await import('esbuild-wasm')).stop();
  }
  return first;
}

/** Node does not say where a syntax error in an ES module is. This looks in `entry` and its own imports. */
export async function findSyntaxError(entry: string): Promise<string | undefined> {
  const fault = await build({ entryPoints: [entry], format: 'esm', packages: 'external' }).then(
    () => undefined,
    faultOf,
  );
  return fault?.includes(UNRESOLVED) ? undefined : fault;
}
