// The benchmark's flags and its input files.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';

export interface Case {
  name: string;
  path: string;
  separator: ',' | ' ';
  minCount: number;
  target?: 'closed' | 'maximal';
}

export const CLI: string = resolve('dist/cli.cjs');

const parsed = parseArgs({
  allowPositionals: true,
  options: {
    fpgrowth: { type: 'string' },
    eclat: { type: 'string' },
    lcmseq: { type: 'string' },
    cspade: { type: 'string' },
    python: { type: 'string' },
    loader: { type: 'string' },
    baseline: { type: 'string' },
    'baseline-python': { type: 'string' },
    jobs: { type: 'string', default: 'bench/jobs' },
    data: { type: 'string' },
    workloads: { type: 'string', default: '.cache/workloads' },
    repeats: { type: 'string' },
    'time-limit': { type: 'string' },
    only: { type: 'string', default: '' },
  },
});
export const suiteNames: string[] = parsed.positionals;
/** The series has many runs to fit into half an hour. */
const defaults = suiteNames.includes('series')
  ? { repeats: '3', 'time-limit': '40' }
  : { repeats: '5', 'time-limit': '600' };
export const settings = { ...defaults, ...parsed.values };
mkdirSync(settings.workloads, { recursive: true });

/** A synthetic file in the workloads folder, generated unless one of that name is there. */
export function workload(name: string, shape: string, ...flags: string[]): string {
  const path = join(settings.workloads, name);
  if (!existsSync(path))
    execFileSync(process.execPath, [CLI, 'generate', shape, ...flags, '--output', path, '--quiet']);
  return path;
}

/** Drops a variable that slows every start of Node, and that few users have. */
export function withUsualStart(): void {
  delete process.env.NODE_EXTRA_CA_CERTS;
}

const noticed = new Set<string>();

/** Says it once, and on standard error, which keeps it out of the tables. */
export function notice(text: string): void {
  if (!noticed.has(text)) console.error(text);
  noticed.add(text);
}

export const chosen = (name: string): boolean => new RegExp(settings.only).test(name);

const LARGE = [
  { shape: 'skills', name: 'skills, 1%', separator: ',', minCount: 13_000 },
  { shape: 'abstracts', name: 'abstracts, 2%', separator: ' ', minCount: 20_000 },
] as const;

export function largeCases(shapes = ['skills', 'abstracts']): (Case & { shape: string })[] {
  return LARGE.filter(({ name, shape }) => shapes.includes(shape) && chosen(name)).map((large) => ({
    ...large,
    path: workload(`${large.shape}.txt`, large.shape),
  }));
}

/** Public files from the folder that --data names. datasets/README.md says where to get them. */
export function publicCases(...cases: [file: string, minCount: number][]): Case[] {
  return cases.flatMap(([file, minCount]): Case[] => {
    const path = join(settings.data ?? '', file);
    if (!chosen(file)) return [];
    if (existsSync(path))
      return [{ name: `${file}, ${minCount}`, path, separator: file.endsWith('.csv') ? ',' : ' ', minCount }];
    notice(`Skipping ${file}: pass its folder with --data.`);
    return [];
  });
}

export const deepCases = (): Case[] =>
  publicCases(
    ['retail.dat', 3],
    ['T10I4D100K.dat', 2],
    ['accidents_10k.dat', 1000],
    ['kosarak_25k.dat', 25],
    ['chess.dat', 1200],
  );

const SEARCHES = [
  ['T40I10D100KN1KL2K', 500],
  ['T40I10D100KN1KL2K', 200],
  ['T20I6D1MN1KL2K', 1000],
] as const;

function questCase(shape: string, minCount: number): Case[] {
  const name = `${shape}, ${minCount}`;
  return chosen(name) ? [{ name, path: workload(`${shape}.txt`, shape), separator: ' ', minCount }] : [];
}

/** Long baskets at low thresholds. */
export const searchCases = (): Case[] => SEARCHES.flatMap(([shape, minCount]) => questCase(shape, minCount));

/** Runs of several seconds, in which starting is a small part. */
export const longCases = (): Case[] => [...questCase('T20I6D1MN1KL2K', 100), ...manyBaskets(100)];

export const MANY_BASKETS = 'T10I4D3MN5KL5K';

export const manyBaskets = (minCount: number): Case[] => questCase(MANY_BASKETS, minCount);
