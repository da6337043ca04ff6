// The files of the same synthetic baskets, stored as orders usually are.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Miner } from './contest.js';
import { type Case, CLI, settings, workload } from './setup.js';

export const DUCKDB = 'bench/peers/duckdb_orders.py';
export const MIN_COUNT = 3000;
export const BY_BASKET = ['--basket', 'basket', '--items', 'item'];

/** Each way to store the baskets, by the ending of its file. */
export const STORED = [
  { name: 'CSV, an item a row', ending: 'csv', flags: BY_BASKET },
  { name: 'Parquet, an item a row', ending: 'parquet', flags: BY_BASKET },
  { name: 'Parquet, a list column', ending: 'lists.parquet', flags: [] },
  { name: 'JSON Lines', ending: 'lists.jsonl', flags: [] },
];

/** The command with which DuckDB reads and groups a file, and mines nothing. */
export const load = (python: string, path: string): string[] => [python, settings.loader ?? DUCKDB, 'load', path];
export const rowsFile = (shape: string): string => workload(`${shape}-rows.csv`, shape, '--layout', 'rows');
export const caseOf = (path: string): Case => ({ name: path, path, separator: ' ', minCount: MIN_COUNT });

/** The start of the names of a variant's four files, which are written unless they are there. */
export function stemOf(python: string, shape: string, variant: string): string {
  const stem = join(settings.workloads, `${shape}-${variant}`);
  if (!STORED.every(({ ending }) => existsSync(`${stem}.${ending}`)))
    execFileSync(python, [DUCKDB, 'write', rowsFile(shape), variant, stem]);
  return stem;
}

/** The command as a user would type it. Its output is sorted, so equal answers are equal bytes. */
export function mining(name: string, path: string, flags: string[], minCount = MIN_COUNT): Miner {
  return {
    name,
    command: (_, output) => [
      process.execPath,
      CLI,
      'mine',
      path,
      ...flags,
      '--min-count',
      `${minCount}`,
      '--workers',
      '2',
      '--output',
      output,
    ],
    digest(output) {
      const bytes = readFileSync(output);
      return { itemsets: bytes.toString().split('\n').length, sum: crc32(bytes) };
    },
  };
}
