// Loads a user's job file, for `run` and for the measured runs of `bench` and `tune`.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type ContextOptions, checkSettings, loadCompiler, WorkDir } from '../../engine/index.js';
import { snapshotFile } from '../../input/sources/files.js';
import { errorCode, UsageError } from '../../model/errors.js';
import { isRemote, redactUrl } from '../../model/urls.js';

type Job = (context: unknown, args: string[]) => unknown;

export interface JobFile {
  path: string;
  /** What `compileJob` gave for it in another process. */
  compiled?: string;
}

const TYPESCRIPT = /\.[cm]?ts$/;
const compiledPaths = new Map<string, string>();

/** Gives the path of the job as JavaScript. What it compiles lasts as long as the process. */
export async function compileJob(given: string, options: ContextOptions): Promise<string> {
  if (isRemote(given))
    throw new UsageError(`A job is a file on this machine, and ${redactUrl(given)} is not. Download it.`);
  const { path } = snapshotFile(given);
  if (!TYPESCRIPT.test(path)) return path;
  if (!compiledPaths.has(path)) {
    const folder = new WorkDir(checkSettings(options).workDir).ensure();
    compiledPaths.set(path, await (await loadCompiler()).compileModules(path, folder));
  }
  return compiledPaths.get(path) as string;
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

export async function loadJob({ path, compiled }: JobFile, options: ContextOptions): Promise<Job> {
  const { href } = pathToFileURL(compiled ?? (await compileJob(path, options)));
  if (TYPESCRIPT.test(path)) process.setSourceMapsEnabled(true);
  const { default: exported } = await import(href).catch((error) => explainImportError(path, error));
  // In CommonJS, `export default` is a field of the exports.
  const job = typeof exported === 'function' ? exported : exported?.default;
  if (typeof job === 'function') return job;
  throw new UsageError(`${path} has no job in it. Add: export default async function (context, args) { ... }`);
}
