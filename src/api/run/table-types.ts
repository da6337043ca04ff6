// The public types of the functions that give a table of baskets. Users compile them without Node's types.
import type { ByteStream, ContextOptions } from '../../engine/index.js';
import type { InputOptions } from '../../input/options.js';
import type { Rule, Summary } from '../../model/results/results.js';
import type { TableFormat } from '../../output/formats.js';
import type { RecommendOptions } from '../recommend/recommend.js';

/** The `basket` columns with their texts. Without those it is `{ row }`, or for several files `{ file, row }`. */
export type BasketKey = Record<string, string | number>;

export interface TableOptions {
  /** A path, which is written whole or not at all, or a stream such as `process.stdout`. */
  output: string | ByteStream;
  /** By default it follows from the path's extension, and is `csv` otherwise. */
  format?: TableFormat | `${'csv' | 'tsv' | 'jsonl' | 'json'}.gz`;
}

export type TableSummary = Pick<
  Summary,
  'baskets' | 'rows' | 'skippedRows' | 'assumed' | 'warnings' | 'workers' | 'milliseconds' | 'stages'
>;

export interface BasketOptions extends InputOptions, ContextOptions {
  /** Only the baskets that hold all of these items. */
  containing?: readonly string[];
}

export interface KeyedBasket {
  key: BasketKey;
  items: string[];
}

/** Of the input's `baskets`, so many `rows` are in the result. */
export type BasketSummary = TableSummary;

export interface RecommendAllOptions extends RecommendOptions, InputOptions, ContextOptions {}

/** Of the other measures, it has the one that ranks the items. */
export type BriefRule = Pick<Rule, 'antecedent' | 'consequent' | 'count' | 'confidence' | 'lift'> & Partial<Rule>;

export interface BasketRecommendations {
  key: BasketKey;
  /** Best first, each with the best rule that suggests it. */
  recommendations: { item: string; rule: BriefRule }[];
}

/** The table has `rows`: one for each of the `recommendations`, and one for each basket that is not `served`. */
export interface RecommendSummary extends TableSummary {
  rules: number;
  recommendations: number;
  /** The baskets that got a recommendation. */
  served: number;
}
