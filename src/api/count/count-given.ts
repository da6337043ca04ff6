// Reads the baskets once, and counts given itemsets or rules in them.

import { countItemsets } from '../../../jobs/analyses/count.js';
import type { Context } from '../../engine/index.js';
import { assumptions, inputWarnings } from '../../input/baskets/basket-source.js';
import { basketsAmong, vocabularyOf } from '../../input/baskets/count-items.js';
import { doubtsAboutItems } from '../../input/baskets/item-doubts.js';
import { itemOfKey } from '../../input/baskets/item-keys.js';
import { openPlainNames } from '../../input/baskets/side-files/item-names.js';
import type { ReadingOptions } from '../../input/options.js';
import type { Cleaning } from '../../input/table.js';
import { bestRivals, moreGeneralRules, setsOf } from '../../mining/given-sets.js';
import { option } from '../../model/options/spelling.js';
import { concatRows, type Rows, rowCount } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import type { CountedRows } from '../../output/counted-rows.js';
import { checkGivenFit } from '../../planning/driver-itemsets.js';
import { scanItems } from '../../planning/first-pass.js';
import { openBaskets, type Sources } from '../run/open-baskets.js';
import { readRemote, remoteIn, withRemoteItems } from '../run/remote-baskets.js';
import { aboutUnknown, cleanedAlike, matchGiven } from './given-items.js';
import type { GivenLists } from './given-lists.js';

/** Every part of an antecedent is counted with the consequent and without. */
function checkRivalsFit(context: Context, [left, right]: Rows[]): void {
  let [rows, items] = [0, 0];
  for (let rule = 0; rule < rowCount(left); rule++) {
    const [leftSize, rightSize] = [left, right].map(({ offsets }) => offsets[rule + 1] - offsets[rule]);
    rows += 2 * 2 ** leftSize;
    items += 2 ** leftSize * (leftSize + rightSize);
  }
  checkGivenFit(context, rows, items, `leave improvement out of ${option('measures')}: it counts every part of a side`);
}

/** For each row: all its items, and for a rule each side's. With `rivals`, also theirs. */
function groupsToCount(sides: Rows[], rivals?: Rows[]): Rows[][] {
  if (sides.length === 1) return [sides];
  return [sides, [sides[0]], [sides[1]], ...(rivals ? [rivals, [rivals[0]]] : [])];
}

/** A missing list gives one too, which is seldom meant. */
function aboutEmpty(sides: Rows[]): string[] {
  const { offsets } = sides[sides.length - 1];
  const first = offsets.findIndex((end, row) => end === offsets[row - 1]);
  const what = sides.length === 1 ? 'itemset' : 'consequent';
  return first < 0 ? [] : [`The ${what} of row ${formatCount(first)} has no items, and so is in every basket.`];
}

export async function countGiven(
  context: Context,
  sources: Sources,
  given: GivenLists,
  options: ReadingOptions,
  hasRivals: boolean,
) {
  const warnings = new Set<string>();
  const input = await openBaskets(context, sources, { ...options, binnedLike: given.names });
  const namesOf = await openPlainNames(context, options, (warning) => warnings.add(warning));
  // Any item may turn out to have one of the given names.
  const wanted = (cleaning: Cleaning) =>
    options.names === undefined ? cleanedAlike(given.names, cleaning) : undefined;
  let scan = await input.read((source) => scanItems(context, source, wanted(source.cleaning)));
  const remote = remoteIn(options);
  if (remote) scan = await withRemoteItems(remote, await readRemote(remote, scan), 1, wanted(scan.source.cleaning));
  const { source, baskets: total, skippedRows } = scan;
  const vocabulary = vocabularyOf(scan, 1);
  const items = matchGiven(given.names, source.cleaning, vocabulary, await namesOf(vocabulary.items));
  const { shown, places, ranks, counts: itemCounts } = items;

  const sides = given.sides.map((side) => setsOf([side], places, shown.length));
  if (hasRivals) checkRivalsFit(context, sides);
  const rivals = hasRivals ? moreGeneralRules(sides) : undefined;
  const groups = groupsToCount(sides, rivals?.sides).map((group) => setsOf(group, ranks, shown.length));
  const sets = concatRows(groups);
  const all = await (remote?.count(items.keys.map(itemOfKey), sets) ??
    countItemsets({ baskets: await basketsAmong(context, scan, items.keys), total, itemCounts }, sets));
  scan.scanned.uncache();

  let end = 0;
  const counts = groups.map(rowCount).map((rows) => {
    end += rows;
    return all.subarray(end - rows, end);
  });
  if (rivals) counts.splice(3, 2, ...bestRivals(rivals.firsts, counts[3], counts[4]));
  const doubts = doubtsAboutItems(vocabulary.items, source.tables, options);
  return {
    counted: { sides, counts } satisfies CountedRows,
    names: shown,
    found: {
      ...{ baskets: total, rows: counts[0].length, skippedRows },
      assumed: [...assumptions(source), ...given.assumed],
      warnings: [
        ...inputWarnings(source, skippedRows),
        ...doubts,
        ...warnings,
        ...given.warnings,
        ...items.warnings,
        ...aboutUnknown(items, given.doubt),
        ...aboutEmpty(sides),
      ],
    },
  };
}
