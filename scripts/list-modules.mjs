// Lists the functions that can run in tasks, which are all that these folders export, so that nobody keeps that list.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const FOLDERS = [
  'jobs',
  ...['planning', 'input', 'mining', 'output', 'generate', 'wasm', 'model'].map((name) => `src/${name}`),
];
/** The pages of a report load only when one is asked for, and the kernels are not JavaScript. */
const LEFT_OUT = /^src\/output\/report|\.kernel\.ts$|\.generated\.ts$/;
/** Plain lists of names load several times faster than a namespace object for each module. */
const EXPORTED = /^export (?:(?:async )?function\*? (\w+)|const ([a-z]\w*)|(default) )/gm;

export function listModules() {
  const paths = FOLDERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.ts') && !LEFT_OUT.test(path))
    .sort();
  let [imports, entries] = ['', ''];
  for (const [index, path] of paths.entries()) {
    const names = Array.from(readFileSync(path, 'utf8').matchAll(EXPORTED), (match) => match.findLast(Boolean));
    if (names.length === 0) continue;
    const module = path.slice(0, -'.ts'.length);
    imports += `import * as module${index} from '../../${module}.js';\n`;
    entries += `  '${module}': { ${names.map((name) => `${name}: module${index}.${name}`).join(', ')} },\n`;
  }
  writeFileSync('src/api/modules.generated.ts', `${imports}export const MODULES = {\n${entries}};\n`);
}
