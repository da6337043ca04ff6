// Picks the scanned baskets that have all of some items.

import type { Counters } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { pickBaskets } from '../../../model/keyed-rows.js';
import { option } from '../../../model/options/spelling.js';
import type { Rows } from '../../../model/rows.js';
import { cleanItem } from '../../item-text.js';
import type { Cleaning } from '../../table.js';
import { keyOfItem, keysOf } from '../item-keys.js';
import type { Scanned } from '../item-scanner.js';
import { withId } from '../side-files/item-names.js';
import { keysOfBlock } from './keyed-scan.js';

/** With --names: all the items of an input, and what that calls each. */
interface NamedItems {
  items: string[];
  names: string[];
}

/** The item that the user means: as the input has it, by an alias, or by its name. */
export function itemMeant(text: string, { lowercase, replacements }: Cleaning, { items, names }: NamedItems): string {
  const cleaned = cleanItem(text, lowercase);
  const item = replacements.find(([alias]) => alias === cleaned)?.[1] ?? cleaned;
  if (items.includes(item)) return item;
  const name = cleanItem(text, false);
  const bearers = items.filter((id, index) => names[index] === name || withId(names[index], id) === name);
  if (bearers.length < 2) return bearers[0] ?? item;
  const cures = bearers.slice(0, 3).map((id) => option('containing', withId(name, id)));
  throw new UsageError(`Several items are named "${name}". Say which, as in ${cures.join(' or ')}.`);
}

function rowsWithAll({ offsets, items }: Rows, ids: number[]): number[] {
  const rows: number[] = [];
  for (let row = 0; row + 1 < offsets.length; row++) {
    let found = 0;
    for (let at = offsets[row]; at < offsets[row + 1]; at++)
      for (let i = 0; i < ids.length; i++) if (items[at] === ids[i]) found++;
    if (found === ids.length) rows.push(row);
  }
  return rows;
}

export const KEPT = 'baskets';
/** Is above 0 if the input has the item at all. */
export const metCounter = (item: string): string => `met ${item}`;

export function* keepContaining(records: Iterable<Scanned>, wanted: string[], counters: Counters): Generator<Scanned> {
  const keys = wanted.map(keyOfItem);
  const ids = keys.map(() => -1);
  let known = 0;
  for (const record of records) {
    if (!('newItems' in record)) continue;
    const more = keysOf(record.newItems);
    for (const [index, key] of keys.entries()) {
      if (!more.includes(key)) continue;
      ids[index] = known + more.indexOf(key);
      counters.add(metCounter(wanted[index]));
    }
    known += more.length;
    const rows = rowsWithAll(record, ids);
    counters.add(KEPT, rows.length);
    yield pickBaskets({ ...record, keys: keysOfBlock(record) }, rows);
  }
}
