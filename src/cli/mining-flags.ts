import { ALGORITHM_NAMES } from '../api/options/algorithm-names.js';
import type { MineOptions } from '../api/options/option-types.js';
import { type Flags, grouped, number, type Parsed, pick, repeatable, text, toggle } from './flags.js';

export const MINING_FLAGS: Flags = {
  ...grouped('Which itemsets:', {
    support: text('In at least this share of the baskets: 1% or 0.01'),
    'min-count': number('In at least this many baskets'),
    top: number('Only the first K results; needs no threshold'),
    'min-size': number('With at least this many items'),
    'max-size': number('With at most this many items'),
    containing: repeatable('With this item'),
    closed: toggle('With no superset of the same count'),
    maximal: toggle('With no frequent superset'),
    'max-results': number('Refuse to give more results than this (default: 200000000)'),
  }),
  ...grouped('Algorithm:', {
    algorithm: text(`${ALGORITHM_NAMES.join(', ')} (default: auto)`),
    'local-miner': text('For son: auto, apriori, pcy, fpgrowth or eclat'),
    buckets: number('For the PCY family: the size of a hash table (default: from the data)'),
    'hash-tables': number('For multistage and multihash (default: 2)'),
    sample: text('For sample and toivonen: the share to draw, such as 10%'),
    seed: number('The seed of the sample (default: 1)'),
    verify: toggle('For sample: make the counts exact with a full pass'),
  }),
};

export const miningOptions = (argv: Parsed): MineOptions => pick(argv, MINING_FLAGS);
