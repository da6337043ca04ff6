// Itemsets or rules that a user gave, in their order, with no numbers.
import { concatRows, type Rows, RowsBuilder } from '../rows.js';

type Items = Iterable<string | number>;

/** Its items, or an object that has them as `mine` or mlxtend names them. */
export type GivenItemset = Items | { items: Items } | { itemsets: Items };

/** The path of a file of them, or the itemsets themselves. */
export type GivenItemsets = string | readonly GivenItemset[];

/** Itemsets have one side, and rules two. Their items are places in `names`, which may repeat or be unclean. */
export interface ItemLists {
  names: string[];
  sides: Rows[];
}

export function itemListsOf(rows: Iterable<string[][]>, sideCount: number): ItemLists {
  const ids = new Map<string, number>();
  const sides = Array.from({ length: sideCount }, () => new RowsBuilder());
  for (const row of rows) {
    for (let side = 0; side < sideCount; side++) {
      for (const item of row[side]) sides[side].push(ids.get(item) ?? ids.set(item, ids.size).size - 1);
      sides[side].endRow();
    }
  }
  return { names: [...ids.keys()], sides: sides.map((side) => side.take()) };
}

/** Of at least one part. */
export function joinItemLists(parts: readonly ItemLists[]): ItemLists {
  const ids = new Map<string, number>();
  const renumbered = parts.map(({ names, sides }) => {
    const newIds = Uint32Array.from(names, (name) => ids.get(name) ?? ids.set(name, ids.size).size - 1);
    return sides.map(({ offsets, items }) => ({ offsets, items: new Uint32Array(items).map((item) => newIds[item]) }));
  });
  const sides = renumbered[0].map((_, side) => concatRows(renumbered.map((part) => part[side])));
  return { names: [...ids.keys()], sides };
}
