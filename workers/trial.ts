// The process of one measured run. It is told what to mine, and answers with the time and a digest of the result.
import { createHash } from 'node:crypto';
import '../jobs/builtins.js';
import { writeItemsets } from '../src/api/mine.js';
import type { ByteStream } from '../src/engine/output.js';
import { LIMIT_STAGE } from '../src/input/basket-source.js';
import type { Trial, TrialOutcome } from '../src/measure/trial.js';

async function measure({ input, options }: Trial, signal: AbortSignal): Promise<TrialOutcome> {
  // The hash is inside the measured time, so it is a quick one. It only has to tell honest results apart.
  const hash = createHash('sha1');
  const output: ByteStream = {
    write(bytes, done) {
      hash.update(bytes);
      done();
    },
  };
  try {
    const start = performance.now();
    const summary = await writeItemsets(input, { ...options, output, format: 'jsonl', sort: true, signal });
    // Cutting a share out of the input is no part of mining it, and would bend the curve of a size sweep.
    const cutting = summary.stages.flatMap(({ name, tasks }) => (name === LIMIT_STAGE ? tasks : []));
    const milliseconds = cutting.reduce((time, task) => time - (task.end - task.start), performance.now() - start);
    const peakMemory = process.resourceUsage().maxRSS * 1024;
    return { status: 'ok', milliseconds, peakMemory, digest: hash.digest('hex'), summary };
  } catch (thrown) {
    const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
    return { status: 'failed', error: message, refused: name === 'UsageError' };
  }
}

const stop = new AbortController();
// The channel closes when the parent gives up on the run, and also when the parent is killed.
process.once('disconnect', () => stop.abort());
process.once('message', async (trial: Trial) => {
  const outcome = await measure(trial, stop.signal);
  if (process.connected) process.send?.(outcome, () => process.exit());
  else process.exit();
});
