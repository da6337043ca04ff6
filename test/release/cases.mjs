// What a release is recorded on, and what is recorded of each run. The inputs are synthetic.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const ALGORITHMS = 'auto apriori pcy multistage multihash son fpgrowth eclat toivonen'.split(' ');
const FORMATS = ['table', 'csv', 'jsonl', 'fimi', 'spmf'];
const COMMANDS = 'mine rules recommend evaluate baskets inspect aliases bench tune generate run'.split(' ');
const MINE = 'mine baskets.csv --min-count 10';
const RULES = 'rules baskets.csv --min-count 7 --confidence 0.6';
const ROWS = 'mine rows.csv --basket order --items product --min-count 3';
const BENCH = 'bench baskets.csv --min-count 12 --algorithm son,apriori --partitions 2 --repeats 1 --warmups 0';
const BY_ORDER = 'rows.csv --basket order --items product';
const EVALUATE = 'evaluate baskets.csv --min-count 4,8 --confidence 0.5 --folds 2';
const PEOPLE = 'people.csv --categorical --ignore id --missing ?';
const MEASURES = `lift interest leverage conviction jaccard kulczynski certainty zhang
  p chi2 odds-ratio cosine all-confidence imbalance phi improvement`.split(/\s+/);
/** The help names only --min-lift. These bounds keep most rules. */
const EVERY_BOUND = MEASURES.map((name) => `--min-${name} 0 --max-${name} 1000`).join(' ');

