// The options of the library's functions, as a user writes them.

import type { ByteStream, ContextOptions } from '../../engine/index.js';
import type { InputOptions } from '../../input/options.js';
import type { Measure } from '../../model/results/measures.js';
import type { Format } from '../../output/formats.js';
import type { AlgorithmName } from './algorithm-names.js';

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

/** Sizes, `containing`, `closed` and `maximal` apply to a rule's items on both sides together. */
export interface RuleOptions extends MineOptions {
  /** The least confidence: `0.5` or `'50%'`. */
  confidence: number | string;
  /** The least and the most that each measure may be, as in `min: { lift: 2 }`. */
  min?: Partial<Record<Measure, number>>;
  max?: Partial<Record<Measure, number>>;
  /** Items that must all be on that side. */
  antecedent?: readonly string[];
  consequent?: readonly string[];
  minAntecedent?: number;
  maxAntecedent?: number;
  minConsequent?: number;
  maxConsequent?: number;
  /** Every item on that side fits one of these, where `*` is any text. Without `left`, those of `right` stay right. */
  left?: string | readonly string[];
  right?: string | readonly string[];
  /** Measures to give besides the usual ones. */
  measures?: 'all' | Measure | readonly Measure[];
  /** Only rules whose p, once corrected for the number of rules, is at most this: `0.01` or `'1%'`. */
  significance?: number | string;
  /** For `significance`. The default is `holm`, and `bh` is Benjamini and Hochberg's. */
  correction?: 'holm' | 'bonferroni' | 'bh' | 'none';
  /** Of A ⇒ B and B ⇒ A, keeps the more confident. */
  dropMirrors?: boolean;
  /** The measure that orders the rules, highest first, but for `p` lowest. The default is `support`. */
  sortBy?: Measure;
  /** Drops a rule if one with the same consequent and part of its antecedent is at least as confident. */
  pruneRedundant?: boolean;
}

export interface WriteOptions {
  /** A path, which is written whole or not at all, or a stream such as `process.stdout`. */
  output: string | ByteStream;
  /** By default it follows from the path's extension, and is `table` otherwise. */
  format?: Format;
  /** `false` streams the rows in any order, which is faster. `fimi` and `spmf` always do, and `xlsx` never. */
  sort?: boolean;
  /** A path for an HTML report. */
  report?: string;
}

type OneOrMore<T> = T | readonly T[];

export interface EvaluateOptions extends Omit<RuleOptions, 'support' | 'minCount' | 'confidence' | 'measures'> {
  /** Each is tried, as a share of the baskets that are mined. */
  support?: OneOrMore<number | string>;
  /** Each is tried, as a number of the baskets that are mined. */
  minCount?: OneOrMore<number>;
  /** Each is tried with each threshold. */
  confidence: OneOrMore<number | string>;
  /** The default is 5. */
  folds?: number;
  /** Decides the folds and the hidden items. The default is 1. */
  seed?: number;
  /** How many items are recommended for a basket. The default is 5. */
  top?: number;
  /** The measure that ranks the recommended items. The default is `confidence`. */
  sortBy?: Measure;
  /** A path for an HTML report. */
  report?: string;
}
