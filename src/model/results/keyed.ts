// Results that have a row, or several, for each basket of an input.

import type { Rule, Summary } from './results.js';

/** The `basket` columns with their texts. Without those it is `{ row }`, or for several files `{ file, row }`. */
export type BasketKey = Record<string, string | number>;

export type TableSummary = Pick<
  Summary,
  'baskets' | 'rows' | 'skippedRows' | 'assumed' | 'warnings' | 'workers' | 'milliseconds' | 'stages'
>;

export interface KeyedBasket {
  key: BasketKey;
  items: string[];
}

/** Of the input's `baskets`, so many `rows` are in the result. */
export type BasketSummary = TableSummary;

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
