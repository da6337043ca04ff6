// Runs miners side by side on one case, in turns, and checks that their answers agree.
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { readChunks, snapshotFile } from '../src/input/sources/files.js';
import { formatBytes, shellWord } from '../src/model/text.js';
import { type Digest, digestItemsets } from './digest.js';
import { type Run, timeProcess } from './process.js';
import { type Case, CLI, settings } from './setup.js';

export interface Miner {
  name: string;
  command(problem: Case, output: string): string[];
  /** A file to read in place of the case's own. */
  path?: string;
  /** What the output has between items, if not a space. */
  outputSeparator?(problem: Case): string;
  /** For an output that is not itemsets. */
  digest?(output: string): Digest;
  /** For a process that times the part that counts. */
  ownSeconds?(stderr: string): number;
  /** For a miner whose answer is not meant to be the same. */
  unchecked?: boolean;
  /** Another project's miner, whose crash is a result and not the end of the benchmark. */
  isPeer?: boolean;
}

export interface Score extends Run, Partial<Digest> {}

export function basketmill(name: string, ...flags: string[]): Miner {
  return {
    name,
    command: ({ path, minCount, target }, output) => [
      ...[process.execPath, CLI, 'mine', path, '--min-count', `${minCount}`, ...(target ? [`--${target}`] : [])],
      ...['--workers', '2', '--format', 'fimi', '--output', output, ...flags],
    ],
  };
}

/** The same command from the built checkout that --baseline names, if it names one. */
export function baselineOf(miner: Miner): Miner[] {
  const { baseline } = settings;
  if (baseline === undefined) return [];
  const cli = join(baseline, 'dist/cli.cjs');
  const command: Miner['command'] = (...args) => miner.command(...args).map((word) => (word === CLI ? cli : word));
  return [{ ...miner, name: `${miner.name}, baseline`, command }];
}

const twinOf = (output: string): string => `${output}.twin`;

/** Two copies of a run at once. They share nothing but the machine, so they show what its second core is worth. */
export function twiceAtOnce({ name, command }: Miner): Miner {
  return {
    name: `${name}, twice at once`,
    command: (problem, output) => {
      const [first, second] = [output, twinOf(output)].map((path) => command(problem, path).map(shellWord).join(' '));
      return ['sh', '-c', `${first} & ${second} && wait $!`];
    },
    unchecked: true,
  };
}

/** A miner that needs this long is not run again. Its noise is small beside its time. */
const LONG_SECONDS = 8;

/** Fills the operating system's cache, so that the first miner does not pay for the disk. */
export function readThrough(path: string): void {
  const file = snapshotFile(path);
  for (const _ of readChunks({ file, start: 0, end: file.size }, 1 << 20));
}

/**
 * A virtual machine may hand idle memory back to its host, and whoever touches it next pays several times the usual
 * price. So the memory that a run will need, its output included, is touched just before.
 */
function warmMemory(bytes: number, scratch: string): void {
  const zeros = Buffer.alloc(1 << 24);
  for (let written = 0; written < bytes; written += zeros.length) appendFileSync(scratch, zeros);
  rmSync(scratch, { force: true });
}

/**
 * The median run of each miner, with the highest peak memory of its runs. If it `discards` the output, the answers
 * are compared in a round before the timed ones.
 */
export async function contest(
  problem: Case,
  miners: Miner[],
  { repeats = Number(settings.repeats), repeatsLongRuns = false, discards = false } = {},
): Promise<Score[]> {
  const checked = discards ? await contest(problem, miners, { repeats: 1 }) : [];
  const output = join(settings.workloads, 'output.txt');
  const runs: Score[][] = miners.map(() => []);
  const touched = miners.map(() => 0);
  for (const path of new Set(miners.map(({ path = problem.path }) => path))) readThrough(path);
  for (let round = 0; round < repeats; round++) {
    for (const [index, miner] of miners.entries()) {
      if (runs[index].some(({ failure, seconds }) => failure || (seconds > LONG_SECONDS && !repeatsLongRuns))) continue;
      warmMemory(touched[index], output);
      const command = miner.command({ ...problem, path: miner.path ?? problem.path }, discards ? devNull : output);
      const run = await timeProcess(command, Number(settings['time-limit']), miner.isPeer);
      if (miner.ownSeconds && !run.failure) run.seconds = miner.ownSeconds(run.stderr);
      const isChecked = round === 0 && !discards && !run.failure && !miner.unchecked;
      const digest = (): Digest =>
        miner.digest?.(output) ?? digestItemsets(output, miner.outputSeparator?.(problem).charCodeAt(0));
      runs[index].push({ ...run, ...(isChecked && digest()) });
      touched[index] = run.bytes;
      for (const path of [output, twinOf(output)]) {
        touched[index] += statSync(path, { throwIfNoEntry: false })?.size ?? 0;
        rmSync(path, { force: true });
      }
    }
  }
  const answers = runs
    .map(([first], index) => ({ name: miners[index].name, ...first }))
    .filter(({ sum }) => sum !== undefined);
  if (answers.some(({ itemsets, sum }) => itemsets !== answers[0].itemsets || sum !== answers[0].sum)) {
    throw new Error(
      `The answers differ on ${problem.name}: ${answers.map(({ name, itemsets }) => `${name} has ${itemsets}`).join(', ')}.`,
    );
  }
  return runs.map((all, index) => ({
    ...(checked[index] ?? all[0]),
    ...all.toSorted((a, b) => a.seconds - b.seconds)[all.length >> 1],
    bytes: Math.max(...all.map(({ bytes }) => bytes)),
  }));
}

export const show = ({ seconds, bytes, failure }: Run): string =>
  failure ?? `${seconds.toPrecision(3)} s, ${formatBytes(bytes)}`;

/** How many times as fast `ours` is as the fastest of the others. */
export function speedup(ours: Run, others: Run[]): number {
  return Math.min(...others.filter(({ failure }) => !failure).map(({ seconds }) => seconds)) / ours.seconds;
}

export const times = (ratio: number): string => (Number.isFinite(ratio) ? `${ratio.toFixed(2)}×` : 'n/a');

/** A speed-up, in bold if it is a loss. */
export const lead = (ratio: number): string => (ratio < 1 ? `**${times(ratio)}**` : times(ratio));

/** Prints a row of a Markdown table as soon as it is measured. */
export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function heading(...cells: string[]): void {
  row(...cells);
  row(...cells.map(() => '---'));
}
