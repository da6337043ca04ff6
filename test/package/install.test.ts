// Installs the package as a user would, outside the checkout. The git URL installs what is committed.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { jsonLines, scratchFolder } from '../helpers.js';

const { folder, path } = scratchFolder();
// A compiler that always fails shows that none is needed.
const NO_COMPILER = { CC: 'false', CXX: 'false' };
const env = { BASKETMILL_KERNEL_CACHE: resolve('.cache/kernels'), ...process.env, ...NO_COMPILER };
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

let packed: string | undefined;
const tarball = () =>
  (packed ??= join(folder, run('.', 'npm', 'pack', '--silent', '--pack-destination', folder).trim()));
const INSTALLS = {
  npm: () => ['npm', 'install', tarball()],
  'npm-without-scripts': () => ['npm', 'install', '--ignore-scripts', tarball()],
  pnpm: () => ['npx', '--yes', 'pnpm@12', 'add', '--store-dir', path('store'), tarball()],
  git: () => ['npm', 'install', `git+${pathToFileURL(resolve('.')).href}`],
};

const PROGRAM = `
import { createContext, evaluate, type Itemset, listBaskets, mine, recommendAll, rules } from 'basketmill';

const fromFile = await mine('node_modules/basketmill/datasets/shop.csv', { support: '8%' });
const fromArray: Itemset[] = (await mine([['a', 'b'], ['a']], { minCount: 2 })).itemsets;
const context = await createContext();
const doubled: number[] = await context.parallelize([1, 2]).map((n, by: number) => n * by, await context.broadcast(2)).collect();
const rows = await context.records('node_modules/basketmill/datasets/orders.csv');
const byOrder = rows.keyBy((row) => row.order_id).mapValues((row) => row.product_id);
const sizes = byOrder.aggregateByKey(0, (size) => size + 1, (a, b) => a + b).reduceByKey(context.bind((a: number, b: number, cap: number) => Math.min(a + b, cap), 9));
const [, [, size]]: [string, [string, number | null]] = await byOrder.leftOuterJoin(sizes).sortByKey(false).first();
const counts: Map<string, number> = await byOrder.countByKey();
const fromDataset = await mine(byOrder.groupByKey().values(), { support: '8%' });
if (!size || counts.size !== 200 || fromDataset.itemsets.length !== fromFile.itemsets.length) throw new Error('wrong');
const shop = 'node_modules/basketmill/datasets/shop.csv';
const tested = await rules(shop, { support: '8%', confidence: 0.5, significance: 0.01 });
const next: string = (await recommendAll(tested.rules, [['coffee']])).baskets[0].recommendations[0].item;
const behind: string[] = (await listBaskets(shop, { containing: [next] })).baskets[0].items;
const gain: number = (await evaluate(shop, { support: ['5%'], confidence: 0.5 })).settings[0].gain;
if (!behind.includes('milk') || gain <= 0) throw new Error('wrong');
// @ts-expect-error: a line is no pair
export const noPairs = () => context.textFile('x').groupByKey();
// @ts-expect-error: a pair is no basket
export const noBaskets = () => mine(byOrder.groupByKey(), { top: 1 });
await context.close();
// @ts-expect-error: the types know the algorithms
export const wrong = () => mine('x', { algorithm: 'magic' });
console.log(JSON.stringify([fromFile.summary.baskets, fromArray, doubled]));
`;

test.each(Object.keys(INSTALLS))('by %s, the command and the typed library work', { timeout: 900_000 }, (way) => {
  const project = path(way);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(project, 'use.ts'), PROGRAM);
  run(project, ...INSTALLS[way]());

  const mined = run(
    project,
    'npx',
    'basketmill',
    'mine',
    'node_modules/basketmill/datasets/shop.csv',
    '--top',
    '1',
    '--format',
    'fimi',
  );
  expect(mined).toMatch(/^milk \(\d+\)\n$/);
  // These load bundled packages.
  const flags = ['--top', '1', '--stopwords', 'en', '--output', 'top.parquet', '--report', 'top.html'];
  run(project, 'npx', 'basketmill', 'mine', 'node_modules/basketmill/datasets/shop.csv', ...flags);
  expect(run(project, 'npx', 'basketmill', 'inspect', 'top.parquet', '--items', 'items')).toContain('milk');
  expect(run(project, 'npx', 'basketmill', 'mine', '--help')).toContain('--support');
  const notices = readFileSync(join(project, 'node_modules/basketmill/dist/NOTICES.txt'), 'utf8');
  for (const name of ['msgpackr', 'd3-scale', 'mongodb']) expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
  run(
    project,
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'use.ts',
  );
  expect(JSON.parse(run(project, process.execPath, 'use.js'))).toEqual([
    200,
    [{ items: ['a'], count: 2, support: 1 }],
    [2, 4],
  ]);
});

test('the SON example passes strict tsc, finds what mine finds, and is swept', { timeout: 900_000 }, () => {
  const project = path('example');
  mkdirSync(project);
  // As `npm init` leaves it, the project is CommonJS.
  writeFileSync(join(project, 'package.json'), '{}');
  writeFileSync(join(project, 'tsconfig.json'), '{ "compilerOptions": { "strict": true, "module": "nodenext" } }');
  run(project, ...INSTALLS.npm());
  copyFileSync(join(project, 'node_modules/basketmill/examples/son.ts'), join(project, 'son.ts'));
  expect(readFileSync(join(project, 'son.ts'), 'utf8').split('\n').length).toBeLessThan(60);
  run(project, process.execPath, resolve('node_modules/typescript/bin/tsc'), '--noEmit');

  const basketmill = (...args) => jsonLines(run(project, 'npx', 'basketmill', ...args));
  const spelled = (itemsets) => itemsets.map(({ items, count }) => `${items.toSorted()} (${count})`).sort();
  const shop = 'node_modules/basketmill/datasets/shop.csv';
  const expected = basketmill('mine', shop, '--min-count', '16', '--format', 'jsonl');
  expect(expected.filter(({ items }) => items.length === 3)).not.toEqual([]);
  expect(spelled(basketmill('run', 'son.ts', shop, '16', '--partitions', '3'))).toEqual(spelled(expected));

  const sweep = ['--partitions', '1,4', '--repeats', '1', '--output', 'rows.jsonl'];
  run(project, 'npx', 'basketmill', 'bench', '--job', 'son.ts', shop, '16', ...sweep);
  expect(jsonLines(readFileSync(join(project, 'rows.jsonl'), 'utf8'))).toMatchObject([
    { status: 'ok', partitions: 1 },
    { status: 'ok', partitions: 4 },
  ]);
});
