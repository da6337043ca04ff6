// The suites that time the reading of stored orders and surveys.
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { indexes } from '../src/model/arrays.js';
import { Random } from '../src/model/random.js';
import { formatBytes } from '../src/model/text.js';
import { baselineOf, contest, heading, type Miner, readThrough, row, type Score, show, times } from './contest.js';
import { pythonWith } from './peers.js';
import { chosen, MANY_BASKETS, settings, workload } from './setup.js';
import { caseOf, load, MIN_COUNT, mining, rowsFile, STORED, stemOf } from './stored-baskets.js';

const TEN_TIMES = 'T10I4D30MN5KL5K';
/** Each order of the rows, and how many times the sum of the two yardsticks a run may take. */
const VARIANTS = { generated: 1, random: 1, grouped: 1, 'text-random': 1.5, 'text-grouped': 1.5 };

const linesFile = (): string => workload(`${MANY_BASKETS}.txt`, MANY_BASKETS);

const seconds = (run: Score): string => `${run.seconds.toFixed(2)} s`;

/** With an item a row in Parquet, a whole run may take as long as the load, in this much memory. */
const MOST_PARQUET_BYTES = 600e6;

function againstLoad(ours: Score, load: Score): string {
  const isMet = !ours.failure && ours.seconds <= load.seconds && ours.bytes <= MOST_PARQUET_BYTES;
  return `1× in ${formatBytes(MOST_PARQUET_BYTES)}, ${isMet ? 'met' : 'missed'}`;
}

export async function stored(): Promise<void> {
  const python = pythonWith('duckdb');
  if (!python) return;
  const yardsticks = ['on plain lines', 'DuckDB, loading', 'over their sum', 'target', 'over DuckDB', 'target'];
  heading('rows', 'stored as', 'whole run, peak memory', ...yardsticks, ...(settings.baseline ? ['baseline'] : []));
  for (const [variant, target] of Object.entries(VARIANTS)) {
    for (const { name, ending, flags } of STORED.filter(({ ending }) => chosen(`${variant}.${ending}`))) {
      const path = `${stemOf(python, MANY_BASKETS, variant)}.${ending}`;
      const miners: Miner[] = [
        mining(name, path, flags),
        { ...mining('plain lines', linesFile(), []), unchecked: variant.startsWith('text') },
        { name: 'DuckDB', command: () => load(python, path), unchecked: true },
      ];
      readThrough(linesFile());
      const all = [...miners, ...baselineOf(miners[0])];
      const [ours, lines, duckdb, ...baseline] = await contest(caseOf(path), all, { repeatsLongRuns: true });
      const ratio = ours.seconds / (lines.seconds + duckdb.seconds);
      row(
        variant,
        name,
        show(ours),
        seconds(lines),
        show(duckdb),
        times(ratio),
        `${target}×, ${ratio <= target ? 'met' : 'missed'}`,
        times(ours.seconds / duckdb.seconds),
        variant === 'generated' && ending === 'parquet' ? againstLoad(ours, duckdb) : '',
        ...baseline.map(show),
      );
    }
  }
}

export async function tenfold(): Promise<void> {
  const python = pythonWith('duckdb');
  if (!python) return;
  heading('with --memory 256M', '30 M rows', '300 M rows', 'time');
  for (const { name, ending, flags } of STORED.filter(({ ending }) => chosen(ending))) {
    const [small, large] = [MANY_BASKETS, TEN_TIMES].map((shape) => `${stemOf(python, shape, 'generated')}.${ending}`);
    const budget = [...flags, '--memory', '256M'];
    const miners = [mining('small', small, budget), mining('large', large, budget, 10 * MIN_COUNT)];
    readThrough(small);
    const runs = await contest(
      caseOf(large),
      miners.map((miner) => ({ ...miner, unchecked: true })),
    );
    row(name, ...runs.map(show), times(runs[1].seconds / runs[0].seconds));
  }
}

export async function gzip(): Promise<void> {
  heading('stored as', 'plain', 'gzip, as a stream', 'gzip, inflated first');
  const files = [
    { name: 'a basket a line', path: linesFile(), flags: [] },
    { ...STORED[0], path: rowsFile(MANY_BASKETS) },
  ];
  for (const { name, path, flags } of files) {
    const packed = `${path}.gz`;
    if (!existsSync(packed)) await pipeline(createReadStream(path), createGzip(), createWriteStream(packed));
    // A partition count that is given can be met only once the size is known. This one is the default.
    const miners = [
      mining('plain', path, flags),
      mining('stream', packed, flags),
      mining('first', packed, [...flags, '--partitions', '8']),
    ];
    row(name, ...(await contest(caseOf(packed), miners, { repeatsLongRuns: true })).map(show));
  }
}

const SURVEY = { rows: 1_000_000, columns: 20, minCount: 100_000 };
const ANSWERS = ['yes', 'no', 'often', 'seldom', 'never', 'agree', 'disagree', 'unsure', 'daily', 'weekly'];

/** A file of a synthetic survey, which is written unless it is there. Early answers are the commonest. */
async function surveyFile(
  name: string,
  header: string,
  cellOf: (column: number, draw: number) => string,
): Promise<string> {
  const path = join(settings.workloads, name);
  function* lines(): Generator<string> {
    const random = new Random(1, 0);
    const line = (): string =>
      indexes(SURVEY.columns)
        .map((column) => cellOf(column, random.uniform() ** 2))
        .join(',');
    yield header;
    for (let row = 0; row < SURVEY.rows; row += 1000) yield `${indexes(1000).map(line).join('\n')}\n`;
  }
  if (!existsSync(path)) await pipeline(lines, createWriteStream(path));
  return path;
}

export async function categorical(): Promise<void> {
  const header = `${indexes(SURVEY.columns).map((column) => `q${column}`)}\n`;
  const answerOf = (column: number, draw: number): string => ANSWERS[Math.floor(draw * (2 + (column % 9)))];
  const table = await surveyFile('survey.csv', header, answerOf);
  const lines = await surveyFile('survey-lines.txt', '', (column, draw) => `q${column}=${answerOf(column, draw)}`);
  const numbers = await surveyFile('survey-numbers.csv', header, (_, draw) => (1000 * draw).toFixed(3));
  const miners = [
    mining('table', table, ['--categorical'], SURVEY.minCount),
    mining('lines', lines, [], SURVEY.minCount),
    { ...mining('bins', numbers, ['--categorical', '--bins', '3'], SURVEY.minCount), unchecked: true },
  ];
  heading('--categorical', 'the same baskets as lines', 'ratio', 'target', 'numbers, with --bins 3');
  const [ours, plain, binned] = await contest(caseOf(lines), miners);
  const ratio = ours.seconds / plain.seconds;
  row(show(ours), show(plain), times(ratio), `1.5×, ${ratio <= 1.5 ? 'met' : 'missed'}`, show(binned));
}
