// The best suggestions for baskets, from the trie of rule-trie.kernel.ts. A lower rank is better.
import { IntList } from '../common/growable.kernel';
import { Ints, newInts, newStruct, sortInts, zeroInts } from '../common/memory.kernel';
import { TrieNode, trieNode } from './rule-trie.kernel';

/** No rank is better than the first of these, or worse than the second. */
const IN_BASKET = -1;
const NO_RANK = i32.MAX_VALUE;

@unmanaged
class Recommender {
  nodes: Ints;
  itemCount: i32;
  /** For each item, the child of the root that tests it, or 0. */
  starts: Ints;
  /** For each item, its best rank for this basket so far. */
  rankOf: Ints;
  /** The items that have a rank. */
  found: Ints;
  foundCount: i32;
  ranks: Ints;
  top: i32;
  /** Only a rank below this can be among the top. */
  cutoff: i32;
  untilCut: i32;
}

export function newRecommender(nodes: Ints, itemCount: i32): Recommender {
  const state = newStruct<Recommender>();
  state.nodes = nodes;
  state.itemCount = itemCount;
  state.starts = zeroInts(itemCount + 1);
  const root = trieNode(nodes, 0);
  for (let child = root.first; child < root.end; child++) state.starts[trieNode(nodes, child).test] = child;
  state.rankOf = newInts(itemCount + 1);
  for (let item = 0; item < itemCount; item++) state.rankOf[item] = NO_RANK;
  state.rankOf[itemCount] = IN_BASKET;
  state.found = newInts(itemCount);
  state.ranks = newInts(itemCount);
  return state;
}

/** Sorts the ranks found into `ranks`, and forgets the items beyond the top. */
function cutToTop(state: Recommender): void {
  const count = state.foundCount;
  for (let i = 0; i < count; i++) state.ranks[i] = state.rankOf[state.found[i]];
  sortInts(state.ranks, count);
  state.untilCut = state.top;
  if (count < state.top) return;
  state.cutoff = state.ranks[state.top - 1];
  state.foundCount = 0;
  for (let i = 0; i < count; i++) {
    const item = state.found[i];
    if (state.rankOf[item] <= state.cutoff) state.found[state.foundCount++] = item;
    else state.rankOf[item] = NO_RANK;
  }
}

/** The best rank below a node whose test has passed, or `bound` if none is better. */
function bestBelow(nodes: Ints, rankOf: Ints, node: TrieNode, bound: i32): i32 {
  if (node.first === node.end) return node.best;
  let best = bound;
  for (let index = node.first; index < node.end; index++) {
    const child = trieNode(nodes, index);
    if (child.best >= best) break;
    if (rankOf[child.test] === IN_BASKET) best = bestBelow(nodes, rankOf, child, best);
  }
  return best;
}

function trySuggesting(state: Recommender, item: i32, node: TrieNode): void {
  const bound = min(state.rankOf[item], state.cutoff);
  const rank = bestBelow(state.nodes, state.rankOf, node, bound);
  if (rank === bound) return;
  if (state.rankOf[item] === NO_RANK) state.found[state.foundCount++] = item;
  state.rankOf[item] = rank;
  if (--state.untilCut === 0) cutToTop(state);
}

/** For a node above the test of the suggested item. */
function visit(state: Recommender, node: TrieNode): void {
  const nodes = state.nodes;
  const rankOf = state.rankOf;
  for (let index = node.first, end = node.end; index < end; index++) {
    const child = trieNode(nodes, index);
    if (child.best >= state.cutoff) return;
    if (child.test < 0) {
      if (child.best < rankOf[~child.test]) trySuggesting(state, ~child.test, child);
    } else if (rankOf[child.test] === IN_BASKET) {
      visit(state, child);
    }
  }
}

function visitFrom(state: Recommender, item: i32): void {
  if (state.starts[item] !== 0) visit(state, trieNode(state.nodes, state.starts[item]));
}

function recommendOne(state: Recommender, basket: Ints, size: i32, out: IntList): void {
  for (let i = 0; i < size; i++) state.rankOf[basket[i]] = IN_BASKET;
  state.cutoff = NO_RANK;
  state.untilCut = state.top;
  state.foundCount = 0;
  visitFrom(state, state.itemCount);
  for (let i = 0; i < size; i++) visitFrom(state, basket[i]);
  cutToTop(state);
  for (let i = 0; i < state.foundCount; i++) {
    out.push(state.ranks[i]);
    state.rankOf[state.found[i]] = NO_RANK;
  }
  for (let i = 0; i < size; i++) state.rankOf[basket[i]] = NO_RANK;
}

/** Adds each basket's ranks to `out`, and where they end to `ends`, until `out` has `most`. Returns the baskets done. */
export function recommendRows(
  state: Recommender,
  offsets: Ints,
  items: Ints,
  rows: i32,
  top: i32,
  ends: Ints,
  out: IntList,
  most: i32,
): i32 {
  state.top = top;
  let row = 0;
  for (; row < rows && out.length < most; row++) {
    const basket = items.from(offsets[row]);
    let size = 0;
    for (let at = offsets[row]; at < offsets[row + 1]; at++)
      if (items[at] < state.itemCount) basket[size++] = items[at];
    recommendOne(state, basket, size, out);
    ends[row] = out.length;
  }
  return row;
}