/** The files that a release saved, by the command that wrote each. */
export const STORED = {
  'itemsets.jsonl': 'mine baskets.csv --min-count 6 --lowercase --save OUT',
  'plain-itemsets.jsonl': 'mine baskets.csv --min-count 6 --format jsonl --output OUT',
  'rules.jsonl': `${RULES} --save OUT`,
  'plain-rules.jsonl': `${RULES} --format jsonl --output OUT`,
  'bench.jsonl': `${BENCH} --format jsonl --output OUT`,
  'bench.csv': `${BENCH} --format csv --output OUT`,
  'job-bench.jsonl': 'bench --job ../sum-job.mjs --partitions 1,2 --repeats 1 --warmups 0 --output OUT.jsonl',
  'tested-rules.jsonl': `${RULES} --significance 0.01 --measures all --save OUT`,
  'binned-rules.jsonl': `rules ${PEOPLE} --bins 2 --weight count --min-count 6 --confidence 0.7 --save OUT`,
  'grouped-itemsets.jsonl': 'mine baskets.csv --hierarchy aisles.csv --min-count 15 --save OUT',
  'itemsets.arrow': `${MINE} --output OUT.arrow`,
  'itemsets.csv.gz': `${MINE} --output OUT.csv.gz`,
  'rules.parquet': `${RULES} --output OUT.parquet`,
  'rules.xlsx': `${RULES} --output OUT.xlsx`,
  'baskets.arrows': 'baskets baskets.csv --output OUT.arrows',
  'baskets.parquet': 'baskets baskets.csv --output OUT.parquet',
  'baskets.xlsx': 'baskets baskets.csv --output OUT.xlsx',
  'aliases.csv': 'aliases misspelt.csv --min-count 3 --output OUT',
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
const explained = ({ stderr, ...run }) => ({ ...rowsOnly(run), explains: /\b2 tasks\b/.test(stderr) });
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
  // Since fe63668.
  ...each(whole, [
    ...[`${MINE} --format tsv`, `${RULES} --format json`, `${MINE} --output OUT.ndjson`],
    ...[STORED['tested-rules.jsonl'], STORED['binned-rules.jsonl'], STORED['grouped-itemsets.jsonl']],
    `${RULES} ${EVERY_BOUND} --min-support 0.12 --max-support 0.24 --min-confidence 0.7 --max-confidence 0.99`,
    `${RULES} --significance 1e-6 --correction bh --drop-mirrors --measures p,odds-ratio --sort-by p --format csv`,
    `rules ${PEOPLE} --cuts age=30,60 --bins income=2 --min-count 2 --confidence 0.6 --left age=* --right smokes=*`,
    'rules baskets.csv --hierarchy aisles.csv --levels aisle --min-count 8 --confidence 0.5',
    `mine ${BY_ORDER} --where order>2 --where order<=14 --where region!=south --min-count 2`,
    'mine cells.csv --header --ignore id --missing none --separator ; --no-quotes --min-count 1',
    ...['', ' --verbatim'].map((flag) => `mine framed.csv --basket order --items product --min-count 1${flag}`),
    ...['western.csv', 'utf-16le.tsv', 'utf-16be.csv', 'cyrillic.csv --encoding windows-1251'].map(
      (input) => `mine ${input} --items items --split | --min-count 2 --format csv`,
    ),
    ...['orders.parquet', 'orders.arrow', 'by-key.json', 'book.xlsx --sheet Orders --items items'].map(
      (input) => `mine ${input} --min-count 2`,
    ),
    'mine archive.zip/2024/orders.csv book.xlsx/Orders orders.csv.gz printed-lists.csv --items items --min-count 8',
    'mine sales/*/part-?.csv --basket order --items product --where year=2024 --min-count 1',
    ...['table', 'csv', 'json'].map((format) => `${EVALUATE} --format ${format}`),
    `evaluate ${PEOPLE} --support 20% --confidence 0.5 --right smokes=* --top 1 --sort-by lift --seed 4 --format jsonl`,
    `baskets ${BY_ORDER} --names products.csv --containing bread --containing jam`,
    'baskets orders.parquet orders.arrow --format jsonl',
    ...[STORED['aliases.csv'], 'aliases misspelt.csv --min-count 3 --distance 2 --lowercase'],
    'recommend STORED/rules.jsonl --baskets baskets.csv --limit 12 --top 2',
    `recommend STORED/tested-rules.jsonl --baskets ${BY_ORDER} --names products.csv --sort-by improvement --format jsonl`,
    'recommend STORED/binned-rules.jsonl --baskets people.csv --categorical --ignore id,smokes,count --bins 2 --top 1',
    'rules STORED/grouped-itemsets.jsonl --confidence 0.6 --significance 0.05',
    'mine misspelt.csv --aliases STORED/aliases.csv --min-count 3',
    'mine STORED/baskets.arrows STORED/baskets.parquet STORED/baskets.xlsx --items items --min-count 30',
    'inspect western.csv --items items --split | --format jsonl',
    'run ../pairs-job.mjs rows.csv western.csv --partitions 2',
    ...[`${EVALUATE} --folds 1`, `${MINE} --bins 3`, `${RULES} --correction magic`, 'aliases misspelt.csv'],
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
    'node ../tables-program.mjs',
  ]),
  ...each(
    flagsInHelp,
    COMMANDS.map((command) => `${command} --help`),
  ),
  ...each(
    ({ status, file }) => ({ status, cells: cellsOf(file).slice(0, 30) }),
    [`${MINE} --report OUT`, `${RULES} --report OUT`, `${EVALUATE} --report OUT`],
  ),
]);

/** Runs a command line on the build in `checkout`. What it wrote to OUT is `bytes`, and as text `file`. */
export function runCase(line, checkout, release) {
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-test-'));
  const out = join(folder, `out${/OUT(\S*)/.exec(line)?.[1] ?? ''}`);
  const words = line.split(' ').map((word) => (word.startsWith('OUT') ? out : word.replace('STORED', `../${release}`)));
  const workers = words[0] === 'recommend' && !words.includes('--baskets') ? [] : ['--workers', '2'];
  const args =
    words[0] === 'node'
      ? [words[1], join(checkout, 'dist/index.js')]
      : [join(checkout, 'dist/cli.cjs'), ...words, ...workers];
  try {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: join(HERE, 'inputs'),
      encoding: 'utf8',
    });
    const bytes = existsSync(out) ? readFileSync(out) : undefined;
    return { status, stdout, stderr, bytes, file: bytes?.toString() };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
