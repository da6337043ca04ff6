// Rules as a recommender needs them: each one's sides, and the numbers that rank it.
import { concatNumbers } from '../arrays.js';
import { concatRows, type Rows } from '../rows.js';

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

/** Some rules with the names of their items, and the `value` of the measure that is to rank them. */
export interface RulePart extends Omit<RuleList, 'merit'> {
  names: string[];
  value: Float64Array;
}

/** The names of the whole are sorted. */
export function joinRuleParts(parts: readonly RulePart[]): RulePart {
  const names = [...new Set(parts.flatMap((part) => part.names))].sort();
  const ids = new Map(names.map((name, id) => [name, id]));
  const side = (key: 'antecedents' | 'consequents'): Rows =>
    concatRows(
      parts.map((part) => {
        const newIds = Uint32Array.from(part.names, (name) => ids.get(name) as number);
        return { offsets: part[key].offsets, items: new Uint32Array(part[key].items).map((item) => newIds[item]) };
      }),
    );
  const [count, confidence, lift, value] = (['count', 'confidence', 'lift', 'value'] as const).map((key) =>
    concatNumbers(
      Float64Array,
      parts.map((part) => part[key]),
    ),
  );
  return { names, antecedents: side('antecedents'), consequents: side('consequents'), count, confidence, lift, value };
}
