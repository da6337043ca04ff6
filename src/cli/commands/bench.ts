import { basename } from 'node:path';
import { describeInput } from '../../input/sources/sources.js';
import type { Grid } from '../../measure/grid.js';
import { describeMachine } from '../../measure/rows.js';
import { SweepRecord } from '../../measure/save.js';
import { filesOf } from '../../measure/survey.js';
import { sweep } from '../../measure/sweep.js';
import { explainSweep, findings, type SweepFormat, troubles } from '../../measure/sweep-lines.js';
import { UsageError } from '../../model/errors.js';
import { parseSignedShare } from '../../model/fraction.js';
import { onlyThoseOf } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import { chooseFormat } from '../../output/choose-format.js';
import { valuesToTry } from '../flags.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { targetOf, warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

type BenchOptions = Call<'bench'>['options'];

const countOrAuto = (value: string): number | undefined => (value === 'auto' ? undefined : Number(value));

function parseShare(value: string): number {
  const share = parseSignedShare(value);
  if (share > 0 && share <= 1) return share;
  throw new UsageError(`${option('share')} takes shares above 0 and up to 100%, such as 50% or 0.5, not "${value}".`);
}

function gridOf(options: BenchOptions): Grid {
  const listed = <T>(
    name: 'support' | 'minCount' | 'algorithm' | 'partitions' | 'workers' | 'share',
    parse: (value: string) => T,
  ): T[] | undefined => (options[name] === undefined ? undefined : valuesToTry(name, options[name], parse));
  const thresholds = [
    ...(listed('support', String) ?? []).map((support) => ({ support })),
    ...(listed('minCount', Number) ?? []).map((minCount) => ({ minCount })),
  ];
  return {
    // --top needs no threshold. Without either, the cells are refused.
    thresholds: thresholds.length > 0 ? thresholds : [{}],
    algorithms: (listed('algorithm', String) as Grid['algorithms'] | undefined) ?? [undefined],
    partitions: listed('partitions', countOrAuto) ?? [undefined],
    workers: listed('workers', countOrAuto) ?? [undefined],
    shares: listed('share', parseShare) ?? [1],
  };
}

export async function run(call: Call<'bench'>): Promise<void> {
  // The first five hold lists, and reach the runs through the grid.
  const { algorithm, partitions, workers, support, minCount, job, ...options } = call.options;
  const input = job === undefined ? inputsOf(call) : call.operands;
  const trial = { job, input, options: onlyThoseOf('mine', 'library', options) };
  const grid = gridOf(call.options);
  const output = targetOf(options.output);
  const { warnings, format, gzip } = chooseFormat('bench', output, options.format);
  warn(warnings);
  const record = new SweepRecord(
    { format: format as SweepFormat, gzip, output, report: options.report },
    filesOf(trial),
  );
  const mishaps: string[] = [];
  try {
    await sweep(trial, grid, options, (rows) => record.update(rows));
  } catch (error) {
    mishaps.push(options.signal?.aborted ? 'The sweep was interrupted.' : (error as Error).message);
    throw error;
  } finally {
    clearProgress();
    await record.finish(job === undefined ? describeInput(input) : basename(job), mishaps);
  }
  const { rows } = record;
  if (options.explain) process.stderr.write(explainSweep(rows));
  warn(troubles(rows));
  const summary = [`Measured on ${describeMachine(rows[0].machine)}.`, ...findings(rows)];
  if (!options.quiet) process.stderr.write(`${summary.join('\n')}\n`);
}
