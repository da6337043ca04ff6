// Warns where baskets seem not to be read as those were from which the rules were mined, and of bundles.

import { columnPart } from '../../input/baskets/with-keys/rule-items.js';
import type { InputOptions } from '../../input/options.js';
import { commandName, option, servesPython } from '../../model/options/spelling.js';
import type { AnyRule, RulePart } from '../../model/results/rule-list.js';
import type { Rows } from '../../model/rows.js';
import { plural } from '../../model/text.js';

const SAME_OPTIONS = 'Read the baskets with the options that the rules were mined with';

/** One item for each `COL=` that this side of the rules has. */
function examplesOn({ items }: Rows, names: string[]): string[] {
  const onSide = Array.from(new Set<number>(items), (item) => names[item]).filter(columnPart);
  return [...new Map(onSide.map((item) => [columnPart(item), item])).values()];
}

/** `isMet` says whether a basket has any of the rules' items with the `columnPart` of this one. */
export function mismatches(
  rules: RulePart,
  isMet: (item: string) => boolean,
  { categorical, split }: InputOptions,
): string[] {
  const { names, antecedents, consequents } = rules;
  if (!names.some(isMet)) {
    return [
      `No item of the baskets is in any rule. The rules have items such as "${names[0]}". ${SAME_OPTIONS}, such as ${option('items')}, ${option('basket')}, ${option('names')}, ${option('lowercase')}, ${option('hierarchy')} and ${option('bins')}.`,
    ];
  }
  const warnings: string[] = [];
  const absent = examplesOn(antecedents, names).find((item) => !isMet(item));
  if (absent) {
    warnings.push(
      `No basket has an item like "${absent}", so the rules that need one never apply. ${SAME_OPTIONS}, such as ${option('hierarchy')} and ${option('bins')}.`,
    );
  }
  const known = categorical && split === undefined ? examplesOn(consequents, names).find(isMet) : undefined;
  if (known) {
    const column = columnPart(known).slice(0, -1);
    warnings.push(
      `Rows that have a value of ${column} are recommended its other values, since only new items are. To predict it, add ${option('ignore', column)}.`,
    );
  }
  return warnings;
}

const loosely = (item: string): string =>
  item
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace(/s$/, '');

/** `subject` is what was recommended by rules with several consequents. */
export const aboutBundles = (subject: string): string =>
  `${subject} by a rule with several consequents. Its confidence and lift are those of the whole bundle, and the item's own may be far from them. For those, use rules with one consequent, as ${option('maxConsequent', 1)} finds them.`;

const isNumber = (item: string): boolean => /^\d+$/.test(item);

/** Gives the warnings for one basket, as it was typed and cleaned, and what was found for it. */
export function cartWarner(
  ruleItems: Set<string>,
): (basket: Set<string>, found: { item: string; rule: AnyRule }[]) => string[] {
  const alike = new Map(Array.from(ruleItems, (item) => [loosely(item), item]));
  const kinds = new Set(Array.from(ruleItems, isNumber));
  const [example] = ruleItems;
  return (basket, found) => {
    const known = new Set([...basket].filter((item) => ruleItems.has(item)).map(loosely));
    const unknown = [...basket].filter((item) => !known.has(loosely(item)));
    const warnings = unknown.flatMap((item) => {
      const meant = alike.get(loosely(item));
      return meant === undefined ? [] : `No rule has "${item}". Did you mean "${meant}"?`;
    });
    // An item that no rule has is common, but ids in place of names, or the reverse, can never match.
    if (kinds.size > 0 && basket.size > 0 && [...basket].every((item) => !kinds.has(isNumber(item))))
      warnings.push(
        `The rules have items such as "${example}", and the basket such as "${[...basket][0]}". Give both as ids, or both as names.`,
      );
    const group = [...basket].some(columnPart) ? undefined : found.find(({ item }) => columnPart(item));
    const asBaskets = servesPython() ? commandName('recommend') : option('baskets');
    if (group)
      warnings.push(
        `If "${group.item}" is a group, the basket may have it already. Name the items' groups too, or use ${asBaskets} with ${option('hierarchy')}.`,
      );
    const [first, ...others] = found.filter(({ rule }) => rule.consequent.length > 1);
    const more = others.length > 0 ? ` and ${plural(others.length, 'other item')} are each` : ' is';
    return first ? [...warnings, aboutBundles(`"${first.item}"${more} recommended`)] : warnings;
  };
}
