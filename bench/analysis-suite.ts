// Whether --right shortens the search, and what recommending for every basket costs beside mining.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { contest, heading, type Miner, row, show } from './contest.js';
import { type Case, CLI, manyBaskets, publicCases, settings } from './setup.js';

/** With the default format. */
function typed(wordsFor: (problem: Case) => string[]): Miner {
  return {
    name: 'basketmill',
    command: (problem, output) => [process.execPath, CLI, ...wordsFor(problem), '--workers', '2', '--output', output],
    unchecked: true,
  };
}

const mining = (command: string, flags = ''): Miner =>
  typed(({ path, minCount }) => [command, path, '--min-count', `${minCount}`, ...flags.split(' ').filter(Boolean)]);

async function compare(problem: Case, work: string, [own, other]: Miner[], most: number): Promise<void> {
  const [run, yardstick] = await contest(problem, [own, other]);
  const ratio = run.seconds / yardstick.seconds;
  row(problem.name, work, show(run), show(yardstick), ratio.toFixed(2), `${most}, ${ratio <= most ? 'met' : 'missed'}`);
}

export async function analysis(): Promise<void> {
  heading('case', 'work, and its yardstick', 'the work', 'the yardstick', 'ratio', 'target');
  for (const problem of publicCases(['mushroom.dat', 407])) {
    const runs = ['--right 1 --right 2', '--max-consequent 1'].map((flags) =>
      mining('rules', `--confidence 0.9 ${flags}`),
    );
    await compare(problem, 'rules with two items on the right, and all with one consequent', runs, 0.25);
  }
  for (const problem of manyBaskets(3000)) {
    const rules = join(settings.workloads, 'rules.jsonl');
    const flags = ['--min-count', `${problem.minCount}`, '--confidence', '0.5', '--save', rules, '--quiet'];
    execFileSync(process.execPath, [CLI, 'rules', problem.path, ...flags]);
    const recommending = typed(({ path }) => ['recommend', rules, '--baskets', path, '--top', '3']);
    await compare(problem, '3 items for every basket, and `mine`', [recommending, mining('mine')], 5);
  }
}
