// The flags of `bench` that take lists.

import type { Grid, Threshold } from '../measure/grid.js';
import { UsageError } from '../model/errors.js';
import { parseSignedShare } from '../model/fraction.js';
import { type Flags, grouped, type Parsed, text } from './flags.js';

export const GRID_FLAGS: Flags = grouped('Lists to sweep, with commas between the values:', {
  algorithm: text('Algorithms, such as son,apriori (default: auto)'),
  partitions: text('Partition counts, such as 1,2,4,auto (default: auto)'),
  workers: text('Worker counts, such as 1,2 (default: auto)'),
  support: text('Thresholds as shares of the baskets, such as 1%,0.5%'),
  'min-count': text('Thresholds as numbers of baskets'),
  share: text('Shares of the baskets to mine, such as 25%,50%,100% (default: 100%)'),
});

export function list<T>(argv: Parsed, flag: string, parse: (value: string) => T): T[] | undefined {
  const given = argv[flag] as string | string[] | undefined;
  const values =
    given === undefined ? undefined : [given].flat().flatMap((each) => each.split(',').map((value) => value.trim()));
  if (values?.includes('')) throw new UsageError(`--${flag} has an empty value in "${argv[flag]}". Remove it.`);
  return values && [...new Set(values.map(parse))];
}

const countOrAuto = (value: string): number | undefined => (value === 'auto' ? undefined : Number(value));

function parseShare(value: string): number {
  const share = parseSignedShare(value);
  if (share > 0 && share <= 1) return share;
  throw new UsageError(`--share takes shares above 0 and up to 100%, such as 50% or 0.5, not "${value}".`);
}

export function gridOf(argv: Parsed): Grid {
  const thresholds: Threshold[] = [
    ...(list(argv, 'support', String) ?? []).map((support) => ({ support })),
    ...(list(argv, 'min-count', Number) ?? []).map((minCount) => ({ minCount })),
  ];
  return {
    // --top needs no threshold. Without either, the cells are refused.
    thresholds: thresholds.length > 0 ? thresholds : [{}],
    algorithms: (list(argv, 'algorithm', String) as Grid['algorithms'] | undefined) ?? [undefined],
    partitions: list(argv, 'partitions', countOrAuto) ?? [undefined],
    workers: list(argv, 'workers', countOrAuto) ?? [undefined],
    shares: list(argv, 'share', parseShare) ?? [1],
  };
}
