import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withContext } from '../../src/api/run/context.js';
import { withOutput, writeBytes } from '../../src/engine/output/output.js';
import { mine } from '../../src/index.js';
import { encodeLines } from '../../src/model/lines.js';
import { scratchFolder } from '../helpers.js';
import { asLines, skewedBaskets } from '../oracle.js';

const { path, write } = scratchFolder();
const numbers = [...Array(1000).keys()];

/** Ends its thread the first time that it meets the record 700. */
function dieOnce(record, marker) {
  const fs = process.getBuiltinModule('node:fs');
  if ([record].flat()[0] === 700 && !fs.existsSync(marker)) {
    fs.writeFileSync(marker, '');
    process.exit(1);
  }
  return record;
}

describe('a worker that dies', () => {
  const STAGES = {
    'a result stage': (data, die) => die(data),
    'a cached stage': (data, die) => die(data).cache(),
    'the map side of a shuffle': (data, die) => die(data).repartition(3),
    'the reduce side of a shuffle': (data, die) => die(data.map((n) => [n, n]).groupByKey()).map(([n]) => n),
    'the sampling of a sort': (data, die) => die(data).sortBy((n) => -n),
  };
  test.each(Object.keys(STAGES))('in %s changes nothing', (stage) =>
    withContext({ workers: 2 }, async (context) => {
      const marker = path();
      const result = await STAGES[stage](context.parallelize(numbers, 4), (data) =>
        data.map(dieOnce, marker),
      ).collect();
      expect(result.sort((a, b) => a - b)).toEqual(numbers);
      expect(context.stages.flatMap(({ tasks }) => tasks).filter(({ attempts }) => attempts === 2)).toHaveLength(1);
    }),
  );

  test.each([{ ordered: true }, { ordered: true, areEven: true }, { ordered: false }])(
    'while writing %j leaves no row twice',
    (how) =>
      withContext({ workers: 2 }, async (context, runtime) => {
        const [marker, file] = [path(), path()];
        // Long lines, so that the task has written some before it dies.
        const lines = context
          .parallelize(numbers, 2)
          .map(dieOnce, marker)
          .map((n) => `${n}`.padEnd(5000))
          .mapPartitions(encodeLines);
        await withOutput(runtime, file, (output) => writeBytes(lines, output, { ...how, header: 'header\n' }));
        const [header, ...written] = readFileSync(file, 'utf8').trimEnd().split('\n');
        expect([existsSync(marker), header]).toEqual([true, 'header']);
        expect(written.map(Number).sort((a, b) => a - b)).toEqual(numbers);
      }),
  );

  test("while threads write a job's large, even partitions in their places has them written again", () =>
    withContext({ workers: 2 }, async (context) => {
      const file = path();
      const sorted = context
        .parallelize([0, 1, 2, 3], 2)
        .flatMap((first) => Array.from({ length: 100_000 }, (_, n) => [4 * n + first]))
        .sortBy(([n]) => -n);
      await sorted.map(dieOnce, path()).saveAsTextFile(file);
      expect(context.stages.filter(({ name }) => name === 'write lines')).toHaveLength(2);
      const expected = Array.from({ length: 400_000 }, (_, n) => `[${399_999 - n}]\n`).join('');
      expect(readFileSync(file, 'utf8') === expected).toBe(true);
    }));

  test('every time is given up on', () =>
    withContext({ workers: 1, retries: 2 }, async (context) => {
      await expect(
        context
          .parallelize([1])
          .map(() => process.exit(1))
          .collect(),
      ).rejects.toThrow('after 3 attempts');
      expect(await context.parallelize([1, 2]).count()).toBe(2);
    }));

  test.each([
    [2, [1, 2]],
    [Infinity, expect.stringContaining('after 4 attempts')],
  ])('as it starts, %d times, gives an answer or an error', async (times, outcome) => {
    let started = 0;
    const stop = (thread) => started++ < times && thread.terminate();
    process.on('worker', stop);
    const result = await withContext({ workers: 1 }, (context) => context.parallelize([1, 2], 2).collect()).catch(
      String,
    );
    process.off('worker', stop);
    expect(result).toEqual(outcome);
  });

  const file = write(asLines(skewedBaskets(2, 20_000, 300, 9)));
  test.each(['auto', 'son', 'pcy', 'fpgrowth'])('in every stage of %s changes nothing', async (algorithm) => {
    const options = { algorithm, minCount: 40, partitions: 3, workers: 2 };
    const expected = await mine(file, options);
    const threads = new Set();
    const track = (thread) => threads.add(thread.once('exit', () => threads.delete(thread)));
    process.on('worker', track);
    const onProgress = ({ done }) => done === 0 && [...threads].map((thread) => thread.terminate());
    const { itemsets, summary } = await mine(file, { ...options, onProgress }).finally(() =>
      process.off('worker', track),
    );
    expect(itemsets).toEqual(expected.itemsets);
    expect(summary.stages.filter(({ tasks }) => tasks.some(({ attempts }) => attempts > 1)).length).toBeGreaterThan(1);
  });
});

