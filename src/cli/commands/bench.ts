import { basename } from 'node:path';
import { describeInput } from '../../input/sources/sources.js';
import { findings, troubles } from '../../measure/finding.js';
import { describeMachine } from '../../measure/machine.js';
import { type SweepDestination, SweepRecord } from '../../measure/save.js';
import { filesOf } from '../../measure/survey.js';
import { type SweepOptions, sweep } from '../../measure/sweep.js';
import { explainSweep, SWEEP_FORMATS } from '../../measure/sweep-lines.js';
import type { Trial } from '../../measure/trial.js';
import { chooseFormat } from '../../output/choose-format.js';
import type { Command } from '../command.js';
import {
  contextOptions,
  ENGINE_FLAGS,
  type Flags,
  grouped,
  JOB_FLAG,
  number,
  operands,
  type Parsed,
  pick,
  text,
} from '../flags.js';
import { GRID_FLAGS, gridOf } from '../grid-flags.js';
import { INPUT_FLAGS, inputOptions, inputs } from '../input-flags.js';
import { MINING_FLAGS, miningOptions } from '../mining-flags.js';
import { warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const SWEEP_FLAGS: Flags = grouped('Measuring:', {
  repeats: number('Measured runs of each setting (default: 5)'),
  warmups: number('Earlier runs of each setting that do not count (default: 1)'),
  'time-limit': number('Seconds after which a run is stopped (default: 600)'),
});

const OUTPUT_FLAGS: Flags = grouped('Output:', {
  format: text(`${SWEEP_FORMATS.join(', ')} (default: from the file name, or table)`),
  output: text('Write the rows to this file, after every run'),
  report: text('Also write an HTML report to this file'),
});

function destinationOf(argv: Parsed): SweepDestination {
  const { format, output = '-', report } = pick<Record<string, string | undefined>>(argv, OUTPUT_FLAGS);
  const target = output === '-' ? process.stdout : output;
  const offer = { formats: SWEEP_FORMATS, usual: 'table', asAsked: SWEEP_FORMATS } as const;
  const { warnings, ...chosen } = chooseFormat(target, format, offer);
  warn(warnings);
  return { ...chosen, output: target, report };
}

function benchMining(argv: Parsed, signal: AbortSignal): Promise<void> {
  const input = inputs(argv);
  const options = { ...contextOptions(argv, signal), ...inputOptions(argv), ...miningOptions(argv) };
  return bench(argv, { input, options }, describeInput(input));
}

function benchJob(argv: Parsed, signal: AbortSignal): Promise<void> {
  const job = argv.job as string;
  return bench(argv, { job, input: operands(argv), options: contextOptions(argv, signal) }, basename(job));
}

async function bench(argv: Parsed, given: Trial, title: string): Promise<void> {
  // These hold lists, and reach the runs through the grid.
  const { algorithm, partitions, workers, support, minCount, ...options } = given.options;
  const trial = { ...given, options };
  const grid = gridOf(argv);
  const record = new SweepRecord(destinationOf(argv), filesOf(trial));
  const mishaps: string[] = [];
  try {
    await sweep(trial, grid, pick<SweepOptions>(argv, SWEEP_FLAGS), (rows) => record.update(rows));
  } catch (error) {
    mishaps.push(options.signal?.aborted ? 'The sweep was interrupted.' : (error as Error).message);
    throw error;
  } finally {
    clearProgress();
    await record.finish(title, mishaps);
  }
  const { rows } = record;
  if (argv.explain) process.stderr.write(explainSweep(rows));
  warn(troubles(rows));
  const summary = [`Measured on ${describeMachine(rows[0].machine)}.`, ...findings(rows)];
  if (!argv.quiet) process.stderr.write(`${summary.join('\n')}\n`);
}

export const command: Command = {
  usage:
    'bench INPUT... --support 1% --partitions 1,2,4,8 [flags]\nbasketmill bench --job JOB.mjs ARGS... --partitions 1,2,4,8 [flags]',
  // The lists come first in the help, and also replace the flags of the same names.
  flags: {
    ...GRID_FLAGS,
    ...SWEEP_FLAGS,
    ...JOB_FLAG,
    ...OUTPUT_FLAGS,
    ...MINING_FLAGS,
    ...INPUT_FLAGS,
    ...ENGINE_FLAGS,
    ...GRID_FLAGS,
  },
  run: benchMining,
  withJob: {
    flags: {
      ...JOB_FLAG,
      ...SWEEP_FLAGS,
      ...OUTPUT_FLAGS,
      ...ENGINE_FLAGS,
      partitions: GRID_FLAGS.partitions,
      workers: GRID_FLAGS.workers,
    },
    passesOnFlags: true,
    run: benchJob,
  },
};
