// Jobs as users write them, and the analysis that is built like one.
import { devNull } from 'node:os';
import { join } from 'node:path';
import { formatBytes } from '../src/model/text.js';
import { baselineOf, contest, heading, type Miner, row, show, speedup, times } from './contest.js';
import { type Digest, digestCounts, digestLines } from './digest.js';
import { pythonWith } from './peers.js';
import { type Case, CLI, chosen, settings, workload } from './setup.js';

const caseOf = (name: string, path: string): Case => ({ name, path, separator: ' ', minCount: 1 });
const rowsOf = (shape: string): string => workload(`${shape}-rows.csv`, shape, '--layout', 'rows');
const ROWS = 'T10I4D200KN1KL2K';
const TEN_TIMES_THE_ROWS = 'T10I4D2MN1KL2K';
const cli = (...args: string[]): string[] => [process.execPath, CLI, ...args, '--workers', '2'];

/** A program that takes the name of the work, the input and the output. */
function counter(name: string, ...program: string[]): Miner {
  return { name, command: (work, output) => [...program, work.name, work.path, output], digest: digestCounts };
}

export async function jobs(): Promise<void> {
  const basketmill: Miner = {
    name: 'basketmill',
    command: ({ name, path }, output) => cli('run', join(settings.jobs, `count-${name}.mjs`), path, output),
    digest: digestCounts,
  };
  const miners: Miner[] = [
    basketmill,
    ...baselineOf(basketmill),
    counter('plain loop', process.execPath, join(settings.jobs, 'plain-loops.mjs')),
    ...['PySpark', 'DuckDB'].flatMap((name) => {
      const python = pythonWith(name.toLowerCase());
      return python ? [{ ...counter(name, python, `bench/peers/${name.toLowerCase()}_counts.py`), isPeer: true }] : [];
    }),
  ];
  const inputs = {
    words: () => workload('abstracts-250000.txt', 'abstracts', '--baskets', '250000'),
    pairs: () => rowsOf(ROWS),
  };
  heading('job', ...miners.map(({ name }) => name), ...miners.slice(1).map(({ name }) => `speed over ${name}`));
  for (const [name, input] of Object.entries(inputs).filter(([name]) => chosen(name))) {
    const [ours, ...others] = await contest(caseOf(name, input()), miners, { repeatsLongRuns: true });
    row(name, ...[ours, ...others].map(show), ...others.map((other) => times(speedup(ours, [other]))));
  }
}

/** Of the numbers in lines of JSON: the basket, and then the others in any order. The job takes the header for a row. */
function digestRows(path: string, isSorted: boolean): Digest {
  let position = 0;
  return digestLines(path, (line) => {
    if (line.startsWith('["basket"')) return [];
    const [basket, ...others] = line.match(/\d+/g) as string[];
    return [[basket], others, isSorted ? [`${position++}`] : []];
  });
}

/** One wide step on 10 M rows, from CSV to lines of JSON. */
export async function wide(): Promise<void> {
  const python = pythonWith('duckdb');
  const path = rowsOf('T10I4D1MN1KL2K');
  const program = (extension: string): string => join(settings.jobs, `wide-steps.${extension}`);
  const minersOf = (step: string): Miner[] => {
    const digest = (output: string): Digest => digestRows(output, step === 'sortBy');
    const ours: Miner = {
      name: 'basketmill',
      command: (_, output) => cli('run', program('mjs'), step, path, output),
      digest,
    };
    const duckDb = python ? [{ ...counter('DuckDB', python, program('py')), digest, isPeer: true }] : [];
    return [ours, ...baselineOf(ours), ...duckDb];
  };
  const names = minersOf('').map(({ name }) => name);
  heading('step', ...names, ...names.slice(1).map((name) => `speed over ${name}`));
  for (const step of ['groupByKey', 'join', 'sortBy'].filter(chosen)) {
    const [ours, ...others] = await contest(caseOf(step, path), minersOf(step), { repeatsLongRuns: true });
    row(step, ...[ours, ...others].map(show), ...others.map((other) => times(speedup(ours, [other]))));
  }
}

/** The job makes its own records, and checks their sizes. */
export async function largeValues(): Promise<void> {
  const [job, budget] = ['bench/jobs/large-values.mjs', 64 << 20];
  heading('800 values of 1 MB, with --memory 64M', 'strings', 'byte arrays', 'peak over the budget');
  for (const step of ['sortByKey', 'groupByKey', 'reduceByKey', 'join', 'repartition'].filter(chosen)) {
    const kinds = ['text', 'bytes'].map((name) => ({
      name,
      command: () => cli('run', job, step, name, '--memory', `${budget}`),
      unchecked: true,
    }));
    const scores = await contest(caseOf(step, job), kinds);
    row(step, ...scores.map(show), formatBytes(Math.max(...scores.map(({ bytes }) => bytes)) - budget));
  }
}

const WIDE_STEPS = ['groupByKey', 'join', 'sortBy', 'join of objects', 'join on one key'];

export async function spill(): Promise<void> {
  heading('step, with --memory 256M', '2 M rows', '20 M rows', 'time');
  for (const step of WIDE_STEPS.filter(chosen)) {
    const sizes = [ROWS, TEN_TIMES_THE_ROWS].map(rowsOf).map((path) => ({
      name: path,
      command: () => cli('run', 'bench/jobs/wide-steps.mjs', step, path, devNull, '--memory', '256M'),
      unchecked: true,
    }));
    const [small, large] = await contest(caseOf(step, rowsOf(TEN_TIMES_THE_ROWS)), sizes);
    row(step, show(small), show(large), times(speedup(small, [large])));
  }
}

export async function aliases(): Promise<void> {
  heading('skills, --min-count', 'mine', 'aliases', 'with --distance 2', 'time over mine', 'with --distance 2');
  const skills = caseOf('skills', workload('skills.txt', 'skills'));
  for (const minCount of ['13000', '1000'].filter(chosen)) {
    const miners = [['mine'], ['aliases'], ['aliases', '--distance', '2']].map(([name, ...flags]) => ({
      name,
      command: () => cli(name, skills.path, '--min-count', minCount, ...flags),
      unchecked: true,
    }));
    const [mining, ...others] = await contest(skills, miners);
    row(minCount, ...[mining, ...others].map(show), ...others.map((other) => times(speedup(mining, [other]))));
  }
}
