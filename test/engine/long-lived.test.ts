// What a program that keeps running, or is told to stop, is left with.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { withContext } from '../../src/api/run/context.js';
import { collectGarbage } from '../../src/engine/storage/garbage.js';
import { mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const spilledBy = (stages) => stages.flatMap(({ tasks }) => tasks).reduce((sum, task) => sum + task.bytesSpilled, 0);
/** 16M holds about 5 MB of blocks. */
const megabytes = (context, count) => context.parallelize(Array(count).keys(), 2).map(() => new Uint8Array(1e6));

describe('the memory of blocks is lent out again', () => {
  const SMALL = { memory: '16M', workers: 2 };

  test('after uncache', () =>
    withContext(SMALL, async (context) => {
      for (let round = 0; round < 5; round++) {
        const cached = megabytes(context, 4).cache();
        expect(await cached.count()).toBe(4);
        cached.uncache();
      }
      expect(spilledBy(context.stages)).toBe(0);
    }));

  test('after an attempt that took some has died', () =>
    withContext({ ...SMALL, workers: 1, retries: 0 }, async (context) => {
      const dying = megabytes(context, 4)
        .coalesce(1)
        .cache()
        .map(() => process.exit(1));
      await expect(dying.count()).rejects.toThrow('lost their worker');
      await megabytes(context, 4).cache().count();
      expect(spilledBy(context.stages)).toBe(0);
    }));

  test('once nothing refers to a shuffle, whose files go too', () =>
    withContext(SMALL, async (context) => {
      await megabytes(context, 12).repartition(2).count();
      expect(readdirSync(context.scratchFolder())).not.toEqual([]);
      await vi.waitFor(() => {
        collectGarbage();
        expect(readdirSync(context.scratchFolder())).toEqual([]);
      }, 100_000);
      const before = context.stages.length;
      await megabytes(context, 4).cache().count();
      expect(spilledBy(context.stages.slice(before))).toBe(0);
    }));
});

test('many calls at once keep their own budgets and answers', async () => {
  const call = (n) => mine(Array(n + 1).fill([`item${n}`]), { minCount: 1, memory: n % 2 ? '16M' : '1G' });
  const results = await Promise.all(Array.from({ length: 40 }, (_, n) => call(n)));
  expect(results.map(({ itemsets }) => itemsets)).toEqual(
    results.map((_, n) => [{ items: [`item${n}`], count: n + 1, support: 1 }]),
  );
});

describe('a signal to a program that uses the library', () => {
  const SPILL = 'await context.parallelize(Array(12).keys()).map(() => new Uint8Array(1e6)).cache().count();';

  /** Sends the signal once the program says that it is ready. Returns how it ended, what it said and the files left. */
  async function interrupt(signal, body) {
    const workDir = path();
    mkdirSync(workDir);
    const program = `import { createContext } from '${pathToFileURL(resolve('dist/index.js'))}';
      const context = await createContext({ memory: '16M', workers: 1, workDir: process.argv[2] });
      setInterval(() => {}, 1000);
      ${body}`;
    const child = spawn(process.execPath, [write(program, 'program.mjs'), workDir], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    let said = '';
    child.stdout.on('data', (text) => {
      said += text;
    });
    await once(child.stdout, 'data');
    child.kill(signal);
    const [code, endedBy] = await once(child, 'close');
    return [code ?? endedBy, said.trim().split('\n').at(-1), readdirSync(workDir)];
  }

  test.each(['SIGTERM', 'SIGINT', 'SIGHUP'])('%s removes the work folder, and still ends it', async (signal) => {
    expect(await interrupt(signal, `${SPILL} console.log('ready');`)).toEqual([signal, 'ready', []]);
  });

  test('removes the draft of an output too', async () => {
    const body = `await context.parallelize([1]).map(() => { console.log('ready'); for (;;); }).saveAsTextFile(process.argv[2] + '/out');`;
    expect(await interrupt('SIGTERM', body)).toEqual(['SIGTERM', 'ready', []]);
  });

  test('is left to its own listener, with the context still usable', async () => {
    const body = `process.once('SIGTERM', async () => { console.log(await context.parallelize([1, 2]).count()); process.exit(3); });
      ${SPILL} console.log('ready');`;
    expect(await interrupt('SIGTERM', body)).toEqual([3, '2', []]);
  });

  test('ends it if its listener passes the signal on only when it is alone', async () => {
    const body = `process.on('SIGTERM', function passOn() {
        if (process.listenerCount('SIGTERM') > 1) return;
        process.off('SIGTERM', passOn).kill(process.pid, 'SIGTERM');
      });
      ${SPILL} console.log('ready');`;
    expect(await interrupt('SIGTERM', body)).toEqual(['SIGTERM', 'ready', []]);
  });

  test.each([
    ['has no files', 'await context.parallelize([1]).count();'],
    ['is closed', `${SPILL} await context.close();`],
  ])('ends a busy program at once when the context %s', async (_, steps) => {
    expect(await interrupt('SIGINT', `${steps} console.log('ready'); for (;;);`)).toEqual(['SIGINT', 'ready', []]);
  });
});
