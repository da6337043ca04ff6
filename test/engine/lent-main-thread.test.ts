import { Writable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withContext } from '../../src/api/run/context.js';
import { lendMainThread, withOutput, writeBytes } from '../../src/engine/index.js';

lendMainThread();

const RUN_BYTES = 700_000;

/** The clock moves only when told to, or a busy machine could push a task past its deadline. */
function stopClock() {
  let time = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  return (milliseconds) => {
    time += milliseconds;
  };
}

/** Three tasks write four runs each. A run repeats its number, which `onRun` is given. */
function writeRuns(options, onRun) {
  const stream = new Writable({
    write(bytes, _encoding, done) {
      done(onRun(bytes[0]));
    },
  });
  stream.on('error', () => {});
  return withContext(options, async (context, runtime) => {
    runtime.expect('moderate');
    const runs = context.parallelize([0, 1, 2], 3).flatMap(function* (part, bytes) {
      for (let run = 0; run < 4; run++) yield Buffer.alloc(bytes, 4 * part + run);
    }, RUN_BYTES);
    await withOutput(runtime, stream, (output) => writeBytes(runs, output, { ordered: false }));
    return context.stages[0].tasks.map(({ worker, bytesOut }) => [worker.split(' ')[0], bytesOut < RUN_BYTES]);
  });
}

const ALL_RUNS = [...Array(12).keys()];

test('a lent main thread is the only worker, and writes its lines without storing them', async () => {
  stopClock();
  const written = [];
  expect(await writeRuns({ workers: 1 }, (run) => void written.push(run))).toEqual(Array(3).fill(['main', true]));
  expect(written).toEqual(ALL_RUNS);
});

test('a task that overruns there goes on in a thread, and no line is written twice', async () => {
  const wait = stopClock();
  const written = [];
  const tasks = await writeRuns({ workers: 1 }, (run) => {
    if (run === 5) wait(1000);
    written.push(run);
  });
  expect(tasks.map(([worker]) => worker)).toEqual(['main', 'thread', 'thread']);
  expect(written).toEqual(ALL_RUNS);
});

test("a failed write is the run's error", async () => {
  stopClock();
  const failure = new Error('The reader has gone.');
  await expect(writeRuns({ workers: 1 }, (run) => (run === 2 ? failure : undefined))).rejects.toBe(failure);
});

test.each([{ workers: 2 }, { workers: 1, taskTimeout: 60 }])(
  'with %o, moderate work is for threads',
  async (options) => {
    expect((await writeRuns(options, () => {})).map(([worker]) => worker)).toEqual(Array(3).fill('thread'));
  },
);
