import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  count,
  evaluate,
  inspect,
  listBaskets,
  mine,
  prepare,
  recommendAll,
  rules,
  UsageError,
  writeItemsets,
} from '../../src/index.js';
import { seededRandom } from '../../src/model/random.js';
import { scratchFolder } from '../helpers.js';
import { frequentItemsets } from '../oracle.js';

const { path, write } = scratchFolder();

async function prepared(input, options?) {
  const baskets = await prepare(input, options);
  onTestFinished(() => baskets.close());
  return baskets;
}

/** A call's result or refusal, without what says how it was computed. */
async function answerOf(call) {
  const { summary = {}, stages, milliseconds, ...result } = await call.catch((error) => ({ refusal: error.message }));
  const { baskets, minCount, rows, bySize, topItems, skippedRows, assumed, warnings, served } = summary;
  return { ...result, summary: { baskets, minCount, rows, bySize, topItems, skippedRows, assumed, warnings, served } };
}

const ITEMS = [...'abcdefg'];
const EXACT = ['apriori', 'pcy', 'multistage', 'multihash', 'son', 'fpgrowth', 'eclat', 'toivonen'];
const sometimes = (values) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, values);

const mining = fc.record({
  minCount: fc.integer({ min: 1, max: 8 }),
  maxSize: sometimes(fc.integer({ min: 2, max: 4 })),
  minSize: sometimes(fc.constant(2)),
  top: sometimes(fc.integer({ min: 1, max: 20 })),
  containing: sometimes(fc.constantFrom(...ITEMS)),
  algorithm: sometimes(fc.constantFrom(...EXACT)),
  partitions: sometimes(fc.integer({ min: 1, max: 5 })),
});
const target = fc.constantFrom({}, {}, { closed: true }, { maximal: true });
const SUGGESTING = [{ antecedent: ['a'], consequent: ['b'], count: 2, confidence: 0.5, lift: 1 }];

const question = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant(mine), mining, target) },
  {
    weight: 3,
    arbitrary: fc.tuple(
      fc.constant(rules),
      mining,
      fc.record({ confidence: fc.constant(0.5), right: sometimes(fc.constant('a')) }),
    ),
  },
  fc.constant([evaluate, { minCount: [3, 2], confidence: 0.3, folds: 2, top: 2 }]),
  fc.tuple(fc.constant(count), fc.record({ itemsets: fc.array(fc.subarray([...ITEMS, 'z'], { minLength: 1 })) })),
  fc.constant([evaluate, { rules: SUGGESTING, top: 2 }]),
  fc.constantFrom([listBaskets, {}], [inspect, {}]),
  fc.constant([(input, options) => recommendAll(SUGGESTING, input, options), {}]),
);

test('any order of calls on prepared baskets gives what cold calls give', async () => {
  const basketLists = fc.array(fc.subarray(ITEMS), { minLength: 1, maxLength: 30, size: 'max' });
  const property = fc.asyncProperty(
    basketLists,
    fc.array(question, { minLength: 6, maxLength: 8 }),
    async (baskets, calls) => {
      const shop = await prepare(baskets);
      try {
        for (const [ask, ...options] of calls) {
          const [warm, cold] = [shop, baskets].map((input) => answerOf(ask(input, Object.assign({}, ...options))));
          expect(await warm).toEqual(await cold);
        }
      } finally {
        await shop.close();
      }
    },
  );
  await fc.assert(property, { seed: 28, numRuns: Number(process.env.PREPARED_RUNS ?? 20) });
});

