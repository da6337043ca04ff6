// Finds the items of the baskets that the texts of given itemsets or rules stand for.

import type { Vocabulary } from '../../input/baskets/count-items.js';
import { keptApart, withId } from '../../input/baskets/side-files/item-names.js';
import { cached } from '../../input/cached.js';
import { cleanItem } from '../../input/item-text.js';
import type { Cleaning } from '../../input/table.js';
import { option } from '../../model/options/spelling.js';
import { formatCount, plural } from '../../model/text.js';

export interface GivenItems {
  /** As the result shows them, sorted. */
  shown: string[];
  /** For each text, its place among those, or -1 if the cleaning leaves it out. */
  places: Int32Array;
  /** For each of `shown`: its place among `keys`, or past them if no basket has it. */
  ranks: Int32Array;
  /** Those that baskets have, commonest first. */
  keys: string[];
  unknown: string[];
  /** By rank. */
  counts: Uint32Array;
  warnings: string[];
}

/** Each text as the baskets would have it, or `null` if they would not. */
export function cleanedAlike(texts: string[], { lowercase, replacements }: Cleaning): (string | null)[] {
  const replaced = new Map(replacements);
  return texts.map((text) => {
    const item = cleanItem(text, lowercase);
    return replaced.has(item) ? (replaced.get(item) as string | null) : item || null;
  });
}

/** By what --names calls them, with or without their ids, the ranks of the items that are so called. */
function bearersOf(items: string[], names: string[], lowercase: boolean): Map<string, number[]> {
  const bearers = new Map<string, number[]>();
  for (const [rank, name] of names.entries()) {
    const texts = name === items[rank] ? [name] : [name, withId(name, items[rank])];
    for (const text of new Set(texts.flatMap((each) => [each, cleanItem(each, lowercase)])))
      cached(bearers, text, () => []).push(rank);
  }
  return bearers;
}

const some = (items: string[]): string =>
  items
    .slice(0, 3)
    .map((item) => `"${item}"`)
    .join(', ');

export function aboutUnknown({ unknown, shown }: GivenItems, doubt?: string): string[] {
  if (unknown.length === 0) return [];
  const options = `${option('lowercase')}, ${option('names')} and ${option('hierarchy')}`;
  const cure =
    2 * unknown.length > shown.length && `If they were mined, give the same options again, such as ${options}.`;
  const found = `No basket has ${formatCount(unknown.length)} of the ${plural(shown.length, 'item')} to count, such as ${some(unknown)}.`;
  return [[found, doubt ?? cure].filter(Boolean).join(' ')];
}

/** `names` has one for each item of the vocabulary, which may be the item itself. */
export function matchGiven(texts: string[], cleaning: Cleaning, vocabulary: Vocabulary, names: string[]): GivenItems {
  const cleaned = cleanedAlike(texts, cleaning);
  const byItem = new Map(vocabulary.items.map((item, rank) => [item, rank]));
  const byName = bearersOf(vocabulary.items, names, cleaning.lowercase);
  const asItems = cleaned.map((item) => byItem.get(item as string));
  const asNames = texts.map((text, at) => byName.get(cleanItem(text, false)) ?? byName.get(cleaned[at] as string));
  // A name such as 1664 may be another item's id. The other texts show which is meant.
  const areNames = asNames.filter(Boolean).length >= asItems.filter((rank) => rank !== undefined).length;
  const bearers = asNames.map((ranks, at) => (areNames || asItems[at] === undefined ? ranks : undefined));
  const found = asItems.map((rank, at) => bearers[at]?.[0] ?? rank);

  const known = [...new Set(found)].filter((rank) => rank !== undefined).sort((a, b) => a - b);
  const apart = keptApart(names, vocabulary.items);
  const nameOf = new Map(known.map((rank) => [rank, apart[rank]]));
  const spelled = found.map((rank, at) => (rank === undefined ? cleaned[at] : (nameOf.get(rank) as string)));
  const shown = [...new Set(spelled)].filter((name) => name !== null).sort();
  const unknown = [...new Set(cleaned.filter((item, at) => item !== null && found[at] === undefined))] as string[];
  const rankOf = new Map([...nameOf.values(), ...unknown].map((name, rank) => [name, rank]));
  const placeOf = new Map(shown.map((name, place) => [name, place]));

  const dropped = texts.filter((text, at) => spelled[at] === null && cleanItem(text, false) !== '');
  const shared = texts.filter((_, at) => (bearers[at]?.length ?? 0) > 1);
  const warnings = [
    dropped.length > 0 &&
      `Left out ${plural(dropped.length, 'item')} of those to count, as of the baskets, such as ${some(dropped)}. See ${option('exclude')}, ${option('stopwords')} and ${option('missing')}.`,
    shared.length > 0 &&
      `Several items are named ${some(shared)}, and the commonest is counted. For another, write its id in brackets after the name.`,
  ];
  return {
    shown,
    unknown,
    places: Int32Array.from(spelled, (name) => placeOf.get(name as string) ?? -1),
    ranks: Int32Array.from(shown, (name) => rankOf.get(name) as number),
    keys: known.map((rank) => vocabulary.keys[rank]),
    counts: Uint32Array.from([...known.map((rank) => vocabulary.counts[rank]), ...unknown.map(() => 0)]),
    warnings: warnings.filter((warning) => warning !== false),
  };
}
