// What a release is recorded on, and what of each run must stay the same. The inputs are synthetic.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const ALGORITHMS = 'auto apriori pcy multistage multihash son fpgrowth eclat toivonen'.split(' ');
const FORMATS = ['table', 'csv', 'jsonl', 'fimi', 'spmf'];
const COMMANDS = 'mine rules recommend inspect bench tune generate run'.split(' ');
const MINE = 'mine baskets.csv --min-count 10';
const RULES = 'rules baskets.csv --min-count 7 --confidence 0.6';
const ROWS = 'mine rows.csv --basket order --items product --min-count 3';
const BENCH = 'bench baskets.csv --min-count 12 --algorithm son,apriori --partitions 2 --repeats 1 --warmups 0';

/** The files that a release saved, by the command that wrote each. */
export const STORED = {
  'itemsets.jsonl': 'mine baskets.csv --min-count 6 --lowercase --save OUT',
  'plain-itemsets.jsonl': 'mine baskets.csv --min-count 6 --format jsonl --output OUT',
  'rules.jsonl': `${RULES} --save OUT`,
  'plain-rules.jsonl': `${RULES} --format jsonl --output OUT`,
  'bench.jsonl': `${BENCH} --format jsonl --output OUT`,
  'bench.csv': `${BENCH} --format csv --output OUT`,
};

const withoutTimes = (text) =>
  text.replace(/^Time .*?, (\d+ partitions?).*/m, 'Time $1').replace(/ in [\d.]+ m?s$/m, '');
/** These formats promise no order of rows or of items. */
const unordered = (text) =>
  text
    .split('\n')
    .map((line) => line.split(' ').sort().join(' '))
    .sort()
    .join('\n');
const cellsOf = (page) => [...page.matchAll(/<t[dh]\b[^>]*>(.*?)<\/t[dh]>/gs)].map(([, cell]) => cell);

const whole = ({ status, stdout, stderr, file }) => ({ status, stdout, stderr: withoutTimes(stderr), file });
const rowsOnly = ({ status, stdout }) => ({ status, stdout });
const anyOrder = (run) => ({ ...whole(run), stdout: unordered(run.stdout) });
/** Which stages an algorithm takes may change. */
const explained = ({ stderr, ...run }) => ({ ...rowsOnly(run), explains: /^Stage 1: .+ \(2 tasks, /.test(stderr) });
const flagsInHelp = ({ stdout }) => ({ flags: [...new Set(stdout.match(/(?<=^ +(-h, )?)--[\w-]+/gm))] });
const each = (keep, commands) => commands.map((command) => [command, keep]);

/** Each command line, and what is kept of its run. OUT is a new file, and STORED the folder of a release's files. */
export const CASES = new Map([
  ...each(whole, [
    ...FORMATS.slice(0, 3).flatMap((format) => [
      `${MINE} --format ${format}`,
      `${RULES} --format ${format}`,
      `mine awkward.csv --min-count 2 --no-header --format ${format}`,
    ]),
    ...[STORED['itemsets.jsonl'], STORED['rules.jsonl'], `${MINE} --top 3 --containing milk --save OUT`],
    ...['--closed', '--maximal', '--min-size 2 --max-size 2', '--containing milk'].map((flags) => `${MINE} ${flags}`),
    ...['mine baskets.csv --top 6', 'mine baskets.csv --support 90%', 'rules baskets.csv --top 4 --confidence 50%'],
    ...['--sort-by zhang --top 3', '--min-lift 3 --max-jaccard 0.7', '--antecedent pasta --max-consequent 1'].map(
      (flags) => `${RULES} ${flags}`,
    ),
    ...['--consequent milk --prune-redundant', '--closed --min-antecedent 2'].map((flags) => `${RULES} ${flags}`),
    ...['', ' --verify'].map((flag) => `${MINE} --algorithm sample --sample 50% --seed 3 --partitions 2${flag}`),
    `${ROWS} --names products.csv --name-column label`,
    `${ROWS} --join orders.csv --join-where paid=yes --where region=north`,
    `${ROWS} --limit 9`,
    'mine lists.csv --items items --split | --aliases aliases.csv --exclude bread --drop-empty --min-count 3',
    'mine lists.csv --items note --tokenize words --lowercase --stopwords en --min-count 3',
    'mine lists.csv --items note --tokenize hashtags --min-count 2',
    'mine ratings.csv --one-hot --at-least 4 --ignore user --min-count 2',
    'mine orders.jsonl --items lines.sku --min-count 3',
    ...['weather.arff', 'named.spmf', 'broken.csv --items items --skip-bad-rows'].map(
      (input) => `mine ${input} --min-count 1`,
    ),
    ...['inspect baskets.csv', 'inspect orders.jsonl --items lines.sku --format jsonl', 'inspect rows.csv'],
    'rules STORED/itemsets.jsonl --confidence 0.6 --format csv',
    'rules STORED/itemsets.jsonl --confidence 0.6 --min-count 8 --consequent MILK --save OUT',
    ...['table', 'csv', 'jsonl'].map((format) => `recommend STORED/rules.jsonl pasta bread --format ${format}`),
    'recommend STORED/plain-rules.jsonl pasta --sort-by lift --top 1',
    ...['skills', 'abstracts', 'casts', 'T5I2D9N20L5'].map((shape) => `generate ${shape} --baskets 2 --seed 5`),
    ...['csv', 'rows'].map((layout) => `generate casts --baskets 3 --layout ${layout}`),
    'run ../job.mjs baskets.csv OUT',
    ...['mine baskets.csv', 'mine absent.csv --top 1', 'mine baskets.csv --support 5', `${MINE} --buckets 9`],
    ...[`${MINE} --algorithm magic`, `${MINE} --max-results 2`, 'mine broken.csv --items items --top 1'],
  ]),
  ...each(anyOrder, [
    ...FORMATS.slice(3).flatMap((format) => [`${MINE} --format ${format}`, `${RULES} --format ${format}`]),
    `${MINE} --no-sort`,
  ]),
  ...each(
    explained,
    ALGORITHMS.map((algorithm) => `${MINE} --algorithm ${algorithm} --partitions 2 --explain`),
  ),
  ...each(rowsOnly, [
    'rules STORED/plain-itemsets.jsonl --confidence 0.6',
    'tune baskets.csv --min-count 10 --algorithm son --partitions 2 --exclude a,b',
    'node ../program.mjs',
  ]),
  ...each(
    flagsInHelp,
    COMMANDS.map((command) => `${command} --help`),
  ),
  ...each(
    ({ status, file }) => ({ status, cells: cellsOf(file).slice(0, 30) }),
    [`${MINE} --report OUT`, `${RULES} --report OUT`],
  ),
]);

/** Runs a command line on the build in `checkout`. */
export function runCase(line, checkout, release) {
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-test-'));
  const out = join(folder, 'out');
  const words = line.split(' ').map((word) => (word === 'OUT' ? out : word.replace('STORED', `../${release}`)));
  const workers = words[0] === 'recommend' ? [] : ['--workers', '2'];
  const args =
    words[0] === 'node'
      ? [words[1], join(checkout, 'dist/index.js')]
      : [join(checkout, 'dist/cli.cjs'), ...words, ...workers];
  try {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: join(HERE, 'inputs'),
      encoding: 'utf8',
    });
    return { status, stdout, stderr, file: existsSync(out) ? readFileSync(out, 'utf8') : undefined };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
