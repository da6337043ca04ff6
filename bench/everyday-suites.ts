// Runs whose time goes into the search, into the lines, or into choosing among the itemsets.
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { formatCount } from '../src/model/text.js';
import {
  baselineOf,
  basketmill,
  contest,
  heading,
  lead,
  type Miner,
  row,
  type Score,
  show,
  speedup,
  times,
} from './contest.js';
import type { Digest } from './digest.js';
import { borgelt } from './peers.js';
import { type Case, CLI, deepCases, manyBaskets, publicCases, searchCases } from './setup.js';

/** Prints a table, and with several cases the geometric mean of the lead over the fastest peer. */
async function race(cases: Case[], current: Miner, peers: Miner[], { discards = false } = {}): Promise<void> {
  if (cases.length === 0) return;
  const miners = [current, ...baselineOf(current), ...peers];
  heading('case', 'itemsets', ...miners.map(({ name }) => name), 'faster than C');
  let product = 1;
  for (const problem of cases) {
    const scores = await contest(problem, miners, { discards });
    const ratio = speedup(scores[0], scores.slice(miners.length - peers.length));
    product *= ratio;
    row(problem.name, formatCount(scores[0].itemsets ?? 0), ...scores.map(show), lead(ratio));
  }
  if (cases.length > 1) row('geometric mean', '', ...miners.map(() => ''), lead(product ** (1 / cases.length)));
  console.log();
}

export async function search(): Promise<void> {
  await race(searchCases(), basketmill('basketmill'), borgelt('fpgrowth', 'eclat'));
  await race(manyBaskets(3000), basketmill('fpgrowth', '--algorithm', 'fpgrowth'), borgelt('fpgrowth'));
}

export const listing = (): Promise<void> =>
  race(deepCases(), basketmill('one worker', '--workers', '1'), borgelt('fpgrowth', 'eclat'), { discards: true });

const TOP = 1_000_000;

/** Of a sorted file's header and first rows. */
function digestTop(path: string): Digest {
  const lines = readFileSync(path, 'latin1').split('\n', TOP + 1);
  return { itemsets: lines.length - 1, sum: crc32(lines.join()) };
}

const sortedCsv = (name: string, flagsFor: (problem: Case) => string[]): Miner => ({
  name,
  command: (problem, output) => [
    ...[process.execPath, CLI, 'mine', problem.path, ...flagsFor(problem)],
    ...['--workers', '2', '--format', 'csv', '--output', output],
  ],
  digest: digestTop,
});

/** What it costs to ask for a part of the itemsets, beside all of them. */
export async function parts(): Promise<void> {
  const all = sortedCsv('all', ({ minCount }) => ['--min-count', `${minCount}`]);
  heading('case', 'part', 'rows', 'the part', 'all, sorted', 'relative time');
  const print = (problem: Case, flags: string, [part, whole]: Score[]): void => {
    const rows = formatCount(part.itemsets ?? 0);
    row(problem.name, `\`${flags}\``, rows, show(part), show(whole), times(part.seconds / whole.seconds));
  };
  for (const problem of publicCases(['chess.dat', 1598]))
    print(problem, `--top ${TOP}`, await contest(problem, [sortedCsv('top', () => ['--top', `${TOP}`]), all]));
  for (const problem of manyBaskets(3000)) {
    const closed = sortedCsv('closed', ({ minCount }) => ['--min-count', `${minCount}`, '--closed']);
    // Its answer is compared in a format that C has too.
    await contest({ ...problem, target: 'closed' }, [basketmill('closed'), ...borgelt('fpgrowth')], { repeats: 1 });
    print(problem, '--closed', await contest(problem, [closed, { ...all, unchecked: true }]));
  }
}
