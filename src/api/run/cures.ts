// What the refusal of a result that is too large advises. A task knows neither the options nor what they would change.

import { errorCode, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { TOO_MANY, tooManyToHold } from '../../model/results/result-limits.js';

type Options = Partial<RuleOptions>;

/** The itemsets from which rules are made are too many, however few the rules may be. */
export class TooManyItemsets extends UsageError {}

export function asTooManyItemsets(error: unknown): never {
  if (errorCode(error) !== TOO_MANY) throw error;
  throw new TooManyItemsets((error as Error).message.replace(' results,', ' itemsets to make rules from,'), TOO_MANY);
}

/** Whether the first rows are the same at any threshold that has enough of them. */
export const canTopRaiseThreshold = ({ sortBy = 'support', maximal, significance, algorithm }: Options): boolean =>
  sortBy === 'support' && !maximal && significance === undefined && algorithm !== 'sample';

/** A search may pass over many times as many itemsets as there may be results, so that limit has a name of its own. */
function reasonOf({ message }: Error, mostResults: number): string {
  const [, limit = '0'] = /^There are more than ([\d,]+) results/.exec(message) ?? [];
  const isOfSearch = Number(limit.replaceAll(',', '')) > mostResults;
  return isOfSearch ? `The search would go through more than ${limit} itemsets.` : message;
}

/** Adds the ways to a smaller result that the options have not taken, and that can help. */
export function withCures(error: unknown, command: string, options: Options, mostResults: number): never {
  if (errorCode(error) !== TOO_MANY) throw error;
  const reason = reasonOf(error as Error, mostResults);
  const message = command === 'sequences' ? reason.replace('itemsets', 'patterns') : reason;
  const { top, closed, maximal, minSize = 1, maxSize, hierarchy, support, minCount, algorithm = 'auto' } = options;
  const isMemory = reason.startsWith(tooManyToHold().message);
  /** Otherwise only the rows that are selected are too many. */
  const isSearch = isMemory || error instanceof TooManyItemsets;
  // Other searches hold all itemsets, and then strike out those that are not closed.
  const prunes = hierarchy === undefined && (algorithm === 'auto' || algorithm === 'eclat');
  const closedHelps = !isSearch && command !== 'sequences' && (prunes || command !== 'mine');
  const topHelps = canTopRaiseThreshold(options) || (top === undefined && !isSearch);
  const hasThreshold = support !== undefined || minCount !== undefined;
  const cures = [
    (top === undefined || (hasThreshold && !canTopRaiseThreshold(options))) && 'a higher threshold',
    top !== undefined && minSize > 1 && canTopRaiseThreshold(options) && `a lower ${option('minSize')}`,
    `${maxSize === undefined ? '' : 'a lower '}${option('maxSize')}`,
    command === 'sequences' && `${'maxGap' in options ? 'a lower ' : ''}${option('maxGap')}`,
    !closed && !maximal && closedHelps && option('closed'),
    topHelps && `${top === undefined ? '' : 'a lower '}${option('top')}`,
  ].filter(Boolean);
  const list = [cures.slice(0, -1).join(', '), cures.at(-1)].filter(Boolean).join(' or ');
  const autoHoldsAll = command === 'mine' && hierarchy !== undefined && (closed || maximal);
  const streams = isMemory && algorithm !== 'auto' && !autoHoldsAll;
  const otherwise = streams ? ` ${option('algorithm', 'auto')} holds fewer.` : '';
  const Refusal = error instanceof TooManyItemsets ? TooManyItemsets : UsageError;
  throw new Refusal(`${message} For fewer, use ${list}.${otherwise}`, TOO_MANY);
}
