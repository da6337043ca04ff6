// Compiles kernels/ with AssemblyScript into a module that carries the Wasm as text, so bundles need no other file.
import { readdirSync, statSync, writeFileSync } from 'node:fs';

const TARGET = 'src/mining/kernels.generated.ts';
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildKernels() {
  const sources = ['scripts/build-kernels.mjs', ...readdirSync('kernels').map((name) => `kernels/${name}`)];
  if (sources.every((path) => modified(path) < modified(TARGET))) return;

  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  // Node 20 does not inline Wasm calls, so small functions are inlined here and the source can stay factored.
  binaryen.setAlwaysInlineMaxSize(40);
  binaryen.setFlexibleInlineMaxSize(200);
  binaryen.setAllowInliningFunctionsWithLoops(true);

  let wasm;
  // The two warnings concern 64-bit Wasm and vectors that cross into JavaScript. Neither occurs here.
  const quiet = '--disableWarning 201 --disableWarning 112';
  const flags = `-O3 --noAssert --runtime stub --enable simd --use abort= ${quiet} --outFile kernels.wasm`.split(' ');
  const { error } = await asc.main(['kernels/index.ts', ...flags], {
    stderr: process.stderr,
    writeFile(_name, contents) {
      wasm = contents;
    },
  });
  if (error) throw error;
  writeFileSync(TARGET, `export const KERNELS_BASE64: string = '${Buffer.from(wasm).toString('base64')}';\n`);
}
