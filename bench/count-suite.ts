// What counting the result of `mine` costs, beside mining it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contest, heading, type Miner, row, show } from './contest.js';
import { type Case, CLI, chosen, MANY_BASKETS, notice, publicCases, settings } from './setup.js';
import { BY_BASKET, caseOf, stemOf } from './stored-baskets.js';

/** Both must write the same bytes. */
function writingCsv(name: string, words: string[]): Miner {
  return {
    name,
    command: (_, output) => [process.execPath, CLI, ...words, '--workers', '2', '--format', 'csv', '--output', output],
    digest(output) {
      const bytes = readFileSync(output);
      const lines = bytes.toString('latin1').split('\n').length;
      return { itemsets: lines - 2, sum: createHash('md5').update(bytes).digest().readUInt32LE() };
    },
  };
}

async function compare(problem: Case, flags: string[], most?: number): Promise<void> {
  const itemsets = join(settings.workloads, 'itemsets.parquet');
  const mining = ['mine', problem.path, ...flags, '--min-count', `${problem.minCount}`];
  execFileSync(process.execPath, [CLI, ...mining, '--output', itemsets, '--quiet']);
  const counting = ['count', problem.path, ...flags, '--itemsets', itemsets];
  const [counted, mined] = await contest(problem, [writingCsv('count', counting), writingCsv('mine', mining)]);
  const ratio = counted.seconds / mined.seconds;
  const target = most === undefined ? '' : `${most}, ${ratio <= most ? 'met' : 'missed'}`;
  row(problem.name, counted.itemsets ?? '', show(counted), show(mined), ratio.toFixed(2), target);
}

export async function count(): Promise<void> {
  heading('case', 'itemsets', '`count`', '`mine`', 'ratio', 'target');
  const name = `${MANY_BASKETS} as Parquet, an item a row`;
  if (!settings.python) notice(`Skipping ${name}: pass a Python that has DuckDB with --python.`);
  else if (chosen(name))
    await compare({ ...caseOf(`${stemOf(settings.python, MANY_BASKETS, 'generated')}.parquet`), name }, BY_BASKET, 1);
  for (const problem of publicCases(['chess.dat', 1918])) await compare(problem, []);
}
