// Compiles the kernels with AssemblyScript into a module that carries the Wasm as text, so bundles need no other file.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf, filesAt } from './digest.mjs';

const SOURCE = 'src/wasm';
const TARGET = 'src/wasm/kernels.generated.ts';
const COMPILER = ['scripts/build-kernels.mjs', 'node_modules/assemblyscript/package.json'];
/** Compiling is most of a build's time. With this variable, builds in other folders share the result. */
const CACHE = process.env.BASKETMILL_KERNEL_CACHE ?? '.cache/kernels';

export async function buildKernels() {
  const kernels = filesAt(SOURCE).filter((file) => file.endsWith('.kernel.ts'));
  const cached = join(CACHE, digestOf([...COMPILER, ...kernels]));
  if (!existsSync(cached)) {
    const draft = `${cached}.${process.pid}`;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(draft, await compileKernels());
    renameSync(draft, cached);
  }
  copyFileSync(cached, TARGET);
}

/**
 * An esbuild plugin for a bundle in dist/ that reads the Wasm from a file beside it. As text it would be read twice at
 * every start, with the bundle and with its code cache, and take the heap to where V8 starts a full collection.
 */
export const kernelsInAFile = {
  name: 'kernels in a file',
  setup(build) {
    build.onLoad({ filter: /kernels\.generated\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, 'utf8').replace(/Buffer\.from\('(.*)', 'base64'\)/, (_, text) => {
        writeFileSync('dist/kernels.wasm', text, 'base64');
        return "process.getBuiltinModule('node:fs').readFileSync(new URL('kernels.wasm', import.meta.url))";
      });
      return { contents, loader: 'ts' };
    });
  },
};

async function compileKernels() {
  const { default: asc } = await import('assemblyscript/asc');
  let wasm;
  // The two warnings concern 64-bit Wasm and vectors that cross into JavaScript. Neither occurs here.
  const quiet = '--disableWarning 201 --disableWarning 112';
  const flags = `-O3 --debug --noAssert --runtime stub --enable simd --use abort= ${quiet} --outFile kernels.wasm`;
  const { error } = await asc.main([`${SOURCE}/index.kernel.ts`, ...flags.split(' ')], {
    stderr: process.stderr,
    writeFile(_name, contents) {
      wasm = contents;
    },
  });
  if (error) throw error;
  const binary = Buffer.from(await inlineSmallFunctions(wasm));
  return `${declareExports(binary)}export const kernelBinary = (): Uint8Array => Buffer.from('${binary.toString('base64')}', 'base64');\n`;
}

/**
 * Wasm takes a missing argument for 0, so the type checker is told how many each kernel has. The kernels' constants
 * are copied, so that a memory layout is written only in them.
 */
function declareExports(binary) {
  const host = new Proxy({}, { get: () => () => {} });
  const exports = Object.entries(
    new WebAssembly.Instance(new WebAssembly.Module(binary), { 'host.kernel': host }).exports,
  );
  const calls = exports
    .filter(([, value]) => typeof value === 'function')
    .map(
      ([name, { length }]) => `  ${name}(...args: [${Array(length).fill('number | boolean').join(', ')}]): number;\n`,
    );
  const constants = exports
    .filter(([, value]) => value instanceof WebAssembly.Global)
    .map(([name, { value }]) => `export const ${name} = ${value};\n`);
  return `export interface KernelCalls {\n${calls.join('')}}\n${constants.join('')}`;
}

/** Node 20 does not inline Wasm calls. Doing it here lets the source stay in small functions. */
async function inlineSmallFunctions(wasm) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  const module = binaryen.readBinary(wasm);
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setAlwaysInlineMaxSize(130);
  // No data lies below 1,024, so a constant that is added to an address can become the offset of its load.
  binaryen.setLowMemoryUnused(true);
  // Function names make profiles readable.
  binaryen.setDebugInfo(true);
  module.optimize();
  return module.emitBinary();
}
