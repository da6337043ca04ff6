// CHAOS_ROUNDS=2000 runs it for longer, and CHAOS_FIRST=N starts at the round that a failure names.
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { JobContext } from '../../src/api/jobs/job-context.js';
import { withRuntime } from '../../src/api/run/context.js';
import { mine, writeItemsets, writeRules, writeSequences } from '../../src/index.js';
import { ALGORITHM_NAMES } from '../../src/model/options/choices.js';
import { seededRandom } from '../../src/model/random.js';
import { jsonLines, scratchFolder } from '../helpers.js';
import { asLines, frequentItemsets, skewedBaskets } from '../oracle.js';
import { asCsv, COLUMNS, drawRows } from '../sequences/naive.js';
import { inChaos, pick } from './chaos.js';

// The least --memory holds 5 MB of blocks. A smaller share makes inputs spill that are small enough to be quick.
const budget = vi.hoisted(() => ({ storageMemory: 0 }));
vi.mock('../../src/engine/scheduling/settings.js', async (original) => {
  const settings = await original();
  return { ...settings, checkSettings: (options) => ({ ...settings.checkSettings(options), ...budget }) };
});

const { path, write } = scratchFolder();
const baskets = skewedBaskets(9, 8000, 200, 9);
const lines = write(asLines(baskets));
const rows = baskets.flatMap((basket, id) => basket.map((item, place) => [place, `${id},${item}\n`]));
const itemRows = write(
  `order,item\n${rows
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row)
    .join('')}`,
);

const events = write(asCsv(drawRows({ seed: 1, sequences: 14_000, items: 40, longest: 30, times: 50 })));

const mining =
  (input, flags, writer = writeItemsets) =>
  async (options, output) =>
    (await writer(input, { minCount: 25, format: 'jsonl', ...flags, ...options, output })).stages;

const job = (build) => (options, output) =>
  withRuntime(options, async (runtime) => {
    const context = new JobContext(runtime);
    await (await build(context)).saveAsTextFile(output);
    return context.stages;
  });

const vectors = (context) => context.parallelize(Array(96).keys()).map((n) => [n % 6, new Uint32Array(2048).fill(n)]);
/** It dawdles, so that a fault can fall between two merges. */
const addInPlace = (a, b) => {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.3);
  for (let i = 0; i < a.length; i++) a[i] += b[i];
  return a;
};
const ends = ([key, sums]) => [key, sums[0], sums.at(-1)];

const MINING = {
  ...Object.fromEntries(ALGORITHM_NAMES.map((algorithm) => [algorithm, mining(lines, { algorithm })])),
  'unsorted itemsets': mining(lines, { minCount: 3, sort: false, format: 'fimi' }),
  'many sorted itemsets': mining(lines, { minCount: 2 }),
  'top itemsets': mining(lines, { minCount: undefined, top: 300, closed: true }),
  rules: mining(lines, { confidence: 0.1 }, writeRules),
  'an item a row': mining(itemRows, { basket: 'order', items: 'item' }),
  'sequences by position': mining(itemRows, { sequence: 'order', items: 'item', maxGap: 2 }, writeSequences),
  'rules of sequences in partitions': mining(
    events,
    { ...COLUMNS, minCount: 400, maxGap: 9, confidence: 0.1 },
    writeSequences,
  ),
};
const JOBS = {
  'merges of shuffled arrays': job((context) => vectors(context).reduceByKey(addInPlace).map(ends)),
  'merges of cached arrays': job((context) => vectors(context).cache().reduceByKey(addInPlace, 2).map(ends)),
  'a job that changes grouped arrays': job((context) =>
    vectors(context)
      .groupByKey()
      .map(([key, group], add) => [key, group.reduce(add)], addInPlace)
      .map(ends),
  ),
  'a join that counts': job(async (context) => {
    const counters = context.counters();
    const items = context.textFile(lines).flatMap((line, seen) => {
      seen.add('lines');
      return line.split(' ').map((item) => [item, { count: 1 }]);
    }, counters);
    const counts = items.reduceByKey((a, b) => Object.assign(a, { count: a.count + b.count })).cache();
    const joined = await counts
      .join(counts)
      .sortBy(([item]) => item)
      .collect();
    return context.parallelize([...joined, counters.get('lines')]);
  }),
  'outer joins of numbered records': job(async (context) => {
    const records = (await context.records(itemRows)).zipWithIndex().map(([row, index]) => [row.item, index]);
    const lasts = records.aggregateByKey(
      [0],
      (last, index) => [Math.max(last[0], index)],
      (a, b) => [Math.max(a, b)],
    );
    const rare = records.keys().subtract(records.filter(([, index]) => index < 500).keys());
    return lasts.fullOuterJoin(rare.keyBy(String)).sortByKey(false);
  }),
  'a mined dataset': job(async (context) => {
    const baskets = await context.baskets(itemRows, { basket: 'order', items: 'item' });
    return context.parallelize((await mine(baskets, { minCount: 25 })).itemsets);
  }),
};
const WORKLOADS = { ...MINING, ...JOBS };

