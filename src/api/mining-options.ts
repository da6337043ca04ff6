import type { Tuning } from '../../jobs/problem.js';
import type { Threshold } from '../../jobs/read-baskets.js';
import { oneOf, UsageError, wholeNumber } from '../engine/errors.js';
import type { ContextOptions } from '../engine/settings.js';
import { checkInputOptions, type InputOptions } from '../input/options.js';
import { approximately, ceilShare, type Fraction, parseFraction } from '../mining/fraction.js';
import { ANY_SIZE, type SizeRange } from '../mining/itemsets.js';
import { LOCAL_MINER_NAMES } from '../mining/local-miners.js';
import type { Target } from '../mining/search.js';

export type AlgorithmName =
  'auto' | 'apriori' | 'pcy' | 'multistage' | 'multihash' | 'son' | 'fpgrowth' | 'eclat' | 'sample' | 'toivonen';

/** Each option is the command's flag of the same name, and messages name the flag. */
export interface MineOptions extends ContextOptions, InputOptions {
  /** The share of the baskets that an itemset must be in: `0.01` or `'1%'`. */
  support?: number | string;
  /** The number of baskets that an itemset must be in. */
  minCount?: number;
  /** Only this many results, the first in sorted order. It needs no threshold. */
  top?: number;
  algorithm?: AlgorithmName;
  minSize?: number;
  maxSize?: number;
  /** Only itemsets that have no superset with the same count. */
  closed?: boolean;
  /** Only itemsets that have no frequent superset. */
  maximal?: boolean;
  /** Only itemsets that hold all of these items. */
  containing?: readonly string[];
  /** The run is refused if it has more results: by default 200 million if they are written, 5 million if returned. */
  maxResults?: number;
  /** For `son`: the algorithm within each partition. */
  localMiner?: 'auto' | 'apriori' | 'pcy' | 'fpgrowth' | 'eclat';
  /** For `pcy`, `multistage` and `multihash`: the size of each hash table. */
  buckets?: number;
  /** For `multistage` and `multihash`. The default is 2. */
  hashTables?: number;
  /** For `sample` and `toivonen`: the share of the baskets to draw, `0.1` or `'10%'`. */
  sample?: number | string;
  seed?: number;
  /** For `sample`: count the sample's itemsets in all baskets. */
  verify?: boolean;
}

/** @internal The options, checked. */
export interface MiningRequest {
  algorithm: AlgorithmName;
  /** Absent when `top` alone decides. */
  threshold: Threshold | undefined;
  top: number | undefined;
  sizes: SizeRange;
  target: Target;
  limit: number;
  tuning: Tuning;
}

/** @internal */
export const ALGORITHM_NAMES: AlgorithmName[] = [
  'auto',
  'apriori',
  'pcy',
  'multistage',
  'multihash',
  'son',
  'fpgrowth',
  'eclat',
  'sample',
  'toivonen',
];

const USED_BY: [option: keyof MineOptions, flag: string, algorithms: AlgorithmName[]][] = [
  ['localMiner', '--local-miner', ['son']],
  ['buckets', '--buckets', ['pcy', 'multistage', 'multihash']],
  ['hashTables', '--hash-tables', ['multistage', 'multihash']],
  ['sample', '--sample', ['sample', 'toivonen']],
  ['verify', '--verify', ['sample']],
];
const MOST_BUCKETS = 2 ** 27;

/** @internal The options with this algorithm, less those that only other algorithms take. */
export function withAlgorithm(options: MineOptions, algorithm: AlgorithmName | undefined): MineOptions {
  const foreign = USED_BY.filter(([, , algorithms]) => !algorithms.includes(algorithm ?? 'auto'));
  return { ...options, ...Object.fromEntries(foreign.map(([option]) => [option, undefined])), algorithm };
}

