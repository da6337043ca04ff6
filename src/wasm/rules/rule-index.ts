// The best items for many baskets, through rule-ranks.kernel.ts, rule-trie.kernel.ts and recommend.kernel.ts.

import type { RuleList } from '../../model/results/rule-list.js';
import { type Rows, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

/** Plain data, which can be broadcast. */
export type RuleIndex = ReturnType<typeof indexRules>;

/** A row for each basket, with its items best first. */
export interface Recommended extends Rows {
  items: Uint32Array;
  /** For each of `items`, the place in the list of its best rule. */
  rules: Uint32Array;
}

/**
 * Rules rank by merit, confidence, lift and count, and then the shorter first. Of rules that still tie, the earlier is
 * an item's best, and the lower item comes first. Items must be below `itemCount`.
 */
export function indexRules(list: RuleList, itemCount: number) {
  return Kernel.use((kernel) => {
    const { call } = kernel;
    const sides = [list.antecedents, list.consequents];
    const [left, right] = sides.map((side) => call.newItemsetTable(...kernel.putRows([side]), 0, 0));
    const suggestions = list.consequents.items.length;
    const [items, rules] = [0, 0].map(() => call.allocate(4 * suggestions));
    const mark = call.arenaMark();
    const columns = [list.merit, list.confidence, list.lift, list.count];
    const columnsAt = call.allocate(columns.length * list.merit.byteLength);
    for (const [place, column] of columns.entries()) kernel.put(column, columnsAt + place * column.byteLength);
    call.rankSuggestions(left, right, columnsAt, items, rules);
    call.releaseArena(mark);
    const nodes = call.buildRuleTrie(left, items, rules, suggestions, itemCount);
    const first = call.listAddress(nodes) >> 2;
    return {
      itemCount,
      nodes: kernel.ints.slice(first, first + call.listLength(nodes)),
      // Every item that a rule suggests, and that rule's place in the list, best first.
      items: kernel.uints(items, suggestions).slice(),
      rules: kernel.uints(rules, suggestions).slice(),
    };
  }, 'much');
}

function lookUp(table: Uint32Array, places: Uint32Array): Uint32Array {
  const values = new Uint32Array(places.length);
  for (let i = 0; i < places.length; i++) values[i] = table[places[i]];
  return values;
}

/**
 * The `top` items for each basket, of whose own items those from `itemCount` on are ignored. It stops after
 * the basket with which it has found `most` items in all.
 */
export function recommendFor(index: RuleIndex, baskets: Rows, top: number, most: number = 2 ** 31 - 1): Recommended {
  using kernel = Kernel.acquire(index);
  const { call } = kernel;
  const address = kernel.keep(index, () => call.newRecommender(kernel.put(index.nodes), index.itemCount));
  // A call that fails leaves the marks of its basket behind.
  const { kept } = kernel;
  kernel.kept = undefined;
  const offsets = kernel.zeros(4 * (rowCount(baskets) + 1));
  const out = call.newIntList();
  const wanted = Math.min(top, index.itemCount + 1);
  const rows = call.recommendRows(address, ...kernel.putRows([baskets]), wanted, offsets + 4, out, most);
  kernel.kept = kept;
  const ranks = kernel.uints(call.listAddress(out), call.listLength(out));
  return {
    offsets: kernel.uints(offsets, rows + 1).slice(),
    items: lookUp(index.items, ranks),
    rules: lookUp(index.rules, ranks),
  };
}
