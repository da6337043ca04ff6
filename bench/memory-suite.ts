// Inputs and results that are far larger than the budget.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { formatBytes } from '../src/model/text.js';
import { heading, readThrough, row, show } from './contest.js';
import { timeProcess } from './process.js';
import { CLI, chosen, publicCases, settings, workload } from './setup.js';

const scaled = (shape: string, baskets: number) => (): string =>
  workload(`${shape}-${baskets}.txt`, shape, '--baskets', `${baskets}`);
const rows = (baskets: number) => (): string =>
  workload(`rows-${baskets}.csv`, 'casts', '--layout', 'rows', '--baskets', `${baskets}`);
const ROW_FLAGS = '--basket basket --items item --support 0.03%';

const CASES: [name: string, input: () => string, flags: string][] = [
  ['skills, 1.3 M baskets', scaled('skills', 1_300_000), '--support 1%'],
  ['skills, 13 M baskets', scaled('skills', 13_000_000), '--support 1%'],
  ['abstracts, 1.44 M baskets', scaled('abstracts', 1_440_000), '--support 2%'],
  ['abstracts, 14.4 M baskets', scaled('abstracts', 14_400_000), '--support 2%'],
  ['an item a row, 5 M rows', rows(1_300_000), ROW_FLAGS],
  ['an item a row, 50 M rows', rows(13_000_000), ROW_FLAGS],
  ['T10I4D100K, sorted', () => workload('T10I4D100K.txt', 'T10I4D100K'), '--min-count 2 --format csv'],
];

export async function memory(wanted = /./): Promise<void> {
  heading('case', 'input', 'result', 'time, peak memory with `--memory 256M`');
  for (const [name, input, flags] of CASES.filter(([name]) => wanted.test(name) && chosen(name))) {
    const path = input();
    readThrough(path);
    const run = await timeProcess(
      [
        process.execPath,
        CLI,
        'mine',
        path,
        ...flags.split(' '),
        '--memory',
        '256M',
        '--workers',
        '2',
        '--output',
        devNull,
      ],
      3600,
    );
    row(name, formatBytes(statSync(path).size), /[\d,]+ itemsets/.exec(run.stderr)?.[0] ?? '', show(run));
  }
}

/** What a long-lived program still holds after many calls. */
export async function calls(): Promise<void> {
  heading('library', 'external after 1 call', 'after 1,000, 100 at a time', 'RSS after 1 call', 'after 1,000');
  for (const { path } of publicCases(['groceries.csv', 99])) {
    for (const checkout of ['.', settings.baseline].filter((each) => each !== undefined)) {
      const args = ['bench/many-calls.mjs', resolve(checkout, 'dist/index.js'), path, '1000', '100'];
      const [one, many] = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
      row(
        checkout === '.' ? 'basketmill' : 'baseline',
        ...[one.external, many.external, one.rss, many.rss].map(formatBytes),
      );
    }
  }
}
