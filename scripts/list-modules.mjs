// Lists the modules whose exported functions can run in tasks, so that nobody has to keep that list by hand.
import { readdirSync, writeFileSync } from 'node:fs';

const FOLDERS = [
  'jobs',
  ...['planning', 'input', 'mining', 'output', 'generate', 'wasm', 'model'].map((name) => `src/${name}`),
];
/** The pages of a report load only when one is asked for, and the kernels are not JavaScript. */
const LEFT_OUT = /^src\/(output\/report|wasm\/kernels)/;

export function listModules() {
  const modules = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  )
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.ts') && !LEFT_OUT.test(path))
    .map((path) => path.slice(0, -'.ts'.length))
    .sort();
  const imports = modules.map((name, index) => `import * as module${index} from '../../${name}.js';\n`);
  const entries = modules.map((name, index) => `  '${name}': module${index},\n`);
  writeFileSync('src/api/modules.generated.ts', `${imports.join('')}export const MODULES = {\n${entries.join('')}};\n`);
}
