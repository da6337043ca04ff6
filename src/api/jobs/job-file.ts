// Loads a user's job file, for `run` and for the measured runs of `bench` and `tune`.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type ContextOptions, checkSettings, loadCompiler, WorkDir } from '../../engine/index.js';
import { snapshotFile } from '../../input/sources/files.js';
import { errorCode, UsageError } from '../../model/errors.js';

type Job = (context: unknown, args: string[]) => unknown;

const compiled = new Map<string, string>();

/**
 * Gives the path of the job as JavaScript. What it compiles lasts as long as the process, so a measured run calls this
 * before it starts its clock.
 */
export async function compileJob(given: string, options: ContextOptions): Promise<string> {
  const { path } = snapshotFile(given);
  if (!/\.[cm]?ts$/.test(path)) return path;
  process.setSourceMapsEnabled(true);
  if (!compiled.has(path)) {
    const folder = new WorkDir(checkSettings(options).workDir).ensure();
    compiled.set(path, await (await loadCompiler()).compileModules(path, folder));
  }
  return compiled.get(path) as string;
}

async function explainImportError(path: string, error: unknown): Promise<never> {
  if (errorCode(error) === 'ERR_MODULE_NOT_FOUND' && String(error).includes("package 'basketmill'")) {
    throw new UsageError(
      `${path} imports basketmill, which is not installed in its folder. Install it there with npm.`,
    );
  }
  const fault = error instanceof SyntaxError && (await (await loadCompiler()).findSyntaxError(resolve(path)));
  throw fault ? Object.assign(new SyntaxError(fault), { code: 'SYNTAX' }) : error;
}

export async function loadJob(path: string, options: ContextOptions): Promise<Job> {
  const { href } = pathToFileURL(await compileJob(path, options));
  const { default: exported } = await import(href).catch((error) => explainImportError(path, error));
  // In CommonJS, `export default` is a field of the exports.
  const job = typeof exported === 'function' ? exported : exported?.default;
  if (typeof job === 'function') return job;
  throw new UsageError(`${path} has no job in it. Add: export default async function (context, args) { ... }`);
}
