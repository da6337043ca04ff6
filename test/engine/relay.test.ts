// Large unsorted output goes to a stream while its tasks run.
import { expect, test } from 'vitest';
import { withContext } from '../../src/api/run/context.js';
import { withOutput, writeBytes } from '../../src/engine/output/output.js';
import { scratchFolder } from '../helpers.js';

const { path } = scratchFolder();
const RUNS = 24;

/** Each run is one line of half a megabyte, or four times that. With a `marker`, the first to reach run 15 dies. */
function* longLines([partition], marker, longRun) {
  const fs = process.getBuiltinModule('node:fs');
  for (let run = 0; run < 24; run++) {
    if (marker && run === 15 && !fs.existsSync(marker)) {
      fs.writeFileSync(marker, '');
      process.exit(1);
    }
    yield Buffer.from(`${`${partition}.${run} `.padEnd(run === longRun ? 1 << 21 : 1 << 19, 'x')}\n`);
  }
}

const relayed = (write, marker?, longRun?) =>
  withContext({ workers: 2 }, async (context, runtime) => {
    const lines = context.parallelize([0, 1, 2], 3).mapPartitions(longLines, marker, longRun);
    await withOutput(runtime, { write }, (output) => writeBytes(lines, output, { ordered: false, header: 'head \n' }));
    return context.stages[0];
  });

test.each([
  ['as it is', false, undefined],
  ['if a thread dies midway', true, undefined],
  ['with a run that is too large to pass', true, 12],
])('a stream that keeps its chunks gets each line once, %s', async (_, dies, longRun) => {
  const chunks = [];
  const keep = (bytes, done) => chunks.push(bytes) && setImmediate(done);
  const { tasks } = await relayed(keep, dies ? path() : undefined, longRun);
  const [head, ...labels] = chunks.map((bytes) =>
    Buffer.from(bytes)
      .toString()
      .replace(/ x*\n$/, ''),
  );
  const expected = [0, 1, 2].flatMap((partition) => Array.from({ length: RUNS }, (_, run) => `${partition}.${run}`));
  expect([head, labels.sort()]).toEqual(['head', expected.sort()]);
  expect(tasks.some(({ attempts }) => attempts > 1)).toBe(dies);
  if (longRun === undefined) expect(tasks.map(({ bytesOut }) => bytesOut < 100)).toEqual([true, true, true]);
});

test("a stream's error ends the run, and is the one that is thrown", async () => {
  let writes = 0;
  await expect(relayed((_, done) => done(++writes > 3 ? new Error('closed') : null))).rejects.toThrow('closed');
  expect(writes).toBe(4);
});
