// Checks the options of a search for sequential patterns.

import { LARGEST_TIME, partsOfTicks, TICKS, ticksOf } from '../../input/cell-values.js';
import { listOf, type ReadingOptions } from '../../input/options.js';
import type { Cleaning } from '../../input/table.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { MineOptions, SequenceOptions } from '../../model/options/types.generated.js';
import type { PatternKeying } from '../../output/pattern-keys.js';
import { checkMineOptions, shareOf } from '../itemsets/mining-options.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { isDataset } from '../run/dataset-input.js';

export type SequenceRequest = ReturnType<typeof checkSequenceOptions>;

const LIMITS = ['minGap', 'maxGap', 'maxSpan'] as const;
type Limit = { name: (typeof LIMITS)[number]; given: string | number; ticks: bigint; hasUnit: boolean };

const SECONDS = { d: 86_400n, h: 3600n, m: 60n, s: 1n };
const LONGEST = BigInt(LARGEST_TIME) * TICKS;

function limitOf(name: Limit['name'], given: string | number): Limit {
  const [, number, unit] = /^((?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d\d?)?) ?([dhms]?)$/.exec(String(given).trim()) ?? [];
  const ticks = number && ticksOf(number.replace(',', '.')) * (SECONDS[unit as keyof typeof SECONDS] ?? 1n);
  // 1,000 may be one or a thousand.
  if (typeof ticks === 'bigint' && ticks < LONGEST && !/,\d{3}$/.test(number))
    return { name, given, ticks, hasUnit: unit !== '' };
  throw new UsageError(
    `${option(name)} takes a number from 0 on, or for dates one with a unit: 30d, 12h, 10m (minutes) or 5s. "${given}" is neither.`,
  );
}

function checkLimits(options: SequenceOptions): Limit[] {
  const limits = LIMITS.flatMap((name) => (options[name] === undefined ? [] : [limitOf(name, options[name])]));
  const withUnit = limits.find(({ hasUnit }) => hasUnit);
  if (withUnit && options.time === undefined)
    throw new UsageError(
      `${option(withUnit.name, withUnit.given)} needs ${option('time')}, a column of dates. Without it, give a number of events.`,
    );
  const [least, ...others] = limits;
  const lower =
    least?.name === 'minGap' && others.find((other) => other.hasUnit === least.hasUnit && other.ticks < least.ticks);
  if (lower)
    throw new UsageError(
      `${option('minGap', least.given)} is above ${option(lower.name, lower.given)}, so no event could follow another. Change one.`,
    );
  return limits;
}

const timeColumns = ({ time }: SequenceOptions): string[] => listOf(time).flatMap((names) => names.split(','));

/** Refuses limits that do not suit the times, and returns any doubts about those that do. */
export function checkUnits({ limits, options }: SequenceRequest, first: Cleaning['firstTime']): string[] {
  if (!first) return [];
  const [column, clock] = timeColumns(options);
  const holds = `The column ${column} holds ${first.isDate ? 'dates' : 'numbers'}, such as "${first.cell}"`;
  if (clock !== undefined && !first.isDate) throw new UsageError(`${holds}, and a time of day needs a date before it.`);
  const unfit = limits.find(({ hasUnit, ticks }) => hasUnit !== first.isDate && ticks > 0n);
  if (unfit && first.isDate)
    throw new UsageError(`${holds}. Give a unit (d, h, m or s), as in ${option(unfit.name, `${unfit.given}d`)}.`);
  if (unfit) throw new UsageError(`${holds}, and no dates. Give ${option(unfit.name)} in their own unit, as a number.`);
  const isCompactDate = /^(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(\d{4}|\d{6})?$/.test(first.cell);
  return isCompactDate && limits.length > 0
    ? [`${holds}, and the gaps are their differences. If they stand for dates, write them as 2024-01-31.`]
    : [];
}

/** All three limits as the kernel takes them, or nothing if none is given. */
export function limitsForKernel(limits: Omit<Limit, 'given' | 'hasUnit'>[]): BigInt64Array | undefined {
  if (limits.length === 0) return undefined;
  const ticksOfLimit = (name: Limit['name']): bigint =>
    limits.find((limit) => limit.name === name)?.ticks ?? (name === 'minGap' ? 0n : -TICKS);
  return BigInt64Array.from(LIMITS.flatMap((name) => [...partsOfTicks(ticksOfLimit(name))]));
}

const NEEDS = [
  ['sequence', 'items', 'the column that holds the item'],
  ['time', 'sequence', 'the column that says whose events they are'],
  ['join', 'sequence', 'the columns that both tables have'],
  ['left', 'confidence', 'since it is for rules'],
  ['right', 'confidence', 'since it is for rules'],
] as const;

export function checkSequenceOptions(input: unknown, options: SequenceOptions, defaultLimit: number) {
  if (input instanceof PreparedBaskets)
    throw new UsageError('Prepared baskets have lost the order that sequences needs. Give the table itself.');
  if (isDataset(input) && options.sequence !== undefined)
    throw new UsageError("sequence says how to read a table, and each of a dataset's records is a sequence. Drop it.");
  for (const [name, needed, which] of NEEDS)
    if (options[name] !== undefined && options[needed] === undefined)
      throw new UsageError(`${option(name)} needs ${option(needed)}, ${which}.`);
  const { sequence, sortBy = 'support', confidence, ...others } = options;
  if (sortBy !== 'support' && confidence === undefined)
    throw new UsageError(`${option('sortBy', sortBy)} is for rules. Add ${option('confidence')}.`);
  if (confidence !== undefined && options.maxSize === 1)
    throw new UsageError(`A rule has at least two items. Raise ${option('maxSize')}, or drop ${option('confidence')}.`);
  const time = options.time === undefined ? undefined : timeColumns(options);
  if (time && time.length !== 1 && time.length !== 2)
    throw new UsageError(`${option('time')} takes a column, or that of the date and then that of the time of day.`);
  const reading: MineOptions & ReadingOptions = { ...others, time, basket: sequence, asSequences: true };
  const mining = checkMineOptions(reading, defaultLimit);
  if (!mining.threshold && (mining.top === undefined || sortBy !== 'support')) {
    const orTop = sortBy === 'support' ? `, or only ${option('top', 100)}` : '';
    throw new UsageError(
      `Say which patterns are frequent: ${option('support', '1%')} or ${option('minCount', 50)}${orTop}.`,
    );
  }
  return {
    options,
    mining,
    limits: checkLimits(options),
    confidence: confidence === undefined ? undefined : shareOf(confidence),
    sortBy: sortBy as PatternKeying['sortBy'],
  };
}
