// Says where saved itemsets cannot show that they hold all that a question about rules needs.

import type { RuleQuery } from '../../../jobs/rules.js';
import { option } from '../../model/options/spelling.js';
import { ESTIMATES } from '../itemsets/miner.js';
import type { SavedFile } from './saved.js';
import type { SavedItemsets } from './saved-itemsets.js';

export function gapsIn(
  { file, header }: SavedFile,
  saved: SavedItemsets,
  { filter: { sizes }, target }: RuleQuery,
): string[] {
  const { savedCount, minCount, approximate } = saved;
  const gaps = approximate ? [ESTIMATES] : [];
  if (!header) {
    const effect = `rules are missing${target === 'all' ? '' : `, or are of itemsets that are not ${target}`}`;
    const cause = `If a threshold, ${option('top')}, ${option('maxSize')} or another flag left itemsets out, ${effect}.`;
    return [
      ...gaps,
      `Plain JSON Lines do not say how they were mined. ${cause} A file from ${option('save')} shows whether it is complete.`,
    ];
  }
  if (header.sampled)
    gaps.push(`${file.name} was mined from a sample, so the rules of itemsets that were rare in it are missing.`);
  if (header.maxSize && header.maxSize < sizes.maxSize)
    gaps.push(`The itemsets were saved with ${option('maxSize', header.maxSize)}, so there are no larger rules.`);
  if (header.rows === header.top && minCount === savedCount) {
    gaps.push(
      `The itemsets were saved with ${option('top', header.top)}, which may have cut ties at a count of ${savedCount}, so rules ` +
        `of that count may be missing. Add ${option('minCount', savedCount + 1)}, or save the itemsets without ${option('top')}.`,
    );
  }
  return gaps;
}