/** @internal A share from 0 to 1. `more` adds to the message for a bare number above 1. */
export function checkShare(flag: string, value: number | string, allowZero = false, more = ''): Fraction {
  const share = parseFraction(value);
  if (share && share.numerator <= share.denominator && (allowZero || share.numerator > 0n)) return share;
  if (share && share.numerator > 0n && !String(value).includes('%')) {
    const percent = share.numerator <= 100n * share.denominator ? `${flag} ${value}%` : `a share such as ${flag} 5%`;
    throw new UsageError(`${flag} ${value} is more than the whole. Did you mean ${percent}${more}?`);
  }
  throw new UsageError(
    `${flag} takes a share ${allowZero ? 'from' : 'above'} 0 and up to 100%, such as 1% or 0.01, not "${value}".`,
  );
}

/** @internal */
export function checkSizes(name: string, least: number | undefined, most: number | undefined): SizeRange {
  const minSize = wholeNumber(`--min-${name}`, least ?? 1, 1, ANY_SIZE);
  const maxSize = wholeNumber(`--max-${name}`, most ?? ANY_SIZE, 1, ANY_SIZE);
  if (minSize > maxSize) throw new UsageError(`--min-${name} ${minSize} is above --max-${name} ${maxSize}. Swap them.`);
  return { minSize, maxSize };
}

function checkThreshold({ support, minCount }: MineOptions): Threshold | undefined {
  if (support !== undefined && minCount !== undefined)
    throw new UsageError('--support and --min-count are two ways to give the threshold. Use one.');
  if (minCount !== undefined) {
    wholeNumber('--min-count', minCount, 1, 2 ** 31 - 1);
    return () => minCount;
  }
  if (support === undefined) return undefined;
  const share = checkShare(
    '--support',
    support,
    false,
    Number.isInteger(Number(support)) ? `, or --min-count ${support}` : '',
  );
  return (baskets) => Math.max(1, ceilShare(share, baskets));
}

/** @internal */
export function checkMineOptions(options: MineOptions, defaultLimit: number): MiningRequest {
  checkInputOptions(options);
  const { closed, maximal, top, buckets, sample } = options;
  const algorithm = oneOf('--algorithm', options.algorithm ?? 'auto', ALGORITHM_NAMES);
  for (const [option, flag, algorithms] of USED_BY) {
    if (options[option] === undefined || options[option] === false || algorithms.includes(algorithm)) continue;
    throw new UsageError(`${flag} has no effect on --algorithm ${algorithm}. It is for ${algorithms.join(', ')}.`);
  }
  if (closed && maximal)
    throw new UsageError('--closed and --maximal exclude each other. Every maximal itemset is closed.');
  const threshold = checkThreshold(options);
  if (maximal && !threshold && top !== undefined)
    throw new UsageError('What is maximal depends on the threshold. Add --support or --min-count.');
  const hashTables = wholeNumber('--hash-tables', options.hashTables ?? 2, 1, 8);
  return {
    algorithm,
    threshold,
    top: top === undefined ? undefined : wholeNumber('--top', top, 1, 10_000_000),
    sizes: checkSizes('size', options.minSize, options.maxSize),
    target: closed ? 'closed' : maximal ? 'maximal' : 'all',
    limit: wholeNumber('--max-results', options.maxResults ?? defaultLimit, 1),
    tuning: {
      localMiner: oneOf('--local-miner', options.localMiner ?? 'auto', LOCAL_MINER_NAMES),
      hashTables,
      buckets: buckets === undefined ? undefined : wholeNumber('--buckets', buckets, 1, MOST_BUCKETS),
      sample: sample === undefined ? undefined : approximately(checkShare('--sample', sample)),
      seed: wholeNumber('--seed', options.seed ?? 1, 0),
      verify: options.verify ?? false,
    },
  };
}

/** @internal */
export function requireThreshold({ threshold, top }: MiningRequest): void {
  if (!threshold && top === undefined)
    throw new UsageError('Say which itemsets are frequent: --support 1%, --min-count 50 or --top 100.');
}
