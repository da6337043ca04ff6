// What the columns are called and what they mean, for a reader who has only the page.
import type { Measure } from '../../../model/results/measures.js';

type Named = { name: string };

const LABELS = new Map([
  ['p', 'p'],
  ['chi2', 'χ²'],
  ['oddsRatio', 'Odds ratio'],
  ['allConfidence', 'All-confidence'],
  ['antecedentCount', 'Left count'],
  ['consequentCount', 'Right count'],
  ['restCount', 'Rest count'],
  ['restSupport', 'Rest support'],
  ['restConfidence', 'Rest confidence'],
]);

const OF_MEASURES: Record<Measure, string> = {
  support: 'The share of the baskets that hold all the items.',
  confidence: 'Of the baskets with the left side, the share that hold the right side too.',
  lift: 'How many times as often the sides meet as they would by chance. 1 is no link.',
  interest: "The confidence less the right side's share of all baskets. 0 is no link.",
  leverage: 'The support less what chance would give. 0 is no link.',
  conviction: 'How many times as often the rule would fail by chance. 1 is no link, and ∞ never fails.',
  jaccard: 'Of the baskets with either side, the share that hold both, from 0 to 1.',
  kulczynski: 'The mean confidence of the rule and its reverse, from 0 to 1.',
  certainty: 'How far the left side takes the right one from its usual share to certainty. 0 is no link.',
  zhang: 'From −1, if the sides never meet, through 0 for no link, to 1.',
  p: 'The chance of so strong a result by luck alone, if only this one had been tested. Lower is surer.',
  chi2: 'How far the counts are from chance, either way. Luck passes 6.63 once in a hundred.',
  oddsRatio: 'The odds of the right side with the left one, over its odds without. 1 is no link.',
  cosine: 'The geometric mean of the confidence of the rule and its reverse, from 0 to 1.',
  allConfidence: 'The lower confidence of the rule and its reverse, from 0 to 1.',
  imbalance: 'From 0, if the sides are equally common, towards 1 if one is far commoner.',
  phi: 'The correlation of the sides, from −1 to 1. 0 is no link.',
  improvement: 'What the confidence gains on the best rule with only a part of the left side.',
  antecedentCount: 'The number of baskets that hold the left side.',
  consequentCount: 'The number of baskets that hold the right side.',
};

const MEANINGS = new Map(
  Object.entries({
    ...OF_MEASURES,
    antecedent: 'The left side: what a basket holds.',
    consequent: 'The right side: what it then tends to hold too.',
    size: 'The number of items.',
    count: 'The number of baskets that hold all the items.',
    group: "The part of the input that a row is about. Its figures count only that part's baskets.",
    value: 'What these items add up to, in the baskets that hold all of them.',
    restCount: 'The count in all other groups together.',
    restSupport: 'The support in all other groups together.',
    restConfidence: 'The confidence in all other groups together.',
    ratio: 'The support here over that of the rest, or for a rule the confidence. 1 is no difference.',
  }),
);

/** Python spells the columns of a comparison so. */
const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());

export const labelOf = ({ name }: Named): string =>
  LABELS.get(camelCase(name)) ?? name.charAt(0).toUpperCase() + name.slice(1);

/** Nothing for a column of the user's own. */
export const meaningOf = ({ name }: Named): string | undefined => MEANINGS.get(camelCase(name));