describe('with the options of an input, and after its files are gone', () => {
  const random = seededRandom(1, 0);
  const draw = (values) => values[Math.floor(random() * values.length)];
  const table = (header, rows, cells) =>
    [header, ...Array.from({ length: rows }, (_, row) => cells(row).join(','))].join('\n');
  const item = () => draw([...ITEMS, 'A', 'b', 'bag']);
  const orders = table('order,shop,item', 300, () => [Math.floor(80 * random()), draw(['north', 'south']), item()]);
  const people = table('age,pet,times', 90, () => [Math.floor(80 * random()), draw(['a', 'b', '?']), draw([0, 1, 3])]);
  const lines = table('a,b', 60, () => [item(), item(), item()]);

  test.each([
    ['an item a row', [orders], { basket: 'order', items: 'item', where: { shop: 'north' }, partitions: 3 }],
    [
      'cleaning',
      [lines],
      { lowercase: true, exclude: ['bag', 'C,d'], aliases: 'from,to\nc,a\ng,e\n', dropEmpty: true },
    ],
    ['names', [lines], { names: 'id,name\na,tea\nc,tea\nd,jam\nz,bun\n' }],
    ['a hierarchy', [lines], { hierarchy: 'item,aisle\na,drinks\nb,drinks\nc,food\n' }],
    ['a join', [orders], { basket: 'order', items: 'item', join: table('order', 40, (row) => [2 * row]) }],
    [
      'weights',
      [table('items,times', 40, () => [`${item()};${item()}`, draw([0, 1, 3])])],
      { items: 'items', split: ';', weight: 'times' },
    ],
    ['bins', [people], { categorical: true, bins: { age: 3 }, missing: '?' }],
    ['several files and a limit', ['a,b\nb,c\n', `# a comment\n${lines}`], { limit: 40 }],
    ['broken rows', [`${orders}\n7\n,north,a\n`], { basket: 'order', items: 'item', skipBadRows: true }],
  ])('%s', async (_name, texts, given) => {
    const files = texts.map((text) => write(text, `${Math.random()}.csv`));
    const sides = ['aliases', 'names', 'hierarchy', 'join'].filter((name) => name in given);
    const options = { ...given, ...Object.fromEntries(sides.map((name) => [name, write(given[name], `${name}.csv`)])) };
    const suggesting = (await rules(files, { ...options, minCount: 2, confidence: 0.1 })).rules;
    const calls = [
      [mine, { minCount: 6 }],
      [mine, { minCount: 2, algorithm: 'pcy' }],
      [rules, { minCount: 2, confidence: 0.1 }],
      [mine, { top: 10, containing: 'A' }],
      [count, { rules: suggesting }],
      [listBaskets, {}],
      [inspect, {}],
      [evaluate, { minCount: 2, confidence: 0.1, folds: 2, top: 1 }],
      [(input, own) => recommendAll(suggesting, input, own), {}],
    ];
    const cold = [];
    for (const [ask, own] of calls) cold.push(await answerOf(ask(files, { ...options, ...own })));
    expect(suggesting.length).toBeGreaterThan(0);
    const shop = await prepared(files, options);
    for (const file of [...files, ...sides.map((name) => options[name])]) rmSync(file);
    expect(await Promise.all(calls.map(([ask, own]) => answerOf(ask(shop, own))))).toEqual(cold);
  });

  test('rules with other bins are refused', async () => {
    const file = write(people, 'people.csv');
    const found = await rules(file, { categorical: true, bins: { age: 2 }, minCount: 2, confidence: 0.1 });
    const shop = await prepared(file, { categorical: true, bins: { age: 3 } });
    await expect(recommendAll(found.rules, shop)).rejects.toThrow('have other bins than "age=[');
  });
});

const SMALL = [['a', 'b'], ['a', 'b', 'c'], ['a'], ['b', 'c']];

test('earlier itemsets answer auto at their threshold and above, and a named algorithm still runs', async () => {
  const shop = await prepared(SMALL);
  const reuses = async (options) => (await mine(shop, options)).summary.plan.includes('an earlier call');
  const calls = [{ minCount: 2, maxSize: 2 }, { minCount: 2 }, { minCount: 3 }, { minCount: 1 }, { minCount: 2 }];
  const reused = [];
  for (const options of [...calls, { minCount: 2, algorithm: 'son' }]) reused.push(await reuses(options));
  expect(reused).toEqual([false, false, true, false, true, false]);
});

