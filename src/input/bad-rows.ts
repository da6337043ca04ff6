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
    try {
      return read();
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      if (!this.skips) {
        const cure = `${error.cure}, or pass ${option('skipBadRows')} to leave such records out.`;
        throw new UsageError(`${placeOf(error.offset)}: ${error.message}. ${cure}`);
      }
      this.skipped++;
      return undefined;
    }
  }
}
