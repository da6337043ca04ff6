// Rules as the formats fimi and spmf have them, a line each.

import { splitItems } from './item-sets.js';

const ITEM = String.raw`(?:"(?:[^"\\]|\\.)*"|[^\s"]+)`;
const SIDE = String.raw`(${ITEM}(?:\s+${ITEM})*?)`;
const FIGURES = String.raw`(?:\((\d+), (\S+)\)|#SUP: *(\d+)\s+#CONF: *(\S+)(?:\s+#LIFT: *(\S+))?)`;
const RULE_LINE = new RegExp(String.raw`^\s*${SIDE}\s+==>\s+${SIDE}\s+${FIGURES}\s*$`);
export const NEXT_WORD = /(?:("(?:[^"\\]|\\.)*")|(\S+))\s*/y;

/** Nothing if the line is no rule. */
export function parseRuleLine(line: string): Record<string, unknown> | undefined {
  const [isRule, left, right, ...figures] = RULE_LINE.exec(line) ?? [];
  if (!isRule) return undefined;
  const [count, confidence, lift] = figures.filter(Boolean).map((figure) => Number(figure.replace(',', '.')));
  const [antecedent, consequent] = [left, right].map((side) => splitItems(side, NEXT_WORD));
  return { antecedent, consequent, count, confidence, ...(lift === undefined ? {} : { lift }) };
}
