// The shape that docs/architecture.md describes, tried on a copy of the sources.
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from './helpers.js';

const { path } = scratchFolder();

function copyOfSources() {
  const copy = path();
  for (const name of ['src', 'jobs', 'workers', 'bench', 'biome.json', 'tsconfig.json', 'package.json', '.gitignore']) {
    cpSync(name, join(copy, name), { recursive: true });
  }
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  return copy;
}

const runTool = (cwd, tool, ...args) =>
  spawnSync(process.execPath, [resolve('node_modules', tool), ...args], { cwd, encoding: 'utf8' });

test('the linter rejects each kind of wrong import, and nothing else', () => {
  const RESTRICTED = 'lint/style/noRestrictedImports';
  const WRONG = [
    ['jobs/back.ts', "export { mine } from '../src/api/itemsets/mine.js';", RESTRICTED],
    ['src/output/types.ts', "export type { Row } from '../measure/rows.js';", RESTRICTED],
    ['src/input/formats/beside.ts', "export const later = () => import('../../mining/fp-tree.js');", RESTRICTED],
    ['src/engine/up.ts', "export { spellItem } from '../output/formats.js';", RESTRICTED],
    ['src/engine/output/up.ts', "export { spellItem } from '../../output/formats.js';", RESTRICTED],
    ['src/api/run/up.ts', "export { serve } from '../../python/serve.js';", RESTRICTED],
    ['src/model/options/up.ts', "export { listOf } from '../../input/options.js';", RESTRICTED],
    ['src/model/anything.ts', "export { join } from 'node:path';", RESTRICTED],
    ['src/planning/past-index.ts', "export { Scheduler } from '../engine/scheduler.js';", RESTRICTED],
    ['workers/past-index.ts', "export { runTask } from '../src/engine/executors/run-task.js';", RESTRICTED],
    [
      'src/mining/hen.ts',
      "import { egg } from './egg.js';\nexport const hen = () => egg;",
      'lint/suspicious/noImportCycles',
    ],
    [
      'src/mining/egg.ts',
      "import { hen } from './hen.js';\nexport const egg = () => hen;",
      'lint/suspicious/noImportCycles',
    ],
  ];
  const copy = copyOfSources();
  for (const [file, source] of WRONG) writeFileSync(join(copy, file), `${source}\n`);
  const { stdout } = runTool(
    copy,
    '@biomejs/biome/bin/biome',
    'lint',
    '--vcs-enabled=false',
    '--reporter=github',
    'src',
    'jobs',
    'workers',
  );
  const found = [...stdout.matchAll(/^::error title=([^,]+),file=([^,]+)/gm)].map(
    ([, rule, file]) => `${relative(realpathSync(copy), file)} ${rule}`,
  );
  expect(found.filter((line) => !line.includes('.generated.')).sort()).toEqual(
    WRONG.map(([file, , rule]) => `${file} ${rule}`).sort(),
  );
});

test('all else compiles against the engine less its @internal members', () => {
  const copy = copyOfSources();
  rmSync(join(copy, 'src/engine'), { recursive: true });
  cpSync('dist/types/src/engine', join(copy, 'src/engine'), { recursive: true });
  appendFileSync(join(copy, 'jobs/son.ts'), 'export const peek = (baskets: Dataset<Rows>) => baskets.lineage;\n');
  const { stdout } = runTool(copy, 'typescript/bin/tsc', '--noEmit');
  expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^jobs.son.ts.*'lineage' does not exist/)]);
});

test('the built-in jobs take from the engine only what the package exports', () => {
  const namesIn = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/\{([^}]*)\} from '[^']*engine\/index\.js'/g)].flatMap(([, list]) =>
      list.replaceAll('type ', '').match(/\w+/g),
    );
  const files = ['jobs', 'src/planning', 'src/mining'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const used = new Set(files.filter((file) => /\.(ts|mjs)$/.test(file)).flatMap(namesIn));
  expect(used).toContain('Dataset');
  // The package's Context is the engine's with more sources.
  expect(['Context', ...namesIn('src/index.ts')]).toEqual(expect.arrayContaining([...used]));
});

test('no source folder has more than 20 files side by side', () => {
  const files = ['src', 'jobs', 'workers', 'scripts', 'python/basketmill']
    .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile());
  const folders = files.map(({ parentPath }) => parentPath);
  expect(folders).toContain(join('src', 'api', 'rules'));
  expect([...new Set(folders)].filter((folder) => folders.filter((each) => each === folder).length > 20)).toEqual([]);
});

test('a stage of reading imports none that comes after it', () => {
  const stages = ['sources', 'detect', 'formats', 'baskets'];
  const imports = stages.flatMap((stage) =>
    readdirSync(`src/input/${stage}`, { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => [...readFileSync(`src/input/${stage}/${name}`, 'utf8').matchAll(/from '(?:\.\.\/)+(\w+)\//g)])
      .map(([, imported]) => [stage, imported]),
  );
  expect(imports).toContainEqual(['baskets', 'formats']);
  expect(imports.filter(([stage, imported]) => stages.indexOf(imported) > stages.indexOf(stage))).toEqual([]);
});
