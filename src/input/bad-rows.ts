// What becomes of a broken row: it stops the run, or is skipped and counted.

import { UsageError } from '../model/errors.js';
import { option } from '../model/options/spelling.js';

export const BAD_ROW = 'BAD_ROW';

/** A fault that spoils one record and leaves the others readable. Whoever catches it knows the place. */
export class BadRecord extends Error {
  constructor(
    problem: string,
    readonly cure = 'Correct it',
    /** How far into the record's text the fault is, in bytes. */
    readonly offset = 0,
  ) {
    super(problem);
  }
}

/** What `read` returns, or the fault that it throws. */
export function orFault<T>(read: () => T): T | BadRecord {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadRecord) return error;
    throw error;
  }
}

export function badRow(place: string, fault: string): UsageError {
  return new UsageError(`${place}: ${fault} Or leave out such rows with ${option('skipBadRows')}.`, BAD_ROW);
}

export class BadRows {
  skipped = 0;

  constructor(readonly skips: boolean) {}

  /** Finding the place may mean reading the file up to it, so that is left until it is needed. */
  reject(place: () => string, fault: string): void {
    if (!this.skips) throw badRow(place(), fault);
    this.skipped++;
  }

  /** What `read` returns, or nothing if it throws a `BadRecord` that is skipped. */
  attempt<T>(read: () => T, placeOf: (offset: number) => string): T | undefined {
    const result = orFault(read);
    if (!(result instanceof BadRecord)) return result;
    if (!this.skips) {
      const cure = `${result.cure}, or pass ${option('skipBadRows')} to leave such records out.`;
      throw new UsageError(`${placeOf(result.offset)}: ${result.message}. ${cure}`);
    }
    this.skipped++;
    return undefined;
  }
}
