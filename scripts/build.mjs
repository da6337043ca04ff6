// Builds dist/: the Wasm kernels, the self-contained bundles and the type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';

const { dependencies, version } = JSON.parse(readFileSync('package.json', 'utf8'));

// Every run needs these two, and bundled they load several times faster. The other packages load on demand.
const BUNDLED = ['msgpackr', 'yargs'];
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // The Node entry of msgpackr looks for a native add-on, which costs more start-up time than it saves.
  alias: { msgpackr: './node_modules/msgpackr/index.js' },
  logLevel: 'warning',
};
// The command and the worker are CommonJS because Node 20 starts it sooner than a module.
const commonJs = {
  ...common,
  format: 'cjs',
  define: { 'import.meta.url': 'importMetaUrl', BASKETMILL_VERSION: JSON.stringify(version) },
  banner: { js: "'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;" },
};

rmSync('dist', { recursive: true, force: true });
await buildKernels();
await Promise.all([
  build({ ...commonJs, entryPoints: ['src/cli/main.ts'], outfile: 'dist/cli.cjs' }),
  build({ ...commonJs, entryPoints: ['workers/thread.ts'], outfile: 'dist/thread.cjs' }),
  build({ ...commonJs, entryPoints: ['workers/trial.ts'], outfile: 'dist/trial.cjs' }),
  // Spark's executors have no packages installed, so this one holds all that a task may load.
  build({ ...commonJs, entryPoints: ['workers/spark.ts'], outfile: 'dist/spark-worker.cjs', external: ['esbuild'] }),
  build({ ...common, format: 'esm', entryPoints: ['src/index.ts'], outfile: 'dist/index.js' }),
]);
chmodSync('dist/cli.cjs', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