test("an error in the user's function fails at once", () =>
  withContext({ workers: 1 }, async (context) => {
    const log = write('');
    const failing = context.parallelize([1, 2], 2).map((n, file) => {
      process.getBuiltinModule('node:fs').appendFileSync(file, `${n}`);
      throw Object.assign(new RangeError('no'), { code: 'MINE' });
    }, log);
    await expect(failing.collect()).rejects.toMatchObject({
      name: 'TaskError',
      partition: 0,
      cause: { name: 'RangeError', code: 'MINE' },
    });
    expect(readFileSync(log, 'utf8')).toBe('1');
  }));

describe('a small budget', () => {
  const wide = (context) =>
    context.parallelize([...Array(120_000).keys()], 4).map((n) => [(n * 7919) % 40_000, `${n}`.padEnd(100)]);
  const spilled = (context) =>
    context.stages.flatMap(({ tasks }) => tasks).reduce((sum, task) => sum + task.bytesSpilled, 0);

  test('spills shuffles and sorts to a private folder, and removes it', async () => {
    const workDir = path();
    await withContext({ memory: '16M', workers: 2, workDir }, async (context) => {
      const sizes = await wide(context)
        .groupByKey(2)
        .map(([, values]) => values.length)
        .collect();
      expect([sizes.length, new Set(sizes)]).toEqual([40_000, new Set([3])]);
      const keys = await wide(context)
        .sortBy(([key]) => key, { partitions: 2 })
        .map(([key]) => key)
        .collect();
      expect(keys.length === 120_000 && keys.every((key, i) => key === Math.floor(i / 3))).toBe(true);
      expect(spilled(context)).toBeGreaterThan(30e6);
      expect(statSync(join(workDir, readdirSync(workDir)[0])).mode & 0o777).toBe(0o700);
    });
    expect(readdirSync(workDir)).toEqual([]);
  });

  test('recomputes lost blocks from their lineage', () =>
    withContext({ memory: '16M', workers: 2 }, async (context) => {
      const lengths = wide(context)
        .cache()
        .repartition(3)
        .cache()
        .map(([, text]) => text.length);
      expect(await lengths.reduce((a, b) => a + b)).toBe(12e6);
      expect(spilled(context)).toBeGreaterThan(0);
      rmSync(context.scratchFolder(), { recursive: true });
      expect(await lengths.reduce((a, b) => a + b)).toBe(12e6);
      expect(context.stages.flatMap(({ notes }) => notes).join()).toContain('recomputed');
    }));

  test.each([
    [1, 'recomputed'],
    [Infinity, 'keep disappearing'],
  ])('computes a result again whose file is lost %d times, and gives no record twice', async (times, outcome) => {
    const workDir = path();
    let losses = 0;
    const onProgress = ({ done }) => done > 0 && losses++ < times && rmSync(workDir, { recursive: true });
    const said = await withContext({ memory: '16M', workers: 1, workDir, onProgress }, async (context) => {
      const texts = await wide(context)
        .map(([, text]) => text)
        .collect();
      expect(texts.length === 120_000 && texts.every((text, i) => Number(text) === i)).toBe(true);
      return context.stages.flatMap(({ notes }) => notes).join();
    }).catch(String);
    expect(said).toContain(outcome);
  });

  test('recomputes an early partition while later results wait for it', () =>
    withContext({ memory: '16M', workers: 2 }, async (context) => {
      const sizes = [6e6, ...Array(40).fill(1)];
      const cached = context
        .parallelize(sizes, sizes.length)
        .map((size) => new Uint8Array(size))
        .cache();
      await cached.count();
      rmSync(context.scratchFolder(), { recursive: true });
      const results = await cached.map(({ length }) => [length, new Uint8Array(200_000)]).collect();
      expect(results.map(([length]) => length)).toEqual(sizes);
    }));

  test('actions that run together recover from one loss', () =>
    withContext({ memory: '16M', workers: 2 }, async (context) => {
      const shuffled = wide(context).repartition(3);
      await shuffled.count();
      rmSync(context.scratchFolder(), { recursive: true });
      const counts = [shuffled, shuffled.union(shuffled.repartition(2)), shuffled.cache()].map((each) => each.count());
      expect(await Promise.all(counts)).toEqual([120_000, 240_000, 120_000]);
    }));

  test('turns auto to SON, with the same answer', async () => {
    const file = write(asLines(skewedBaskets(3, 200_000, 500, 16)));
    const small = await mine(file, { support: '0.5%', memory: '16M' });
    expect(small.summary.plan).toContain('son');
    expect(small.summary.stages.some(({ tasks }) => tasks.some(({ bytesSpilled }) => bytesSpilled > 0))).toBe(true);
    expect(small.itemsets).toEqual((await mine(file, { support: '0.5%', algorithm: 'eclat' })).itemsets);
    await expect(mine(file, { support: '0.5%', memory: '16M', algorithm: 'eclat' })).rejects.toThrow('--algorithm son');
  });
});

