// Rules as a recommender needs them: each one's sides, and the numbers that rank it.
import { concatNumbers, indexes } from '../arrays.js';
import { pickRows } from '../ragged.js';
import { concatRows, type Rows } from '../rows.js';
import { merit } from './measures.js';
import type { Rule } from './results.js';

export const SIDES = ['antecedent', 'consequent'] as const;

/** In this order they rank the rules that tie in the chosen column, as far as the rules have them. */
export const TIE_BREAKERS = ['confidence', 'lift', 'count'] as const;

/** Items, or their text as in `{tea, jam}`. */
type Side = string | number | Iterable<string | number>;
type Sides = { antecedent: Side; consequent: Side } | { antecedents: Side; consequents: Side };

/** A rule from anywhere, with any other fields. */
export type GivenRule = Sides | (Sides & Record<string, unknown>);

/** The path of saved rules or of a table of them, or the rules themselves. */
export type GivenRules<R extends GivenRule = GivenRule> = string | readonly R[];

/** A given rule, once it is read. It may have numbers of the user's own too. */
export type AnyRule = Pick<Rule, 'antecedent' | 'consequent'> & Partial<Rule>;

/** NaN if the rule lacks it. */
export const numberOf = (rule: AnyRule, field: string): number => rule[field as 'count'] ?? Number.NaN;

/** A rule that lacks a number loses the tie. */
export const orLeast = (value: number): number => (Number.isNaN(value) ? Number.NEGATIVE_INFINITY : value);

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

/** Some rules with the names of their items, and the `value` of the column that is to rank them. What a rule lacks is NaN. */
export interface RulePart extends Omit<RuleList, 'merit'> {
  names: string[];
  value: Float64Array;
}

const NUMBERS = ['count', 'confidence', 'lift', 'value'] as const;

export function rankedBy(sortBy: string, { antecedents, consequents, value, ...part }: RulePart): RuleList {
  const [confidence, lift, count] = TIE_BREAKERS.map((name) => part[name].map(orLeast));
  return { antecedents, consequents, confidence, lift, count, merit: value.map((each) => merit(sortBy, each)) };
}

export function pickRules(part: RulePart, keep: (rule: number) => boolean): RulePart {
  const kept = indexes(part.count.length).filter(keep);
  const [antecedents, consequents] = [part.antecedents, part.consequents].map((side) => pickRows(side, kept));
  const [count, confidence, lift, value] = NUMBERS.map((key) => Float64Array.from(kept, (rule) => part[key][rule]));
  return { names: part.names, antecedents, consequents, count, confidence, lift, value };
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
  const [count, confidence, lift, value] = NUMBERS.map((key) =>
    concatNumbers(
      Float64Array,
      parts.map((part) => part[key]),
    ),
  );
  return { names, antecedents: side('antecedents'), consequents: side('consequents'), count, confidence, lift, value };
}
