// A trie of suggestions. A path tests two items of the antecedent, then that the suggested item is missing, and then
// the rest of the antecedent. The first two tests turn away most of the rules for a sparse basket. Below the third all
// rules compete for one item, so a dense basket skips every branch that cannot beat the best so far.

import { IntList, newIntList } from '../common/growable.kernel';
import { ItemsetTable } from '../common/itemset-table.kernel';
import { Ints, newInts, newStruct, zeroInts } from '../common/memory.kernel';

const TRIE_NODE_INTS = 4;

@unmanaged
export class TrieNode {
  /** An item that the basket must have, or the complement of one to suggest. Every basket has the item `itemCount`. */
  test: i32;
  /** The best rank below it, by which siblings are in order. A leaf is the suggestion of that rank. */
  best: i32;
  /** Its children. Until it has them, its suggestions in `TrieBuilder.ranks`. */
  first: i32;
  end: i32;
}

export function trieNode(nodes: Ints, index: i32): TrieNode {
  return changetype<TrieNode>(nodes.from(TRIE_NODE_INTS * index));
}

@unmanaged
class TrieBuilder {
  left: ItemsetTable;
  /** By rank. */
  items: Ints;
  rules: Ints;
  /** The test that every basket passes, which also ends a path. */
  always: i32;
  nodes: IntList;
  ranks: Ints;
  spareRanks: Ints;
  children: Ints;
  /** For each test, the child that has it, or 0. */
  childOf: Ints;
}

/** Puts first in each antecedent the items that the fewest have, which are likely to be in the fewest baskets. */
function putRareFirst(left: ItemsetTable, itemCount: i32): void {
  const uses = zeroInts(itemCount);
  for (let at = 0; at < left.length; at++) uses.increment(left.items[at]);
  for (let rule = 0; rule < left.rows; rule++) {
    const items = left.itemsOf(rule);
    for (let i = 1; i < left.sizeOf(rule); i++) {
      const item = items[i];
      let at = i;
      for (; at > 0 && uses[items[at - 1]] > uses[item]; at--) items[at] = items[at - 1];
      items[at] = item;
    }
  }
}

function testAt(trie: TrieBuilder, rank: i32, depth: i32): i32 {
  const rule = trie.rules[rank];
  const size = trie.left.sizeOf(rule);
  const suggestsAt = size < 2 ? 1 : 2;
  if (depth === suggestsAt) return ~trie.items[rank];
  const place = depth - i32(depth > suggestsAt);
  return place < size ? trie.left.itemsOf(rule)[place] : trie.always;
}

function addNode(trie: TrieBuilder, test: i32, best: i32): i32 {
  const index = trie.nodes.length / TRIE_NODE_INTS;
  trie.nodes.extendTo(TRIE_NODE_INTS * (index + 1), 0);
  const node = trieNode(trie.nodes.ints, index);
  node.test = test;
  node.best = best;
  return index;
}

/** Adds a child for each next test, with the number of its suggestions in `end`. Returns where those taken end. */
function addChildren(trie: TrieBuilder, first: i32, end: i32, depth: i32): i32 {
  for (let at = first; at < end; at++) {
    const test = testAt(trie, trie.ranks[at], depth);
    const pathEnds = test === trie.always && depth > 0;
    if (pathEnds && at === first) return first;
    if (trie.childOf[test] === 0) trie.childOf[test] = addNode(trie, test, trie.ranks[at]);
    trie.children[at] = trie.childOf[test];
    trieNode(trie.nodes.ints, trie.children[at]).end++;
    // The rest suggest the same item, ask more of the basket, and are worse.
    if (pathEnds) return at + 1;
  }
  return end;
}

/** Shares a node's suggestions among new children, keeping their order. */
function branch(trie: TrieBuilder, index: i32, depth: i32): void {
  const first = trieNode(trie.nodes.ints, index).first;
  const firstChild = trie.nodes.length / TRIE_NODE_INTS;
  const end = addChildren(trie, first, trieNode(trie.nodes.ints, index).end, depth);
  const nodes = trie.nodes.ints;
  const node = trieNode(nodes, index);
  node.first = firstChild;
  node.end = trie.nodes.length / TRIE_NODE_INTS;
  for (let next = first, each = firstChild; each < node.end; each++) {
    const child = trieNode(nodes, each);
    child.first = next;
    next += child.end;
    child.end = child.first;
    trie.childOf[child.test] = 0;
  }
  for (let at = first; at < end; at++) trie.spareRanks[trieNode(nodes, trie.children[at]).end++] = trie.ranks[at];
}

/** Returns the nodes, level by level from the root. It reorders the items of `left`. */
export function buildRuleTrie(left: ItemsetTable, items: Ints, rules: Ints, suggestions: i32, itemCount: i32): IntList {
  putRareFirst(left, itemCount);
  const trie = newStruct<TrieBuilder>();
  trie.left = left;
  trie.items = items;
  trie.rules = rules;
  trie.always = itemCount;
  trie.nodes = newIntList();
  trie.ranks = newInts(suggestions);
  trie.spareRanks = newInts(suggestions);
  trie.children = newInts(suggestions);
  trie.childOf = zeroInts(2 * itemCount + 1).from(itemCount);
  for (let rank = 0; rank < suggestions; rank++) trie.ranks[rank] = rank;
  addNode(trie, itemCount, 0);
  trieNode(trie.nodes.ints, 0).end = suggestions;
  for (let index = 0, depth = 0; index < trie.nodes.length / TRIE_NODE_INTS; depth++) {
    for (const levelEnd = trie.nodes.length / TRIE_NODE_INTS; index < levelEnd; index++) branch(trie, index, depth);
    const shared = trie.spareRanks;
    trie.spareRanks = trie.ranks;
    trie.ranks = shared;
  }
  return trie.nodes;
}
