// Helpers for declaring flags, and the flags that every command with a job takes.
import type { Options } from 'yargs';
import type { ContextOptions } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { showProgress } from './terminal/progress.js';

export type Flags = Record<string, Options>;
export type Parsed = Record<string, unknown>;

/** yargs makes an array of a flag that is given twice. The last one counts, so a later flag can override. */
const last = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : value);

export const text = (describe: string): Options => ({ describe, type: 'string', requiresArg: true, coerce: last });
export const toggle = (describe: string): Options => ({ describe, type: 'boolean' });
export const repeatable = (describe: string): Options => ({ describe, type: 'string', array: true, requiresArg: true });

/** Read as text, because yargs counts a repeated 1 up, and takes an empty value for 0. */
export const number = (describe: string): Options => ({ ...text(describe), coerce: toNumber });

export function toNumber(value: unknown): number {
  const digits = String(last(value)).trim();
  return digits === '' ? Number.NaN : Number(digits.replace(/^(-?\d+),(\d{1,2})$/, '$1.$2'));
}

export function grouped(group: string, flags: Flags): Flags {
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, { ...flag, group }]));
}

/** The values that were given for `flags`, under the library's names for them. */
export function pick<T>(argv: Parsed, flags: Flags): T {
  const names = Object.keys(flags).map((name) => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase()));
  return Object.fromEntries(names.filter((name) => argv[name] !== undefined).map((name) => [name, argv[name]])) as T;
}

const CONTEXT_FLAGS: Flags = {
  partitions: number('Parts to cut the input into (default: from its size)'),
  workers: number('Worker threads (default: the usable cores)'),
  memory: text('Memory budget, such as 512M (default: half of the machine)'),
  'work-dir': text('Folder for spill files (default: the temporary folder)'),
  'task-timeout': number('Seconds after which a task counts as hung'),
  retries: number('Further attempts for a task whose worker is lost (default: 3)'),
  master: text('Run on this Spark master, such as spark://host:7077'),
};

export const OUTPUT_FILE: Options = text('Write to this file, whole or not at all');

export const ENGINE_FLAGS: Flags = grouped('Running:', {
  ...CONTEXT_FLAGS,
  conf: repeatable('A Spark setting, as KEY=VALUE'),
  explain: toggle('Print the stages and what each did'),
  quiet: toggle('Print no progress and no summary'),
});

export const JOB_FLAG: Flags = grouped('Your own job:', {
  job: text('Measure this job in place of mining. It gets the arguments and the flags that are for mining'),
});

/** Splits `KEY=VALUE` at its first equals sign. */
export function splitSetting(flag: string, setting: string): [string, string] {
  const at = setting.indexOf('=');
  if (at < 1) throw new UsageError(`${flag} takes NAME=VALUE, not "${setting}".`);
  return [setting.slice(0, at), setting.slice(at + 1)];
}

export function contextOptions(argv: Parsed, signal: AbortSignal): ContextOptions {
  const conf = argv.conf as string[] | undefined;
  return {
    ...pick<ContextOptions>(argv, CONTEXT_FLAGS),
    sparkConf: conf && Object.fromEntries(conf.map((setting) => splitSetting('--conf', setting))),
    onProgress: process.stderr.isTTY && !argv.quiet ? showProgress : undefined,
    signal,
  };
}

/** The arguments after the command's name. */
export function operands(argv: Parsed): string[] {
  return (argv._ as unknown[]).map(String);
}
