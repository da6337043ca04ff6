// What groups and values cost, beside the same run without them.
import { closeSync, existsSync, openSync, readFileSync, renameSync, writeSync } from 'node:fs';
import { contest, heading, type Miner, row, show } from './contest.js';
import { CLI, chosen, MANY_BASKETS } from './setup.js';
import { BY_BASKET, caseOf, rowsFile } from './stored-baskets.js';

const BUDGET = 256 * 2 ** 20;
const ALLOWANCE = 150e6;
const PIECE_BYTES = 1 << 22;

/** The synthetic rows, each with one of so many shops, a quantity and a price. */
function salesFile(shops: number): string {
  const source = rowsFile(MANY_BASKETS);
  const path = source.replace(/\.csv$/, `-${shops}-shops.csv`);
  if (existsSync(path)) return path;
  const [bytes, file] = [readFileSync(source), openSync(`${path}.part`, 'w')];
  writeSync(file, 'basket,item,shop,quantity,price\n');
  const sale = (line: string, basket: string, item: string, at: number): string =>
    `${line},shop${Number(basket) % shops},${1 + (at % 5)},${(0.5 + ((37 * Number(item)) % 2000) / 100).toFixed(2)}`;
  for (let start = bytes.indexOf('\n') + 1, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf('\n', Math.min(start + PIECE_BYTES, bytes.length - 1)) + 1;
    writeSync(file, bytes.toString('latin1', start, end).replace(/^(\d+),(\d+)$/gm, sale));
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

const typed = (words: string): Miner => ({
  name: words,
  command: ({ path }, output) => [
    ...[process.execPath, CLI, ...words.split(' '), path, ...BY_BASKET, '--support', '1%'],
    ...['--memory', `${BUDGET}`, '--workers', '2', '--format', 'csv', '--output', output],
  ],
  unchecked: true,
});

const TARGETS = { 'mine --by shop': 1.5, 'compare --by shop': 2.5, 'mine --value quantity*price': 2 };

export async function groups(): Promise<void> {
  heading('case', 'command', 'run', 'ratio to `mine`', 'target', 'within 256 MiB and 150 MB');
  const name = `${MANY_BASKETS} in 100 shops`;
  if (!chosen(name)) return;
  const problem = { ...caseOf(salesFile(100)), name };
  const miners = ['mine', ...Object.keys(TARGETS)].map(typed);
  const [plain, ...runs] = await contest(problem, miners, { repeatsLongRuns: true });
  const fits = ({ bytes }: typeof plain): string => (bytes <= BUDGET + ALLOWANCE ? 'met' : 'missed');
  row(name, '`mine`', show(plain), '', '', fits(plain));
  for (const [index, [words, most]] of Object.entries(TARGETS).entries()) {
    const ratio = runs[index].seconds / plain.seconds;
    const target = `${most}, ${ratio <= most ? 'met' : 'missed'}`;
    row(name, `\`${words}\``, show(runs[index]), ratio.toFixed(2), target, fits(runs[index]));
  }
}
