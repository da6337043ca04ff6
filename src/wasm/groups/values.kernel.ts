// Adds up the values of given itemsets. Each basket walks a trie of them, and carries the sum of the items so far.
import { allocate, Ints, newStruct, reserve, zeroInts } from '../common/memory.kernel';
import { digitsOfWord, placeOfWord, VALUE_PLACES } from '../read/baskets/tags.kernel';

/** With more children than this for each item of the basket, those are looked up instead. */
const CHILDREN_PER_ITEM = 3;

/** The places of a value, as doubles, which are exact for any number of rows that there may be. */
@unmanaged
class Sum {
  low: v128;
  high: v128;
}

@unmanaged
class Node extends Sum {
  item: i32;
  parent: usize;
  firstChild: usize;
  nextSibling: usize;
  children: i32;
}

const NODE_BYTES = 64;

@unmanaged
class ValueTrie {
  root: Node;
  nextNode: usize;
  /** The nodes by parent and item, by open addressing. */
  slots: Ints;
  mask: i32;
  /** The basket in hand: its number, its different items, and by item its value and the last basket that had it. */
  basket: i32;
  items: Ints;
  size: i32;
  values: usize;
  lastBaskets: Ints;
}

function slotOf(trie: ValueTrie, parent: usize, item: i32): Ints {
  const slots = trie.slots;
  let slot = i32((u32(item) * 0x9e3779b1 + u32(parent) * 0x85ebca6b) >> clz(trie.mask));
  for (; slots[slot] !== 0; slot = (slot + 1) & trie.mask) {
    const node = changetype<Node>(slots[slot]);
    if (node.item === item && node.parent === parent) break;
  }
  return slots.from(slot);
}

function newNode(trie: ValueTrie): Node {
  memory.fill(trie.nextNode, 0, NODE_BYTES);
  trie.nextNode += NODE_BYTES;
  return changetype<Node>(trie.nextNode - NODE_BYTES);
}

/** The itemsets are ascending ranks. Their rarest items come first in the trie. `nodes` gets the node of each. */
export function newValueTrie(offsets: Ints, items: Ints, rows: i32, itemCount: i32, nodes: Ints): ValueTrie {
  const trie = newStruct<ValueTrie>();
  trie.nextNode = reserve(f64(NODE_BYTES) * (offsets[rows] + 1));
  trie.root = newNode(trie);
  trie.mask = (4 << (31 - clz(offsets[rows] | 1))) - 1;
  trie.slots = zeroInts(trie.mask + 1);
  trie.items = zeroInts(itemCount);
  trie.lastBaskets = zeroInts(itemCount);
  trie.values = allocate(f64(itemCount) * offsetof<Sum>());
  for (let row = 0; row < rows; row++) {
    let node = trie.root;
    for (let at = offsets[row + 1] - 1; at >= offsets[row]; at--) {
      const slot = slotOf(trie, changetype<usize>(node), items[at]);
      if (slot[0] === 0) {
        const child = newNode(trie);
        child.item = items[at];
        child.parent = changetype<usize>(node);
        child.nextSibling = node.firstChild;
        node.firstChild = changetype<usize>(child);
        node.children++;
        slot[0] = changetype<i32>(child);
      }
      node = changetype<Node>(slot[0]);
    }
    nodes[row] = changetype<i32>(node);
  }
  return trie;
}

function valueAt(trie: ValueTrie, item: i32): Sum {
  return changetype<Sum>(trie.values + item * offsetof<Sum>());
}

function enter(trie: ValueTrie, node: Node, lowBefore: v128, highBefore: v128): void {
  const low = f64x2.add(lowBefore, valueAt(trie, node.item).low);
  const high = f64x2.add(highBefore, valueAt(trie, node.item).high);
  node.low = f64x2.add(node.low, low);
  node.high = f64x2.add(node.high, high);
  if (node.children > 0) walk(trie, node, low, high);
}

function walk(trie: ValueTrie, node: Node, low: v128, high: v128): void {
  if (node.children > CHILDREN_PER_ITEM * trie.size) {
    for (let i = 0; i < trie.size; i++) {
      const child = slotOf(trie, changetype<usize>(node), trie.items[i])[0];
      if (child !== 0) enter(trie, changetype<Node>(child), low, high);
    }
    return;
  }
  for (let child = node.firstChild; child !== 0; child = changetype<Node>(child).nextSibling)
    if (trie.lastBaskets[changetype<Node>(child).item] === trie.basket) enter(trie, changetype<Node>(child), low, high);
}

/** Notes the value of each item of a basket. A value is for all the items up to the next. */
function takeBasket(trie: ValueTrie, words: Ints, start: i32, end: i32, ranks: Ints): void {
  const zero = f64x2.splat(0);
  const basket = ++trie.basket;
  let size = 0;
  for (let at = start; at < end; ) {
    let low = zero;
    let high = zero;
    for (; words[at] < 0; at++) {
      const digits = f64x2.splat(digitsOfWord(words[at]));
      const place = i64x2.splat(placeOfWord(words[at]));
      low = f64x2.add(low, v128.and(digits, i64x2.eq(place, i64x2(0, 1))));
      high = f64x2.add(high, v128.and(digits, i64x2.eq(place, i64x2(2, 3))));
    }
    for (; at < end && words[at] >= 0; at++) {
      const item = ranks[words[at]];
      if (item < 0) continue;
      const value = valueAt(trie, item);
      if (trie.lastBaskets[item] !== basket) {
        trie.lastBaskets[item] = basket;
        trie.items[size++] = item;
        value.low = value.high = zero;
      }
      value.low = f64x2.add(value.low, low);
      value.high = f64x2.add(value.high, high);
    }
  }
  trie.size = size;
}

/** The baskets are as `takeValues` gives them. `ranks` has -1 for an id that no itemset can have. */
export function addValues(trie: ValueTrie, offsets: Ints, words: Ints, rows: i32, ranks: Ints): void {
  for (let row = 0; row < rows; row++) {
    takeBasket(trie, words, offsets[row], offsets[row + 1], ranks);
    walk(trie, trie.root, f64x2.splat(0), f64x2.splat(0));
  }
}

export function copySums(nodes: Ints, rows: i32, to: usize): void {
  for (let row = 0; row < rows; row++) memory.copy(to + row * offsetof<Sum>(), nodes[row], 8 * VALUE_PLACES);
}
