// How figures and rules read on the page.
import { isCount, MEASURES, merit, USUAL_MEASURES } from '../../../model/results/measures.js';
import { formatCount, plural } from '../../../model/text.js';
import { labelOf } from './meanings.js';
import type { Column, RuleSet, Side } from './rule-set.js';

type Named = Pick<Column, 'name'>;
type Scaled = Pick<Column, 'name' | 'scale'>;

/** Every rule has these, and few readers want them at first. */
const MINOR: string[] = USUAL_MEASURES.filter((name) => !['support', 'confidence', 'lift'].includes(name));

export const SIDE_LABELS: Record<Side, string> = { any: 'Either side', left: 'Left', right: 'Right' };

export const isMinor = ({ name }: Named): boolean => MINOR.includes(name) || name === 'restCount';
export const isLowerBetter = ({ name }: Named): boolean => merit(name, 1) < 0;
const isShare = ({ name }: Named): boolean => /^(rest_?)?(support|confidence)$/i.test(name);
const isAmount = ({ name }: Named): boolean => name === 'value' || !MEASURES.some((measure) => measure === name);
const notFinite = (value: number): string => (Number.isNaN(value) ? '–' : value > 0 ? '∞' : '-∞');

/** A value of a rule, rounded to line up in a table. */
export function cellText(column: Scaled, value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return notFinite(value);
  if (isShare(column)) return `${value > 0 && value < 0.01 ? (100 * value).toPrecision(3) : (100 * value).toFixed(2)}%`;
  if (isCount(column.name) || value === 0 || (isAmount(column) ? column.scale.isWhole : size >= 1000))
    return formatCount(value);
  if (isAmount(column) && size >= 0.1) return value.toFixed(2).replace(/\B(?=(\d{3})+\.)/g, ',');
  return size < 0.001 ? value.toExponential(1) : value.toFixed(size < 0.01 ? 4 : 3);
}

/** A round value, such as a bound or a tick, in full. */
export function roundText(column: Named, value: number): string {
  if (!Number.isFinite(value)) return notFinite(value);
  if (isShare(column)) return `${Number((100 * value).toPrecision(12))}%`;
  return value !== 0 && Math.abs(value) < 0.0001 ? value.toExponential() : String(value);
}

/**
 * Reads what `cellText` and `roundText` write, and gives NaN for anything else. A share is in percent, with or without
 * the sign. A comma is a decimal one, unless it stands as in the column's own thousands.
 */
export function parseValue(column: Scaled, typed: string): number {
  const text = typed.replace(/\s/g, '').replace('−', '-');
  if (/^-?(∞|inf|infinity)$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const hasThousands = column.scale.reach >= 999.5 && /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text);
  const plain = hasThousands ? text.replaceAll(',', '') : text.replace(',', '.');
  const [, digits, exponent = '0', percent] = /^(-?[\d.]+)(?:e([+-]?\d+))?(%?)$/i.exec(plain) ?? [];
  // Dividing by 100 would round twice, and could lose the rules that lie exactly on the bound.
  return Number(`${digits}e${Number(exponent) - (percent || isShare(column) ? 2 : 0)}`);
}

/** The value that a reader of the table takes it for. */
export const asShown = (column: Scaled, value: number): number => parseValue(column, cellText(column, value));

/** Isolated, so that right-to-left names do not swap the sides. */
const isolated = (name: string): string => `\u2068${name}\u2069`;
const namesOn = (rules: RuleSet, rule: number, side: Side): string[] =>
  rules.itemsOf(rule, side).map((item) => isolated(rules.names[item]));

export function groupOf({ textColumns }: RuleSet, rule: number): string | undefined {
  const group = textColumns.find(({ name }) => name === 'group');
  return group && isolated(group.texts[group.values[rule]]);
}

/** The items, and on a second line the main measures and any `others`. */
export function describeRule(rules: RuleSet, rule: number, others: Column[] = []): string {
  const sides = (['left', 'right'] as const).map((side) => namesOn(rules, rule, side).join(', '));
  const columns = new Set([rules.column('support'), rules.column('confidence'), rules.column('lift'), ...others]);
  const figures = [...columns].map((column) => `${labelOf(column)} ${cellText(column, column.values[rule])}`);
  return `${sides.join(' → ')}\n${[groupOf(rules, rule) ?? [], figures].flat().join(' · ')}`;
}

/** A row as a sentence, from which a reader learns to read the others. */
export function readAloud(rules: RuleSet, rule: number): string {
  const [left, right] = (['left', 'right'] as const).map((side) => namesOn(rules, rule, side).join(' and '));
  const figure = (name: 'support' | 'confidence' | 'lift'): string =>
    cellText(rules.column(name), rules.column(name).values[rule]);
  const group = groupOf(rules, rule);
  const baskets = group === undefined ? 'the baskets' : `the baskets of ${group}`;
  const count = plural(rules.column('count').values[rule], 'basket');
  const rest = rules.columns.find(({ name }) => name === (rules.noun === 'rule' ? 'restConfidence' : 'restSupport'));
  const share = rules.noun === 'rule' ? 'confidence' : 'support';
  const there = (column: Column): string =>
    Number.isNaN(column.values[rule])
      ? 'no basket holds the left side'
      : `the ${share} is ${cellText(column, column.values[rule])}`;
  const elsewhere = rest ? ` In the other groups ${there(rest)}.` : '';
  return rules.noun === 'itemset'
    ? `${figure('support')} of ${baskets} (support) hold ${left}. That is ${count} (count).${elsewhere}`
    : `${figure('confidence')} of ${baskets} with ${left || 'any items'} also hold ${right} (confidence), ` +
        `${figure('lift')} times the usual share (lift). It rests on ${count} (count).${elsewhere}`;
}
