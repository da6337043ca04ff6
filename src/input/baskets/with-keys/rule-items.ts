// Finds the items of baskets among those of some rules.

import type { Counters } from '../../../engine/index.js';
import type { KeyedRows } from '../../../model/keyed-rows.js';
import { type Rows, RowsBuilder } from '../../../model/rows.js';
import { cleanItem } from '../../item-text.js';
import { newItemsOf, type Scanned } from '../item-scanner.js';
import { withId } from '../side-files/item-names.js';
import { keysOfBlock } from './keyed-scan.js';

export interface ItemMatcher {
  /** For each text, the items of the rules that it stands for. */
  ids: Map<string, number[]>;
  lowercase: boolean;
  /** For each item of the rules, the counter that is raised when a basket has it. */
  counterNames: string[];
}

/** The `COL=` of an item such as a category or a group, and nothing for any other. */
export const columnPart = (item: string): string => item.slice(0, item.indexOf('=') + 1);

/** Is above 0 if a basket has one of the rules' items with this `columnPart`. */
export const metCounter = (part: string): string => `met ${part}`;

/** Rules that were mined with --lowercase may still have capitals, in the names that --names gave. */
export const spellingsOf = (item: string, lowercase: boolean): string[] =>
  lowercase ? [...new Set([cleanItem(item, false), cleanItem(item, true)])] : [cleanItem(item, false)];

const idsOf = (text: string, { ids, lowercase }: ItemMatcher): number[] =>
  spellingsOf(text, lowercase).flatMap((spelling) => ids.get(spelling) ?? []);

export function matcherOf(ruleItems: string[], lowercase: boolean): ItemMatcher {
  const counterNames = ruleItems.map((item) => metCounter(columnPart(item)));
  return { ids: new Map(ruleItems.map((item, id) => [item, [id]])), lowercase, counterNames };
}

/** Matches `items` by their `names`. The rules have an id after a name only if it had a frequent namesake. */
export function matcherByNames(plain: ItemMatcher, items: string[], names: string[]): ItemMatcher {
  const ids = new Map<string, number[]>();
  for (const [index, item] of items.entries()) {
    const exact = idsOf(withId(names[index], item), plain);
    const found = exact.length > 0 ? exact : idsOf(names[index], plain);
    if (found.length > 0) ids.set(item, found);
  }
  return { ...plain, ids, lowercase: false };
}

/** Puts the row of `matches` in the place of each item. */
export function replaceItems({ offsets, items }: Rows, matches: Rows, out: RowsBuilder): Rows {
  for (let row = 1; row < offsets.length; row++) {
    for (let at = offsets[row - 1]; at < offsets[row]; at++)
      out.pushRange(matches.items, matches.offsets[items[at]], matches.offsets[items[at] + 1]);
    out.endRow();
  }
  return out.take();
}

/** The baskets with only the items that the rules have, as those number them, in any order. */
export function* matchItems(
  records: Iterable<Scanned>,
  matcher: ItemMatcher,
  counters: Counters,
): Generator<KeyedRows> {
  const [matches, out] = [new RowsBuilder(), new RowsBuilder(matcher.counterNames.length)];
  for (const record of records) {
    if (!('newItems' in record)) continue;
    for (const item of newItemsOf(record)) {
      for (const id of idsOf(item, matcher)) {
        matches.push(id);
        counters.add(matcher.counterNames[id]);
      }
      matches.endRow();
    }
    yield { ...replaceItems(record, matches.soFar, out), keys: keysOfBlock(record) };
  }
}
