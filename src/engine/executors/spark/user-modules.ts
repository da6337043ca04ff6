// Executors have neither the user's files nor their packages, so exported functions travel in a bundle.
import { readFile, writeFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild-wasm';
import { UsageError } from '../../../model/errors.js';
import { build, faultOf, locationOf } from '../../functions/esbuild.js';
import type { Argument, FunctionRef, Plan, Task } from '../../scheduling/task.js';
import { packageFile } from '../package-files.js';

type Exported = Extract<FunctionRef, { url: string }>;

function replaceExported(plan: Plan, replace: (ref: Exported) => FunctionRef): Plan {
  if (plan.kind === 'blocks') return plan;
  if (plan.kind === 'cache') return { ...plan, input: replaceExported(plan.input, replace) };
  const swap = (ref: FunctionRef): FunctionRef => ('url' in ref ? replace(ref) : ref);
  const swapIn = (argument: Argument): Argument =>
    'function' in argument ? { function: swap(argument.function), bound: argument.bound.map(swapIn) } : argument;
  return {
    ...plan,
    operator: swap(plan.operator),
    args: plan.args.map(swapIn),
    inputs: plan.inputs.map((input) => replaceExported(input, replace)),
  };
}

/**
 * All functions met so far share one bundle, so that a module which two of them import is loaded once, as on a thread.
 * Spark never replaces a file, so a stage that brings a new function gets a bundle with a new name.
 */
export class UserModules {
  private functions = new Map<string, Exported & { alias: string }>();

  constructor(
    private readonly folder: string,
    private readonly ship: (path: string) => void,
  ) {}

  /** Ships what the tasks need, and returns them with their functions named by their place in the bundle. */
  async link(tasks: Task[]): Promise<Task[]> {
    const functions = new Map(this.functions);
    const keyOf = ({ url, name }: Exported): string => `${name} ${url}`;
    const note = (ref: Exported): FunctionRef => {
      if (!functions.has(keyOf(ref))) functions.set(keyOf(ref), { ...ref, alias: `f${functions.size}` });
      return ref;
    };
    for (const { plan } of tasks) replaceExported(plan, note);

    const file = `basketmill-job-${functions.size}.mjs`;
    if (functions.size > this.functions.size) {
      const exports = [...functions.values()].map(
        ({ url, name, alias }) => `export { ${JSON.stringify(name)} as ${alias} } from ${quotedPath(url)};`,
      );
      await writeFile(join(this.folder, file), await bundle(exports.join('\n')));
      this.ship(join(this.folder, file));
      this.functions = functions;
    }
    // Spark puts the bundle beside the worker's own file, which is the one that imports it.
    const inBundle = (ref: Exported): FunctionRef => ({
      url: `./${file}`,
      name: functions.get(keyOf(ref))?.alias ?? '',
    });
    return tasks.map((task) => ({ ...task, plan: replaceExported(task.plan, inBundle) }));
  }
}

const quotedPath = (url: string): string => JSON.stringify(fileURLToPath(url));

async function bundle(entry: string): Promise<Uint8Array> {
  try {
    const { outputFiles } = await build({
      stdin: { contents: entry, resolveDir: '/' },
      format: 'esm',
      keepNames: true,
      // With these, a stack trace names the user's files and lines.
      outfile: '/job.mjs',
      sourceRoot: 'file:///',
      banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
      plugins: [fileUrls, withoutDriverPackages, keepLocations],
    });
    return outputFiles[0].contents;
  } catch (error) {
    throw new UsageError(
      `Cannot bundle the job for Spark. ${faultOf(error)} ` +
        "Move the tasks' functions to a module that imports only installed JavaScript and JSON, and no native add-on.",
    );
  }
}

/** Compiled TypeScript imports by these. */
const fileUrls: Plugin = {
  name: 'file-urls',
  setup: (build) => build.onResolve({ filter: /^file:/ }, ({ path }) => ({ path: fileURLToPath(path) })),
};

/** A job may import this package, as for UsageError. Only a driver uses the bundler that it imports in turn. */
const withoutDriverPackages: Plugin = {
  name: 'without-driver-packages',
  setup(build) {
    const library = packageFile('dist/index.js');
    build.onResolve({ filter: /^[^./]/ }, ({ importer, path }) =>
      importer === library && !isBuiltin(path) ? { path, namespace: 'driver-only' } : undefined,
    );
    build.onLoad({ filter: /^/, namespace: 'driver-only' }, () => ({ contents: 'module.exports = {};' }));
  },
};

/** So that a module finds the files beside it on shared storage. */
const keepLocations: Plugin = {
  name: 'keep-locations',
  setup(build) {
    build.onLoad({ filter: /\.[cm]?js$/, namespace: 'file' }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
      const define = locationOf(path);
      return {
        contents: (await build.esbuild.transform(source, { define, sourcemap: 'inline', sourcefile: path })).code,
      };
    });
  },
};
