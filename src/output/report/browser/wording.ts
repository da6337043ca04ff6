// How measures and rules read on the page.
import { isCount, merit, USUAL_MEASURES } from '../../../model/results/measures.js';
import { formatCount } from '../../../model/text.js';
import type { Column, RuleSet, Side } from './rule-set.js';

const LABELS: Record<string, string> = {
  p: 'p',
  chi2: 'χ²',
  oddsRatio: 'Odds ratio',
  allConfidence: 'All-confidence',
  antecedentCount: 'Left count',
  consequentCount: 'Right count',
};
/** Every rule has these, and few readers want them at first. */
const MINOR: string[] = USUAL_MEASURES.filter((name) => !['support', 'confidence', 'lift'].includes(name));

export const SIDE_LABELS: Record<Side, string> = { any: 'Either side', left: 'Left', right: 'Right' };

export const labelOf = ({ name }: Column): string => LABELS[name] ?? name[0].toUpperCase() + name.slice(1);
export const isMinor = ({ name }: Column): boolean => MINOR.includes(name);
export const isLowerBetter = ({ name }: Column): boolean => name !== 'count' && merit(name, 1) < 0;
const isShare = ({ name }: Column): boolean => name === 'support' || name === 'confidence';

/** A value of a rule, rounded to line up in a table. */
export function cellText(column: Column, value: number): string {
  if (value === Infinity) return '∞';
  if (isCount(column.name) || value === 0 || value >= 1000) return formatCount(value);
  if (isShare(column)) return `${value < 0.01 ? (100 * value).toPrecision(3) : (100 * value).toFixed(2)}%`;
  if (Math.abs(value) < 0.001) return value.toExponential(1);
  return value.toFixed(Math.abs(value) < 0.01 ? 4 : 3);
}

/** A round value, such as a bound or a tick, in full. */
export function roundText(column: Column, value: number): string {
  if (value === Infinity) return '∞';
  if (isShare(column)) return `${Number((100 * value).toPrecision(12))}%`;
  return value !== 0 && Math.abs(value) < 0.0001 ? value.toExponential() : String(value);
}

/** Reads what `roundText` writes, and gives NaN for anything else. Without a sign, a share above 1 is in percent. */
export function parseValue(column: Column, text: string): number {
  if (/^(∞|inf|infinity)$/i.test(text)) return Infinity;
  const [, digits, exponent = '0', percent] = /^(-?[\d.]+)(?:e([+-]?\d+))?\s*(%?)$/i.exec(text) ?? [];
  // Dividing by 100 would round twice, and could lose the rules that lie exactly on the bound.
  return Number(`${digits}e${Number(exponent) - (percent || (isShare(column) && Number(text) > 1) ? 2 : 0)}`);
}

/** The items, and on a second line the main measures and any `others`. */
export function describeRule(rules: RuleSet, rule: number, others: Column[] = []): string {
  // Isolated, so that right-to-left items do not swap the sides.
  const isolated = (item: number): string => `\u2068${rules.names[item]}\u2069`;
  const sides = (['left', 'right'] as const).map((side) => rules.itemsOf(rule, side).map(isolated).join(', '));
  const columns = new Set([rules.column('support'), rules.column('confidence'), rules.column('lift'), ...others]);
  const figures = [...columns].map((column) => `${labelOf(column)} ${cellText(column, column.values[rule])}`);
  return `${sides.join(' → ')}\n${figures.join(' · ')}`;
}