test('the options of the input and the run are refused by name, and so are closed baskets', async () => {
  const shop = await prepared(SMALL);
  expect(shop.summary).toMatchObject({ baskets: 4, warnings: [] });
  await expect(mine(shop, { minCount: 1, lowercase: true })).rejects.toThrow('Give --lowercase to prepare.');
  await expect(inspect(shop, { workers: 1 })).rejects.toThrow('Give --workers to prepare.');
  await expect(prepare(SMALL, { support: '1%' })).rejects.toThrow('prepare has no option support');
  await expect(prepare(shop)).rejects.toThrow('prepared already');
  const running = mine(shop, { minCount: 1, algorithm: 'son' }).catch((error) => error);
  await shop.close();
  expect(await running).toEqual(new UsageError('The prepared baskets are closed. Prepare them again.'));
  await expect(mine(shop, { minCount: 1 })).rejects.toThrow('are closed');
});

test('the input of prepared baskets is not overwritten', async () => {
  const file = write('a,b\na,c\n', 'kept.csv');
  await expect(writeItemsets(await prepared(file), { minCount: 1, output: file })).rejects.toThrow('also an input');
});

test('an abort stops its own call and no other', async () => {
  const preparing = new AbortController();
  const shop = await prepared(SMALL, { signal: preparing.signal });
  preparing.abort();
  const stop = new AbortController();
  const onProgress = () => stop.abort(new Error('Enough.'));
  const [stopped, other] = [{ signal: stop.signal, onProgress }, {}].map((options) =>
    mine(shop, { minCount: 1, algorithm: 'son', ...options }),
  );
  await expect(stopped).rejects.toThrow('Enough.');
  expect((await other).itemsets).toEqual(frequentItemsets(SMALL, 1));
  expect((await mine(shop, { minCount: 2 })).summary.stages[0].id).toBe(1);
});

describe('beyond the budget', () => {
  const random = seededRandom(2, 0);
  /** Most items are rare, so pass one counts only those that a sample admits. */
  const line = () =>
    Array.from({ length: 12 }, (_, at) => (at < 4 ? `c${Math.floor(20 * random() ** 2)}` : Math.floor(1e6 * random())));
  const file = write(Array.from({ length: 100_000 }, () => line().join(' ')).join('\n'), 'large.txt');
  const filesIn = (folder) => readdirSync(folder, { recursive: true });

  test('they spill, each call leaves no file behind, and closing leaves none at all', async () => {
    const workDir = path();
    const shop = await prepared(file, { memory: '32M', workers: 2, workDir });
    const spilled = filesIn(workDir);
    expect(spilled.length).toBeGreaterThan(1);
    for (const options of [
      { support: '2%' },
      { minCount: 7, maxSize: 2 },
      { support: '0.5%', algorithm: 'son', partitions: 3 },
    ]) {
      const { partitions: _, ...cold } = options;
      expect((await mine(shop, options)).itemsets).toEqual((await mine(file, cold)).itemsets);
      expect(filesIn(workDir)).toEqual(spilled);
    }
    await shop.close();
    expect(filesIn(workDir)).toEqual([]);
  });

  test('lost spill files are an error, since the input may have changed', async () => {
    const workDir = path();
    const shop = await prepared(file, { memory: '32M', workDir });
    rmSync(workDir, { recursive: true });
    await expect(mine(shop, { support: '2%' })).rejects.toThrow('Prepare them again');
  });

  test('they are freed when dropped, and do not keep a program from ending', () => {
    const workDir = path();
    mkdirSync(workDir);
    const program = write(
      `import { readdirSync } from 'node:fs';
      import { mine, prepare } from '${pathToFileURL(resolve('dist/index.js'))}';
      const [file, workDir] = process.argv.slice(2);
      const open = () => prepare(file, { memory: '32M', workDir });
      await (async () => void (await mine(await open(), { support: '5%' })))();
      console.log(readdirSync(workDir).length);
      while (readdirSync(workDir).length > 0) {
        gc();
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      globalThis.forgotten = await open();`,
      'drops.mjs',
    );
    const ended = spawnSync(process.execPath, ['--expose-gc', program, file, workDir], {
      encoding: 'utf8',
      timeout: 120_000,
    });
    expect([ended.status, ended.stdout, ended.stderr, filesIn(workDir)]).toEqual([0, '1\n', '', []]);
  });
});
