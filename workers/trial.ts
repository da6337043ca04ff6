// The process of one measured run. It is told what to mine, and answers with the time and a digest of the result.
import { createHash } from 'node:crypto';
import { writeItemsets } from '../src/api/mine.js';
import type { ByteStream } from '../src/engine/index.js';
import { LIMIT_STAGE } from '../src/input/basket-source.js';
import type { Trial, TrialOutcome } from '../src/measure/trial.js';
import type { Summary } from '../src/model/results.js';

/** Leaves out what is no part of mining, and would bend or drown the differences between settings. */
function miningTime({ milliseconds, stages }: Summary, onSpark: boolean): number {
  const startingSpark = onSpark ? (stages[0]?.start ?? 0) : 0;
  const cuttingShare = stages.flatMap(({ name, tasks }) => (name === LIMIT_STAGE ? tasks : []));
  return cuttingShare.reduce((time, { start, end }) => time - (end - start), milliseconds - startingSpark);
}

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
    const summary = await writeItemsets(input, { ...options, output, format: 'jsonl', sort: true, signal });
    const milliseconds = miningTime(summary, options.master !== undefined);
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