const CLEAR_ERROR = /Gave up after \d+ attempts that each lost their worker|spill files in .* keep disappearing/;
const HANG_MILLISECONDS = 60_000;
const BASE = { memory: '16M', partitions: 6 };

function resultIn(name, output) {
  const text = readFileSync(output, 'utf8');
  if (name !== 'unsorted itemsets') return text;
  return text
    .split('\n')
    .map((line) => line.split(' ').sort().join(' '))
    .sort()
    .join('\n');
}

/** Each workload's bytes without faults, and how many bytes of blocks it stores. */
const calmRuns = new Map();
async function calmRun(name, workers = 2) {
  const key = `${name} on ${workers}`;
  if (!calmRuns.has(key)) {
    budget.storageMemory = 0;
    const output = path();
    const tasks = (await WORKLOADS[name]({ ...BASE, workers }, output)).flatMap((stage) => stage.tasks);
    calmRuns.set(key, {
      result: resultIn(name, output),
      stored: tasks.reduce((sum, task) => sum + task.bytesSpilled, 0),
    });
  }
  return calmRuns.get(key);
}

test('without faults, the workloads give what the definitions do', async () => {
  const expected = frequentItemsets(baskets, 25);
  for (const name of [...ALGORITHM_NAMES.filter((each) => each !== 'sample'), 'an item a row']) {
    expect(jsonLines((await calmRun(name)).result), name).toEqual(expected);
  }
  const inMemory = path();
  await MINING['rules of sequences in partitions']({}, inMemory);
  expect((await calmRun('rules of sequences in partitions')).result).toBe(readFileSync(inMemory, 'utf8'));
  const stages = await MINING['rules of sequences in partitions'](BASE, inMemory);
  expect(stages.map(({ name }) => name)).toContain('round two: count candidates');
  const sums = Array.from({ length: 6 }, (_, key) => [key, 720 + 16 * key, 720 + 16 * key]);
  for (const name of Object.keys(WORKLOADS).filter((each) => each.endsWith('arrays'))) {
    expect(jsonLines((await calmRun(name)).result).sort(), name).toEqual(sums);
  }
  expect(jsonLines((await calmRun('a join that counts')).result).at(-1)).toBe(baskets.length);
});

const names = Object.keys(WORKLOADS);
const first = Number(process.env.CHAOS_FIRST ?? 0);
const rounds = Number(process.env.CHAOS_ROUNDS ?? 2 * names.length);

test('each run gives the right bytes or a clear error', {
  timeout: Math.min(2 ** 31 - 1, rounds * HANG_MILLISECONDS),
}, async () => {
  const struck = { kill: 0, timeout: 0, delete: 0 };
  const seen = { right: 0, refused: 0, retried: 0, recomputed: 0, partlySpilled: 0 };
  for (let round = first; round < first + rounds; round++) {
    const name = names[round % names.length];
    const where = `round ${round}, ${name}`;
    const next = seededRandom(round);
    const [storedShare, workers] = [0.1 + 0.8 * next(), pick(next, [1, 2, 2, 3])];
    // The order of a job's keys goes by a task's share of the memory. Mined bytes are the same on any workers.
    const calm = await calmRun(name, name in JOBS ? workers : 2);
    const workDir = path();
    mkdirSync(workDir);
    budget.storageMemory = calm.stored * storedShare;
    const settings = { ...BASE, workers, signal: AbortSignal.timeout(HANG_MILLISECONDS) };

    const outcome = await inChaos(next, workDir, struck, (faults) =>
      WORKLOADS[name]({ ...settings, ...faults }, `${workDir}/output`),
    ).catch((error) => error);

    if (outcome instanceof Error) {
      expect(outcome.stack, where).toMatch(CLEAR_ERROR);
      expect(readdirSync(workDir), where).toEqual([]);
      seen.refused++;
      continue;
    }
    expect(resultIn(name, `${workDir}/output`) === calm.result, `${where}: the bytes are right`).toBe(true);
    expect(readdirSync(workDir), where).toEqual(['output']);
    rmSync(workDir, { recursive: true });
    const tasks = outcome.flatMap((stage) => stage.tasks);
    const spilled = tasks.reduce((sum, task) => sum + task.bytesSpilled, 0);
    seen.right++;
    seen.retried += Number(tasks.some(({ attempts }) => attempts > 1));
    seen.recomputed += Number(outcome.some(({ notes }) => notes.join().includes('recomputed')));
    seen.partlySpilled += Number(spilled > 0 && spilled < calm.stored);
  }
  if (process.env.CHAOS_ROUNDS) console.log(struck, seen);
  if (rounds < 2 * names.length) return;
  // The faults must have been met, and mostly survived.
  expect(Math.min(...Object.values(struck), seen.retried, seen.recomputed, seen.partlySpilled)).toBeGreaterThan(0);
  expect(seen.right).toBeGreaterThan(0.7 * rounds);
});
