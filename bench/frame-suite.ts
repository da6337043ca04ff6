// The Python client from frame to frame, beside the command on the same rows as Parquet, and beside its peers.
// On a Spark DataFrame: beside MLlib in the same session, and the driver's memory on many baskets.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatCount } from '../src/model/text.js';
import { basketmill, contest, heading, row, show, times } from './contest.js';
import { fromFrame, pythonWith, SPARK_MASTER } from './peers.js';
import { CLI, chosen, MANY_BASKETS, publicCases, settings, workload } from './setup.js';
import { BY_BASKET, caseOf, stemOf } from './stored-baskets.js';

const TARGET = 1.3;
const SUPPORT = '0.005';
const LEAST_SPEEDUP = 20;
const TEN_MILLION = 'T10I4D10MN1KL2K';
const MOST_BYTES = 500e6;

const verdict = (target: string, isMet: boolean): string => `${target}, ${isMet ? 'met' : 'missed'}`;
const inSeconds = (seconds: number): string => `${seconds.toPrecision(3)} s`;

export async function frames(): Promise<void> {
  const python = pythonWith('duckdb', 'basketmill');
  if (!python) return;
  const rivals = fromFrame('rusket', 'mlxtend');
  const miners = [basketmill('the command', ...BY_BASKET), ...fromFrame('basketmill'), ...rivals];
  heading('rows', 'the command', 'from a frame', 'over the command', 'target', ...rivals.map(({ name }) => name));
  for (const variant of ['generated', 'grouped', 'text-grouped'].filter(chosen)) {
    const problem = caseOf(`${stemOf(python, MANY_BASKETS, variant)}.parquet`);
    const [command, ours, ...peers] = await contest(problem, miners);
    const ratio = ours.seconds / command.seconds;
    const judged = command.failure || ours.failure ? ['', ''] : [times(ratio), verdict(`${TARGET}×`, ratio <= TARGET)];
    row(variant, show(command), show(ours), ...judged, ...peers.map(show));
  }
}

function measure(python: string, what: 'speed' | 'memory', path: string): Record<string, number> {
  const words = ['bench/peers/dataframes.py', what, path, SUPPORT, settings.repeats, SPARK_MASTER];
  return JSON.parse(execFileSync(python, words, { encoding: 'utf8', stdio: 'pipe' }));
}

function besideMllib(python: string): void {
  for (const { path } of publicCases(['T10I4D100K.dat', 500])) {
    const { itemsets, mllib, usual, distributed } = measure(python, 'speed', path);
    heading('T10I4D100K.dat at 0.5%', 'itemsets', 'basketmill', 'MLlib', 'speed-up', 'target');
    for (const [way, seconds] of Object.entries({ 'by default': usual, 'with `partitions=2`': distributed })) {
      const target = verdict(`${LEAST_SPEEDUP}×`, mllib / seconds >= LEAST_SPEEDUP);
      row(way, itemsets, inSeconds(seconds), inSeconds(mllib), times(mllib / seconds), target);
    }
    console.log();
  }
}

function driverMemory(python: string): void {
  const path = join(settings.workloads, `${TEN_MILLION}.parquet`);
  if (!existsSync(path))
    execFileSync(process.execPath, [
      CLI,
      'baskets',
      workload(`${TEN_MILLION}.txt`, TEN_MILLION),
      '--output',
      path,
      '--quiet',
    ]);
  const { baskets, partitions, itemsets, seconds, ...peaks } = measure(python, 'memory', path);
  heading('synthetic baskets', 'partitions', 'itemsets', 'time', "driver's Python", "driver's Node", 'target');
  const target = verdict('500 MB together', peaks.python + peaks.node < MOST_BYTES);
  const bytes = [peaks.python, peaks.node].map(formatBytes);
  row(formatCount(baskets), partitions, itemsets, inSeconds(seconds), ...bytes, target);
}

export async function dataframes(): Promise<void> {
  const python = pythonWith('basketmill', 'pyspark');
  if (!python) return;
  besideMllib(python);
  if (chosen(TEN_MILLION)) driverMemory(python);
}
