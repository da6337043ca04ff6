import { basename } from 'node:path';
import { originOf } from '../../api/run/origin.js';
import { listOf } from '../../input/options.js';
import { busyWarning, explainSweep, findings, findingsByAlgorithm, troubles } from '../../measure/findings.js';
import { combinations, type Grid } from '../../measure/grid.js';
import { describeMachine } from '../../measure/rows.js';
import { SweepRecord } from '../../measure/save.js';
import { filesOf } from '../../measure/survey.js';
import { sweep } from '../../measure/sweep.js';
import type { SweepFormat } from '../../measure/sweep-lines.js';
import type { Trial } from '../../measure/trial.js';
import { UsageError } from '../../model/errors.js';
import { parseSignedShare } from '../../model/fraction.js';
import { onlyThoseOf, rowOf } from '../../model/options/lookup.js';
import { flagOf, flagWords, option } from '../../model/options/spelling.js';
import { printable } from '../../model/text.js';
import { chooseFormat } from '../../output/choose-format.js';
import { valuesToTry } from '../flags.js';
import { type Call, inputsOf, ownWords } from '../parse-flags.js';
import { targetOf, warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

type BenchOptions = Call<'bench'>['options'];

const orAuto =
  <T>(parse: (value: string) => T) =>
  (value: string): T | undefined =>
    value === 'auto' ? undefined : parse(value);

function parseShare(value: string): number {
  const share = parseSignedShare(value);
  if (share > 0 && share <= 1) return share;
  throw new UsageError(`${option('share')} takes shares above 0 and up to 100%, such as 50% or 0.5, not "${value}".`);
}

/** These hold lists, and reach the runs through the grid. A job is given the first ones as any other argument. */
const MINING_LISTS = ['support', 'minCount', 'algorithm', 'localMiner', 'buckets', 'share'] as const;
const LISTS = [...MINING_LISTS, 'partitions', 'workers', 'memory'] as const;

/** The values are checked with the cells. */
function gridOf(options: BenchOptions): Grid {
  const listed = <T>(name: (typeof LISTS)[number], parse: (value: string) => T): T[] | undefined =>
    options[name] === undefined ? undefined : valuesToTry(name, options[name], parse);
  const thresholds = [
    ...(listed('support', String) ?? []).map((support) => ({ support })),
    ...(listed('minCount', Number) ?? []).map((minCount) => ({ minCount })),
  ];
  return {
    // --top needs no threshold. Without either, the cells are refused.
    thresholds: thresholds.length > 0 ? thresholds : [{}],
    algorithm: (listed('algorithm', String) ?? [undefined]) as Grid['algorithm'],
    localMiner: (listed('localMiner', String) ?? [undefined]) as Grid['localMiner'],
    buckets: listed('buckets', orAuto(Number)) ?? [undefined],
    memory: listed('memory', orAuto(String)) ?? [undefined],
    partitions: listed('partitions', orAuto(Number)) ?? [undefined],
    workers: listed('workers', orAuto(Number)) ?? [undefined],
    shares: listed('share', parseShare) ?? [1],
  };
}

const flagNamed = (name: string): string => flagWords(name, true)[0];

/** What the words give a flag, if they have it. */
function valueIn(words: string[], name: string): string | undefined {
  const at = words.findIndex((word) => word.split('=')[0] === flagNamed(name));
  return at < 0 ? undefined : (/=(.*)/s.exec(words[at])?.[1] ?? words[at + 1] ?? '');
}

/** Every combination of the values of --vary. A job would heed only one of two flags of a name, so that is refused. */
function variantsOf(words: string[], args: string[]): Record<string, string>[] {
  const names = new Set<string>();
  const lists = words.map((word) => {
    const [, name, list] = /^(\w[\w.-]*)=(.*)$/s.exec(word) ?? [];
    if (name === undefined)
      throw new UsageError(`${option('vary')} takes a name and values, such as support=1%,2%, not "${word}".`);
    if (names.has(name) || valueIn(args, name) !== undefined)
      throw new UsageError(`The job would get ${flagNamed(name)} twice. List all its values in one ${option('vary')}.`);
    names.add(name);
    return valuesToTry('vary', list, String).map((value) => ({ [name]: value }));
  });
  return combinations(lists);
}

/** Of the flags that look like lists to sweep, but go to the job as they are. After `--`, that is surely meant. */
function unsweptWarnings(): string[] {
  return MINING_LISTS.flatMap((name) => {
    const flag = flagOf(rowOf(name));
    const value = valueIn(ownWords(process.argv), flag);
    if (value === undefined || (name !== 'share' && !value.includes(','))) return [];
    const cure = `To give the job one value at a time, write ${option('vary', `${flag}=${value}`)}.`;
    return `${option(name)} is not swept with ${option('job')}: the job gets it as it is. ${cure}`;
  });
}

/** What is measured at each point of the grid: the input, or each job with each variant of its arguments. */
function basesOf(call: Call<'bench'>): Trial[] {
  const options = onlyThoseOf('mine', 'library', call.options);
  for (const name of LISTS) delete options[name];
  const [jobs, varied] = [[...new Set(listOf(call.options.job))], listOf(call.options.vary)];
  if (jobs.length === 0) {
    if (varied.length === 0) return [{ input: inputsOf(call), options }];
    const cure = `For mining, give the flag itself a list, as in ${option('support', '1%,2%')}.`;
    throw new UsageError(`${option('vary')} is for the flags of a ${option('job')}. ${cure}`);
  }
  warn(unsweptWarnings());
  return variantsOf(varied, call.operands).flatMap((vary) => {
    const input = [...call.operands, ...Object.entries(vary).flatMap(([name, value]) => [flagNamed(name), value])];
    return jobs.map((job) => ({ job, input, vary: varied.length > 0 ? vary : undefined, options }));
  });
}

export async function run(call: Call<'bench'>): Promise<void> {
  const { options } = call;
  const bases = basesOf(call);
  const grid = gridOf(options);
  const output = targetOf(options.output);
  const { warnings, format, gzip } = chooseFormat('bench', output, options.format);
  warn(warnings);
  const record = new SweepRecord(
    { format: format as SweepFormat, gzip, output, report: options.report },
    bases.flatMap(filesOf),
  );
  const mishaps: string[] = [];
  try {
    await sweep(bases, grid, options, (rows) => record.update(rows));
  } catch (error) {
    mishaps.push(options.signal?.aborted ? 'The sweep was interrupted.' : (error as Error).message);
    throw error;
  } finally {
    clearProgress();
    const jobs = [...new Set(bases.flatMap(({ job }) => (job === undefined ? [] : basename(job))))];
    const ofJobs = { command: 'benchJob', title: jobs.join(' and '), options: { ...options, job: undefined } } as const;
    await record.finish(jobs.length > 0 ? ofJobs : originOf('bench', call.operands, options), mishaps);
  }
  const { rows } = record;
  if (options.explain) process.stderr.write(explainSweep(rows));
  warn(troubles(rows));
  // It is about the findings, and depends on the moment, so it is left out with them.
  if (!options.quiet) warn(busyWarning(rows));
  const summary = [`Measured on ${describeMachine(rows[0].machine)}.`, ...findings(rows), ...findingsByAlgorithm(rows)];
  if (!options.quiet) process.stderr.write(`${summary.map(printable).join('\n')}\n`);
}