test('an input that changes between passes is an error', async () => {
  const file = write(asLines(skewedBaskets(4, 2000, 50, 5)));
  const onProgress = ({ stage, done }) =>
    stage.startsWith('count items') && done === 0 && appendFileSync(file, 'late basket\n');
  await expect(mine(file, { algorithm: 'pcy', support: 0.1, onProgress })).rejects.toThrow(
    `${file} changed while it was being read`,
  );
});

test('an abort stops busy workers and leaves no thread', async () => {
  const threads = [];
  const track = (thread) => threads.push(thread);
  process.on('worker', track);
  const controller = new AbortController();
  const endless = withContext({ workers: 2, signal: controller.signal }, async (context) => {
    await context.parallelize([1, 2]).count();
    setTimeout(() => controller.abort(), 200);
    return context
      .parallelize([1, 2])
      .map(() => {
        for (;;);
      })
      .collect();
  });
  await expect(endless).rejects.toMatchObject({ name: 'AbortError' });
  process.off('worker', track);
  expect(threads.map(({ threadId }) => threadId)).toEqual([-1, -1]);
});

test('tasks that write in their places do not wait for one whose spill file is lost', async () => {
  const workDir = path();
  mkdirSync(workDir);
  await withContext({ workers: 2, memory: '16M', workDir }, async (context, runtime) => {
    const file = path();
    const lineOf = (n) => `${n}`.padEnd(20_000);
    const lines = context
      .parallelize([...Array(1200).keys()], 12)
      .map(lineOf)
      .cache();
    await lines.count();
    const spilled = readdirSync(workDir, { recursive: true }).filter((name) => name.endsWith('.blocks'));
    rmSync(join(workDir, spilled[0]));
    const options = { ordered: true, areEven: true, header: 'é\n' };
    await withOutput(runtime, file, (output) => writeBytes(lines.mapPartitions(encodeLines), output, options));
    expect(context.stages.flatMap(({ notes }) => notes).join()).toContain('lost');
    expect(
      readFileSync(file, 'utf8') === `é\n${Array.from({ length: 1200 }, (_, n) => `${lineOf(n)}\n`).join('')}`,
    ).toBe(true);
  });
});
