import { checkInputOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { approximately, ceilShare, type Fraction, parseFraction } from '../../model/fraction.js';
import { ALGORITHM_NAMES } from '../../model/options/choices.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { MineOptions, RuleOptions } from '../../model/options/types.generated.js';
import { ANY_SIZE, type SizeRange, type Target } from '../../model/results/itemsets.js';
import type { Threshold } from '../../planning/first-pass.js';
import type { Algorithm } from '../../planning/problem.js';
import { MODULES } from '../modules.generated.js';

/** The options, checked. */
export type MiningRequest<Options extends MineOptions = MineOptions> = ReturnType<typeof checkMineOptions<Options>>;

/** The options that an algorithm must list to be given them. */
const TUNING_OPTIONS = ['localMiner', 'keepPartitions', 'buckets', 'hashTables', 'sample', 'verify'] as const;
type TuningOption = (typeof TUNING_OPTIONS)[number];
type AlgorithmName = (typeof ALGORITHM_NAMES)[number];

const algorithmNamed = (name: AlgorithmName): Algorithm => MODULES[`jobs/${name}`].default;
export const takersOf = (name: TuningOption): AlgorithmName[] =>
  ALGORITHM_NAMES.filter((algorithm) => algorithmNamed(algorithm).takes?.includes(name));
const foreignTo = (algorithm: AlgorithmName): TuningOption[] =>
  TUNING_OPTIONS.filter((name) => !takersOf(name).includes(algorithm));

/** The options with this algorithm, less those that only other algorithms take. */
export function withAlgorithm(options: MineOptions, algorithm: AlgorithmName | undefined): MineOptions {
  const foreign = foreignTo(algorithm ?? 'auto').map((name) => [name, undefined]);
  return { ...options, ...Object.fromEntries(foreign), algorithm };
}

/** Of a share that has passed `checkOptions`. */
export const shareOf = (value: number | string): Fraction => parseFraction(value) as Fraction;

export function checkSizes(options: Partial<RuleOptions>, of: 'Size' | 'Antecedent' | 'Consequent'): SizeRange {
  const [minSize = 1, maxSize = ANY_SIZE] = [options[`min${of}`], options[`max${of}`]];
  if (minSize > maxSize)
    throw new UsageError(`${option(`min${of}`, minSize)} is above ${option(`max${of}`, maxSize)}. Swap them.`);
  return { minSize, maxSize };
}

export const targetOf = ({ closed, maximal }: MineOptions): Target => (closed ? 'closed' : maximal ? 'maximal' : 'all');

/** Groups differ in size, so with those a share and a count may both be given. */
export function checkThreshold({ support, minCount }: MineOptions, hasGroups = false): Threshold | undefined {
  if (support !== undefined && minCount !== undefined && !hasGroups)
    throw new UsageError(`${option('support')} and ${option('minCount')} are two ways to give the threshold. Use one.`);
  if (support === undefined) return minCount === undefined ? undefined : () => minCount;
  return (baskets) => Math.max(minCount ?? 1, ceilShare(shareOf(support), baskets));
}

export function checkMineOptions<Options extends MineOptions>(
  options: Options,
  defaultLimit: number,
  hasGroups = false,
) {
  checkInputOptions(options);
  const { closed, maximal, top, maxResults = defaultLimit, buckets, sample, verify = false } = options;
  const { algorithm, localMiner, keepPartitions = false, hashTables, seed } = withDefaults('mine', options);
  for (const name of foreignTo(algorithm)) {
    if (options[name] === undefined || options[name] === false) continue;
    const takers = takersOf(name).join(', ');
    throw new UsageError(`${option(name)} has no effect on ${option('algorithm', algorithm)}. It is for ${takers}.`);
  }
  if (closed && maximal)
    throw new UsageError(
      `${option('closed')} and ${option('maximal')} exclude each other. Every maximal itemset is closed.`,
    );
  const threshold = checkThreshold(options, hasGroups);
  if (maximal && !threshold && top !== undefined)
    throw new UsageError(
      `What is maximal depends on the threshold. Add ${option('support')} or ${option('minCount')}.`,
    );
  const share = sample === undefined ? undefined : approximately(shareOf(sample));
  return {
    options,
    algorithm: algorithmNamed(algorithm),
    /** Absent when `top` alone decides. */
    threshold,
    top,
    sizes: checkSizes(options, 'Size'),
    target: targetOf(options),
    limit: maxResults,
    tuning: { localMiner, keepPartitions, hashTables, buckets, sample: share, seed, verify },
  };
}

export function requireThreshold({ threshold, top }: MiningRequest): void {
  if (!threshold && top === undefined)
    throw new UsageError(
      `Say which itemsets are frequent: ${option('support', '1%')}, ${option('minCount', 50)} or ${option('top', 100)}.`,
    );
}
