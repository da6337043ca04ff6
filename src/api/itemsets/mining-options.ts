import { checkInputOptions } from '../../input/options.js';
import { LOCAL_MINER_NAMES } from '../../mining/local-miners.js';
import { oneOf, UsageError, wholeNumber } from '../../model/errors.js';
import { approximately, ceilShare, type Fraction, parseFraction } from '../../model/fraction.js';
import { ANY_SIZE, type SizeRange, type Target } from '../../model/results/itemsets.js';
import type { Threshold } from '../../planning/first-pass.js';
import type { Algorithm, Tuning } from '../../planning/problem.js';
import { MODULES } from '../modules.generated.js';
import { ALGORITHM_NAMES, type AlgorithmName } from '../options/algorithm-names.js';
import type { MineOptions } from '../options/option-types.js';

/** The options, checked. */
export interface MiningRequest {
  algorithm: Algorithm;
  /** Absent when `top` alone decides. */
  threshold: Threshold | undefined;
  top: number | undefined;
  sizes: SizeRange;
  target: Target;
  limit: number;
  tuning: Tuning;
}

/** The options that an algorithm must list to be given them. */
const TUNING_FLAGS = {
  localMiner: '--local-miner',
  buckets: '--buckets',
  hashTables: '--hash-tables',
  sample: '--sample',
  verify: '--verify',
};
type TuningOption = keyof typeof TUNING_FLAGS;

const algorithmNamed = (name: AlgorithmName): Algorithm => MODULES[`jobs/${name}`].default;
const takersOf = (option: TuningOption): AlgorithmName[] =>
  ALGORITHM_NAMES.filter((name) => algorithmNamed(name).takes?.includes(option));
const foreignTo = (name: AlgorithmName): TuningOption[] =>
  (Object.keys(TUNING_FLAGS) as TuningOption[]).filter((option) => !takersOf(option).includes(name));

const MOST_BUCKETS = 2 ** 27;

/** The options with this algorithm, less those that only other algorithms take. */
export function withAlgorithm(options: MineOptions, algorithm: AlgorithmName | undefined): MineOptions {
  const foreign = foreignTo(algorithm ?? 'auto').map((option) => [option, undefined]);
  return { ...options, ...Object.fromEntries(foreign), algorithm };
}

/** A share from 0 to 1. `more` adds to the message for a bare number above 1. */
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

export function checkMineOptions(options: MineOptions, defaultLimit: number): MiningRequest {
  checkInputOptions(options);
  const { closed, maximal, top, buckets, sample } = options;
  const algorithm = oneOf('--algorithm', options.algorithm ?? 'auto', ALGORITHM_NAMES);
  for (const option of foreignTo(algorithm)) {
    if (options[option] === undefined || options[option] === false) continue;
    const takers = takersOf(option).join(', ');
    throw new UsageError(`${TUNING_FLAGS[option]} has no effect on --algorithm ${algorithm}. It is for ${takers}.`);
  }
  if (closed && maximal)
    throw new UsageError('--closed and --maximal exclude each other. Every maximal itemset is closed.');
  const threshold = checkThreshold(options);
  if (maximal && !threshold && top !== undefined)
    throw new UsageError('What is maximal depends on the threshold. Add --support or --min-count.');
  const hashTables = wholeNumber('--hash-tables', options.hashTables ?? 2, 1, 8);
  return {
    algorithm: algorithmNamed(algorithm),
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

export function requireThreshold({ threshold, top }: MiningRequest): void {
  if (!threshold && top === undefined)
    throw new UsageError('Say which itemsets are frequent: --support 1%, --min-count 50 or --top 100.');
}
