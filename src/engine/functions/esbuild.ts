// What compiling a TypeScript job and bundling a job for Spark have in common.
import { delimiter, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildOptions, BuildResult } from 'esbuild-wasm';

/** This form of esbuild has no install script. It runs in the first `node` on the path, which is to be this one. */
export async function build(options: BuildOptions): Promise<BuildResult<{ write: false }>> {
  const esbuild = await import('esbuild-wasm');
  const { PATH = '' } = process.env;
  process.env.PATH = `${dirname(process.execPath)}${delimiter}${PATH}`;
  try {
    return esbuild.build({
      bundle: true,
      platform: 'node',
      target: 'node20.19',
      sourcemap: 'inline',
      sourcesContent: false,
      logLevel: 'silent',
      ...options,
      write: false,
    });
  } finally {
    process.env.PATH = PATH;
  }
}

/** The place and text of a failed build's first error. Any other error is thrown again. */
export function faultOf(error: unknown): string {
  const [fault] = (error as Partial<BuildResult>).errors ?? [];
  if (!fault) throw error;
  return `${fault.location ? `${fault.location.file}, line ${fault.location.line}: ` : ''}${fault.text}.`;
}

/** With these definitions a module still learns where it was written, and so finds the files beside it. */
export function locationOf(path: string): Record<string, string> {
  const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((text) => JSON.stringify(text));
  return {
    'import.meta.url': url,
    'import.meta.filename': file,
    'import.meta.dirname': folder,
    __filename: file,
    __dirname: folder,
  };
}
