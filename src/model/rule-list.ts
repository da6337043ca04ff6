// Rules as a recommender needs them: each one's sides, and the numbers that rank it.
import type { Rows } from './rows.js';

/** Rule `r` is at `r` in each. Item ids are in the order of the items' names. */
export interface RuleList {
  antecedents: Rows;
  consequents: Rows;
  /** What ranks the rules first. Higher is better. */
  merit: Float64Array;
  confidence: Float64Array;
  lift: Float64Array;
  count: Float64Array;
}
