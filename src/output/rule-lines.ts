import { MEASURES, type Measure } from '../model/measures.js';
import type { Rule } from '../model/results.js';
import { countWidth, type Format, setMarks, shareColumn, spellItem } from './formats.js';

export interface RuleStyle {
  format: Format;
  baskets: number;
  approximate: boolean;
  /** A measure that the table shows besides its usual ones. */
  extra: Measure;
}

function tableMeasures({ extra }: RuleStyle): Measure[] {
  return ['support', 'confidence', 'lift'].includes(extra) ? ['confidence', 'lift'] : ['confidence', 'lift', extra];
}

export function ruleHeader(style: RuleStyle): string {
  const { format, baskets, approximate } = style;
  if (format === 'csv')
    return `antecedent,consequent,count,${MEASURES.join(',')}${approximate ? ',approximate' : ''}\n`;
  if (format !== 'table') return '';
  const measures = tableMeasures(style).map((measure) => measure.padStart(10));
  return `${'count'.padStart(countWidth(baskets))}   support  ${measures.join('  ')}  rule${approximate ? ' (counts are approximate)' : ''}\n`;
}

/** The items as `formatSpelledRule` takes them. JSON needs no spelling, since the whole rule is stringified. */
export function spellItems(items: string[], { format }: RuleStyle): string[] {
  return format === 'jsonl' || format === 'saved' ? items : items.map((item) => spellItem(item, format));
}

/** Without its line break. An infinite conviction is `null` in JSON and `inf` elsewhere. */
export function formatRule(rule: Rule, style: RuleStyle): string {
  const [antecedent, consequent] = [rule.antecedent, rule.consequent].map((items) => spellItems(items, style));
  return formatSpelledRule({ ...rule, antecedent, consequent }, style);
}

/** For many rules, whose items are spelled once beforehand. */
export function formatSpelledRule(rule: Rule, style: RuleStyle): string {
  const { format, baskets, approximate } = style;
  if (format === 'jsonl' || format === 'saved') return JSON.stringify(approximate ? { ...rule, approximate } : rule);
  const [open, separator, close] = setMarks(format);
  const left = open + rule.antecedent.join(separator) + close;
  const right = open + rule.consequent.join(separator) + close;
  if (format === 'fimi') return `${left} ==> ${right} (${rule.count}, ${rule.confidence})`;
  if (format === 'spmf')
    return `${left} ==> ${right} #SUP: ${rule.count} #CONF: ${rule.confidence} #LIFT: ${rule.lift}`;
  if (format === 'csv') {
    const measures = MEASURES.map((measure) => (Number.isFinite(rule[measure]) ? rule[measure] : 'inf'));
    return [left, right, rule.count, ...measures, ...(approximate ? ['true'] : [])].join(',');
  }
  const measures = tableMeasures(style).map((measure) =>
    (Number.isFinite(rule[measure]) ? rule[measure].toFixed(3) : 'inf').padStart(10),
  );
  return `${String(rule.count).padStart(countWidth(baskets))}  ${shareColumn(rule.support)}  ${measures.join('  ')}  ${left} => ${right}`;
}
