// Whole processes beside other miners.
import { statSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { ALGORITHM_NAMES } from '../src/model/options/choices.js';
import { formatCount } from '../src/model/text.js';
import {
  baselineOf,
  basketmill,
  contest,
  heading,
  lead,
  type Miner,
  row,
  show,
  speedup,
  times,
  twiceAtOnce,
} from './contest.js';
import { borgelt, mllib, mlxtend, nodeFpgrowth, pythonWith, SPARK_MASTER } from './peers.js';
import { type Run, timeProcess } from './process.js';
import { type Case, CLI, deepCases, largeCases, longCases, manyBaskets, publicCases, workload } from './setup.js';

async function againstC(current: Miner[]): Promise<void> {
  const ours = current.flatMap((miner) => [miner, ...baselineOf(miner)]);
  const peers = borgelt('fpgrowth');
  heading('case', 'miner', 'time, peak memory', 'faster than C');
  for (const problem of largeCases()) {
    const miners = [...ours, ...peers];
    const scores = await contest(problem, miners);
    for (const [index, score] of scores.entries())
      row(problem.name, miners[index].name, show(score), times(speedup(score, scores.slice(ours.length))));
  }
}

export const large = (): Promise<void> =>
  againstC([basketmill('auto'), basketmill('son, 8 partitions', '--algorithm', 'son', '--partitions', '8')]);

export function algorithmMiner(name: string, ...flags: string[]): Miner {
  return { ...basketmill(name, '--algorithm', name, ...flags), unchecked: name === 'sample' };
}

export const algorithms = (): Promise<void> => againstC(ALGORITHM_NAMES.map((name) => algorithmMiner(name)));

/** Many frequent items and few frequent pairs: the triangle of all pairs is nearly all waste. */
export const casts = (): Case => ({
  name: 'casts, 12',
  path: workload('casts.txt', 'casts'),
  separator: ' ',
  minCount: 12,
});

export async function pcy(): Promise<void> {
  const problem = casts();
  const miners = ['apriori', 'pcy'].map((name) => algorithmMiner(name));
  heading('case', ...miners.map(({ name }) => name));
  row(problem.name, ...(await contest(problem, miners)).map(show));
}

/** Closed and maximal itemsets are mined only in the cases that `condensed` matches. */
export async function deep(condensed = /./): Promise<void> {
  const baseline = baselineOf(basketmill('basketmill'));
  const miners = [basketmill('basketmill'), ...baseline, ...borgelt('fpgrowth', 'eclat')];
  const all = deepCases();
  heading('case', 'itemsets', ...miners.map(({ name }) => name), 'faster than C');
  for (const target of [undefined, 'closed', 'maximal'] as const) {
    const cases = all.filter(({ name }) => !target || condensed.test(name));
    let product = 1;
    for (const problem of cases) {
      const [ours, ...others] = await contest({ ...problem, target }, miners);
      const ratio = speedup(ours, others.slice(baseline.length));
      product *= ratio;
      row(
        target ? `${problem.name}, ${target}` : problem.name,
        formatCount(ours.itemsets ?? 0),
        ...[ours, ...others].map(show),
        lead(ratio),
      );
    }
    if (cases.length === all.length)
      row('geometric mean', '', ...miners.map(() => ''), lead(product ** (1 / cases.length)));
  }
}

export async function csv(): Promise<void> {
  const flags: Record<string, string[]> = {
    skills: ['--items', 'job_skills', '--lowercase'],
    abstracts: ['--items', 'TEXT', '--tokenize', 'words', '--lowercase', '--stopwords', 'en'],
  };
  heading('case', 'plain', 'quoted CSV', 'time per byte');
  for (const problem of largeCases()) {
    const path = workload(`${problem.shape}.csv`, problem.shape, '--layout', 'csv');
    const [plain, quoted] = await contest(problem, [
      basketmill('plain'),
      { ...basketmill('csv', ...flags[problem.shape]), path },
    ]);
    row(
      problem.name,
      show(plain),
      show(quoted),
      times(quoted.seconds / statSync(path).size / (plain.seconds / statSync(problem.path).size)),
    );
  }
}

/** What `--explain` estimates for so many cores: the speed-up, and the seconds. */
function estimateFor(cores: number, { stderr }: Run): [speedup: number, seconds: number] {
  const [, ratio, time, unit] = new RegExp(` ${cores} cores ([\\d.]+)× \\(([\\d.]+) (m?s)`).exec(stderr) ?? [];
  return [Number(ratio), Number(time) / (unit === 'ms' ? 1000 : 1)];
}

/** The run on one worker predicts that on two, which gives the estimate for six cores. */
export async function scaling({ onlyLong = false } = {}): Promise<void> {
  heading(
    'case',
    'algorithm',
    '1 worker',
    '2 workers',
    'speed-up',
    'two processes',
    'of their gain',
    'predicted',
    'for 6 cores',
  );
  const jobs = [
    ...(onlyLong ? [] : largeCases()).flatMap((problem) =>
      (problem.shape === 'skills' ? ALGORITHM_NAMES : ['auto']).map((name) => [problem, name] as const),
    ),
    ...manyBaskets(3000).map((problem) => [problem, 'fpgrowth'] as const),
    ...[...longCases(), ...(onlyLong ? [] : [...manyBaskets(1500), ...deepCases()])].map(
      (problem) => [problem, 'auto'] as const,
    ),
  ];
  for (const [problem, algorithm] of jobs) {
    const miners = ['1', '2'].map((workers) => algorithmMiner(algorithm, '--workers', workers, '--explain'));
    const [one, two, both] = await contest(problem, [...miners, twiceAtOnce(miners[0])]);
    const seconds = [one.seconds, two.seconds, estimateFor(2, one)[1]].map((time) => `${time.toPrecision(3)} s`);
    const gains = [one.seconds / two.seconds, (2 * one.seconds) / both.seconds];
    const ratios = [...gains.map(times), `${Math.round((100 * gains[0]) / gains[1])}%`];
    const forSix = `${estimateFor(6, two)[0].toFixed(1)}×`;
    row(problem.name, algorithm, seconds[0], seconds[1], ...ratios, seconds[2], forSix);
  }
}

export async function startup(): Promise<void> {
  heading('case', 'basketmill', 'node -e 0', 'ratio');
  for (const { path } of publicCases(['groceries.csv', 99])) {
    const commands = [
      [process.execPath, CLI, 'mine', path, '--support', '1%'],
      [process.execPath, '-e', '0'],
    ];
    const seconds: number[][] = [[], []];
    for (let round = 0; round < 31; round++) {
      for (const [index, command] of commands.entries()) seconds[index].push((await timeProcess(command, 60)).seconds);
    }
    const [ours, bare] = seconds.map((all) => all.sort((a, b) => a - b)[15]);
    row('groceries.csv, 1%', `${Math.round(1000 * ours)} ms`, `${Math.round(1000 * bare)} ms`, times(ours / bare));
  }
}

export async function peers(): Promise<void> {
  const inC = borgelt('fpgrowth', 'eclat');
  const miners = [basketmill('basketmill'), ...inC, ...mllib(), ...mlxtend(), ...nodeFpgrowth()];
  const small = publicCases(['groceries.csv', 10], ['retail.dat', 89], ['chess.dat', 1918]);
  heading('case', 'itemsets', ...miners.map(({ name }) => name), 'faster than C');
  for (const problem of [...small, ...largeCases(), ...deepCases()]) {
    const scores = await contest(problem, miners);
    const [ours, ...others] = scores;
    const ratio = speedup(ours, others.slice(0, inC.length));
    row(problem.name, formatCount(ours.itemsets ?? 0), ...scores.map(show), lead(ratio));
  }
}

/** With the spark-submit that lies beside the Python of --python, so that it is MLlib's Spark. */
export function onSpark(): Miner[] {
  const python = pythonWith('pyspark');
  if (python === undefined) return [];
  const { name, command } = basketmill('basketmill on Spark', '--master', SPARK_MASTER);
  const searchPath = `PATH=${dirname(python)}${delimiter}${process.env.PATH}`;
  return [{ name, command: (...args) => ['env', searchPath, ...command(...args)] }];
}

export async function spark(): Promise<void> {
  const miners = [...onSpark(), ...mllib()];
  if (miners.length === 0) return;
  heading('case', ...miners.map(({ name }) => name), 'faster');
  for (const problem of largeCases()) {
    const [ours, ...others] = await contest(problem, miners);
    row(problem.name, ...[ours, ...others].map(show), times(speedup(ours, others)));
  }
}
