import { printableLines } from './text.js';
import { redactUrl, redactUrlsIn } from './urls.js';

/**
 * Bad options or bad input: the message names the cause and the cure, and is safe to print whatever it quotes. The
 * command exits with 2 on it.
 */
export class UsageError extends Error {
  override readonly name: string = 'UsageError';
  /** Tells apart the refusals that a caller may want to handle. */
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(printableLines(redactUrlsIn(String(message))));
    this.code = code;
  }
}

/** A task threw, or kept losing its worker. `cause` has the worker's stack, when there is one. */
export class TaskError extends Error {
  override readonly name: string = 'TaskError';
  readonly stage: string;
  readonly partition: number;

  constructor(stage: string, partition: number, cause: Error) {
    super(printableLines(`${stage}, partition ${partition}: ${cause.message}`), { cause });
    this.stage = stage;
    this.partition = partition;
  }
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/** Turns a failure to open `path` into a plain refusal; other errors pass unchanged. */
export function explainFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  if (error instanceof UsageError) return error;
  const code = errorCode(error) ?? '';
  if (code === 'EBUSY')
    return new UsageError(`Cannot ${action} ${path}: it is open in another program, such as Excel. Close it.`, code);
  return Object.hasOwn(FILE_FAULTS, code)
    ? new UsageError(`Cannot ${action} ${redactUrl(path)}: ${FILE_FAULTS[code]}. Check the path.`, code)
    : error;
}

export const changedWhileRead = (name: string): UsageError =>
  new UsageError(
    `${name} changed while it was being read. Run again when nothing writes to it, or on a copy.`,
    'INPUT_CHANGED',
  );

/** The code of a failure of the network or of a server, which is no fault of the file. */
export const STORE_FAILED = 'STORE_FAILED';

export function isDiskFull(error: unknown): boolean {
  const full = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '');
  return full || (error instanceof Error && error.cause !== undefined && isDiskFull(error.cause));
}

/** Returns `value` if it is a whole number within the bounds, and refuses it otherwise. */
export function wholeNumber(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`${name} takes a whole number ${range}${Number.isNaN(value) ? '' : `, not ${value}`}.`);
}

/** Returns `value` if it is one of the choices, and refuses it otherwise. */
export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new UsageError(`${name} takes one of ${choices.join(', ')}, not "${value}".`);
}
