// The refusals of a result that is too large. A caller that can try a higher threshold knows them by their code.

import { sumOf } from '../arrays.js';
import { errorCode, UsageError } from '../errors.js';
import { option } from '../options/spelling.js';
import { formatCount } from '../text.js';

export const TOO_MANY = 'TOO_MANY';

export function tooManyResults(limit: number): UsageError {
  return new UsageError(
    `There are more than ${formatCount(limit)} results, the limit of ${option('maxResults')}.`,
    TOO_MANY,
  );
}

export function tooManyToHold(): UsageError {
  return new UsageError(`There are too many itemsets to hold in this ${option('memory')}.`, TOO_MANY);
}

/** For the `catch` of an attempt that may be given up. */
export function nothingIfTooMany(error: unknown): undefined {
  if (errorCode(error) !== TOO_MANY) throw error;
}

/** Returns the sizes, unless they add up to more than the limit. */
export function withinLimit(bySize: number[], limit: number): number[] {
  if (sumOf(bySize) > limit) throw tooManyResults(limit);
  return bySize;
}
