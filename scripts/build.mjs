// Builds dist/: the Wasm kernels, the bundles with their packages and code cache, the reports' scripts and the types.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tokenizer } from 'acorn';
import { build } from 'esbuild';
import { buildKernels, kernelsInAFile } from './build-kernels.mjs';
import { buildPackages, onDemand } from './build-packages.mjs';
import { isBuilt, markBuiltFrom, receipt } from './build-receipt.mjs';
import { listModules } from './list-modules.mjs';
import { writeNotices } from './write-notices.mjs';
import { writeOptions } from './write-options.mjs';

if (isBuilt()) process.exit(0);

const { dependencies, devDependencies, version } = JSON.parse(readFileSync('package.json', 'utf8'));

// Every run needs these two, and they load sooner from the same file.
const ALWAYS_LOADED = ['msgpackr', 'yargs-parser'];
const packages = onDemand(Object.keys(devDependencies).filter((name) => !ALWAYS_LOADED.includes(name)));
const common = {
  bundle: true,
  metafile: true,
  platform: 'node',
  target: 'node20.19',
  // Piscina loads its native add-on only to lower a thread's priority, which is never asked of it.
  external: [...Object.keys(dependencies), '@napi-rs/nice'],
  plugins: [packages.plugin],
  // The Node entry of msgpackr looks for a native add-on, which costs more start-up time than it saves.
  alias: { msgpackr: './node_modules/msgpackr/index.js' },
  logLevel: 'warning',
};
// Node 20 starts CommonJS sooner than a module.
const commonJs = {
  ...common,
  format: 'cjs',
  define: { 'import.meta.url': 'importMetaUrl', BASKETMILL_VERSION: JSON.stringify(version) },
  banner: { js: "'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;" },
};

/** A bundle as the function that src/launcher.ts calls. */
async function buildForLauncher(entry, outfile, options = {}) {
  const define = { ...commonJs.define, 'globalThis.eval': 'evaluate' };
  // Every thread reads all of it as it starts. Names stay, for plans and stack traces.
  const compact = { minifyWhitespace: true, lineLimit: 500 };
  const result = await build({ ...commonJs, ...compact, define, entryPoints: [entry], write: false, ...options });
  const [{ text }] = result.outputFiles;
  const imports = new Set();
  for (const { type, start } of tokenizer(text, { ecmaVersion: 'latest' }))
    if (type.keyword === 'import') imports.add(start);
  const body = text.replace(/import(?=\()/g, (word, at) => (imports.has(at) ? 'importModule' : word));
  // The launcher reads it byte by byte. esbuild escapes all other characters, but not those in a pattern.
  const [beyondAscii] = /[^\0-\x7f].*/.exec(body) ?? [];
  if (beyondAscii) throw new Error(`Write the characters beyond ASCII as escapes in: ${beyondAscii.trim()}`);
  writeFileSync(outfile, `(function (module, require, __filename, importModule, evaluate) {${body}})`);
  return result;
}

function buildLauncher(outfile, statement, hashbang = '') {
  const contents = `${hashbang}import { launch } from './src/launcher.js';\n${statement}`;
  return build({ ...commonJs, stdin: { contents, resolveDir: '.' }, outfile });
}

/** Piscina starts its threads on the worker.js beside it, which must be CommonJS. That loads dist/thread.cjs. */
async function buildPiscina() {
  const banner = { js: "'use strict';\nconst __dirname = require('node:path').dirname(__filename);" };
  const worker = await build({ ...commonJs, entryPoints: ['workers/pool.cjs'], outfile: 'dist/piscina/worker.js' });
  writeFileSync('dist/piscina/package.json', '{ "type": "commonjs" }\n');
  return [
    worker,
    await buildForLauncher('node_modules/piscina/dist/esm-wrapper.mjs', 'dist/piscina/pool.bundle', { banner }),
  ];
}

/** One file with the AWS SDK, which Spark ships too. The SDK's modules, unlike its CommonJS, can be shaken. */
function buildRemoteService() {
  const options = {
    plugins: [],
    mainFields: ['module', 'main'],
    conditions: ['module'],
    minifyWhitespace: true,
    lineLimit: 500,
  };
  return build({
    ...commonJs,
    ...options,
    entryPoints: ['src/engine/stores/service/main.ts'],
    outfile: 'dist/remote.cjs',
  });
}

/** The scripts and styles that a report carries inside it. */
function buildBrowserFiles() {
  const names = ['explorer.ts', 'page.ts', 'styles/explorer.css', 'styles/page.css', 'styles/sweep.css'];
  return build({
    entryPoints: names.map((name) => `src/output/report/browser/${name}`),
    outdir: 'dist/browser',
    entryNames: '[name]',
    bundle: true,
    metafile: true,
    minify: true,
    target: ['chrome111', 'firefox121', 'safari16.4'],
    logLevel: 'warning',
  });
}

rmSync('dist', { recursive: true, force: true });
await buildKernels();
writeOptions();
listModules();
// Taken now, so that a file which is edited during the build is built again.
const inputs = receipt();
const builds = await Promise.all([
  buildLauncher('dist/cli.cjs', "launch('program.bundle').runCommandLine();", '#!/usr/bin/env node\n'),
  buildLauncher(
    'dist/thread.cjs',
    "module.exports = launch('program.bundle').serveThread(require.main.exports.moving);",
  ),
  buildLauncher('dist/python.cjs', "launch('program.bundle').servePython();"),
  build({ ...commonJs, entryPoints: ['workers/trial.ts'], outfile: 'dist/trial.cjs' }),
  // Spark's executors have no packages installed, so this one holds all that a task may load.
  build({ ...commonJs, entryPoints: ['workers/spark.ts'], outfile: 'dist/spark-worker.cjs', plugins: [] }),
  buildRemoteService(),
  build({ ...common, format: 'esm', entryPoints: ['src/index.ts'], outfile: 'dist/index.js' }),
  buildBrowserFiles(),
]);
builds.push(
  await buildForLauncher('src/program.ts', 'dist/program.bundle', { plugins: [packages.plugin, kernelsInAFile] }),
  ...(await buildPiscina()),
);
builds.push(await buildPackages(packages.imported, { ...commonJs, plugins: [] }));
writeNotices(builds, 'dist/NOTICES.txt');
chmodSync('dist/cli.cjs', 0o755);

// V8 compiles a function when it is first called, so the cache grows over some typical runs.
for (const flags of ['', '--format fimi --partitions 2', '--format fimi --closed --output dist/run']) {
  const args = `dist/cli.cjs mine datasets/shop.csv --support 5% --quiet ${flags}`.trim().split(' ');
  execFileSync(process.execPath, args, { env: { ...process.env, BASKETMILL_WRITE_CODE_CACHE: '1' } });
}
rmSync('dist/run');

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
markBuiltFrom(inputs);
