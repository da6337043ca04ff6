// The rules of each itemset. Moving an item to the consequent never raises the confidence, which prunes the search.
// Sides are bit masks over the itemset's items.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { copyLine, Ints, keepAlive } from '../common/memory.kernel';
import { isWanted, mayReachBounds } from './rule-filters.kernel';
import { countOf, known, NOT_LEFT, NOT_RIGHT, printOfMask, REQUIRED, RuleSearch } from './rule-state.kernel';
import { emptyPrint, isStruck, LONGEST_RULE, printOfItems } from './subset-counts.kernel';

const STEPS_PER_PAUSE = 1 << 18;

export function startRules(search: RuleSearch, itemsets: ItemsetTable): void {
  search.itemsets = itemsets;
  search.judgesEach = search.boundCount > 0 || search.prunesRedundant || search.dropsMirrors || search.out.hasRivals;
  search.isPlain =
    !search.hasRoles && !search.judgesEach && search.minRight <= 1 && search.maxLeft >= search.maxSize - 1;
  search.row = 0;
  search.next = -1;
}

/** Returns whether the itemsets are done. If not, the output is full or it is time to let the host look at it. */
export function continueRules(search: RuleSearch): bool {
  search.steps = 0;
  search.isInOutput = false;
  for (; search.row < search.itemsets.rows; search.row++) {
    if (mustPause(search)) return false;
    if (search.row % FETCHED_AHEAD === 0) fetchAntecedents(search);
    if ((search.next >= 0 || startItemset(search)) && !moveItems(search)) return false;
  }
  return true;
}

/** A mask of the items that have a role. */
function itemsWith(search: RuleSearch, items: Ints, size: i32, role: i32): i32 {
  let mask = 0;
  for (let i = 0; i < size; i++) mask |= i32((search.roles[items[i]] & role) !== 0) << i;
  return mask;
}

const FETCHED_AHEAD = 8;
const FETCHED = memory.data(4 * FETCHED_AHEAD * LONGEST_RULE);

/** Has the counts that the next itemsets need first fetched from memory together, and not each when it is needed. */
function fetchAntecedents(search: RuleSearch): void {
  const counts = search.counts;
  const itemsets = search.itemsets;
  const buckets = changetype<Ints>(FETCHED);
  let wanted = 0;
  for (let row = search.row; row < min(itemsets.rows, search.row + FETCHED_AHEAD); row++) {
    const items = itemsets.itemsOf(row);
    const size = min(itemsets.sizeOf(row), LONGEST_RULE);
    const staying = search.hasRoles ? itemsWith(search, items, size, NOT_RIGHT) : 0;
    const forced = search.hasRoles ? itemsWith(search, items, size, NOT_LEFT) : 0;
    const movable = ((1 << size) - 1) & ~(staying | forced);
    if ((forced | movable) === 0) continue;
    let left = printOfItems(counts, items, size);
    for (let rest = forced; rest !== 0; rest &= rest - 1) left = v128.xor(left, counts.printOf(items[ctz(rest)]));
    if (forced !== 0) buckets[wanted++] = i32(counts.firstBucket(left));
    for (let rest = movable; rest !== 0; rest &= rest - 1)
      buckets[wanted++] = i32(counts.firstBucket(v128.xor(left, counts.printOf(items[ctz(rest)]))));
  }
  let sum = 0;
  for (let i = 0; i < wanted; i++) sum += load<i32>(buckets[i]);
  keepAlive(sum);
}

function mustPause(search: RuleSearch): bool {
  return max(search.out.rules, search.out.itemsets.length) >= search.fullAt || ++search.steps > STEPS_PER_PAUSE;
}

function isConfident(search: RuleSearch, left: i32): bool {
  return u64(search.both) * search.denominator >= u64(left) * search.numerator;
}

/** The most items that the consequent of the current itemset may have. */
function mostOnRight(search: RuleSearch): i32 {
  return min(search.maxRight, search.size - search.minLeft);
}

/** Sets `forced` and `movable` by the items' roles, and returns whether those allow any rule. */
function applyRoles(search: RuleSearch): bool {
  const notLeft = search.hasRoles ? itemsWith(search, search.items, search.size, NOT_LEFT) : 0;
  const notRight = search.hasRoles ? itemsWith(search, search.items, search.size, NOT_RIGHT) : 0;
  search.forced = notLeft;
  search.movable = ((1 << search.size) - 1) & ~(notLeft | notRight);
  if ((notLeft | search.movable) === 0 || (notLeft & notRight) !== 0 || popcnt(notLeft) > mostOnRight(search))
    return false;
  return (
    search.requiredItems === 0 || popcnt(itemsWith(search, search.items, search.size, REQUIRED)) >= search.requiredItems
  );
}

/** Reports the rules that take no search, and returns whether there may be more. */
function startItemset(search: RuleSearch): bool {
  const counts = search.counts;
  const items = search.itemsets.itemsOf(search.row);
  search.items = items;
  search.size = search.itemsets.sizeOf(search.row);
  search.both = search.itemsets.counts[search.row];
  search.isInOutput = false;
  if (search.size < search.minSize || search.size > search.maxSize) return false;
  if ((search.boundCount > 0 && !mayReachBounds(search)) || !applyRoles(search)) return false;
  const whole = printOfItems(counts, items, search.size);
  const right = printOfMask(search, search.forced);
  const left = v128.xor(v128.xor(whole, right), emptyPrint());
  if (counts.hasStrikes && isStruck(counts, whole)) return false;
  if (search.forced !== 0) {
    if (!isConfident(search, countOf(search, left))) return false;
    report(search, search.forced, countOf(search, left), right);
  }
  if (popcnt(search.forced) === mostOnRight(search)) return false;
  let confident = 0;
  for (let rest = search.movable; rest !== 0; rest &= rest - 1) {
    const count = countOf(search, v128.xor(left, counts.printOf(items[ctz(rest)])));
    search.firstLefts[ctz(rest)] = count;
    confident |= rest & -rest & -i32(isConfident(search, count));
  }
  if (confident === 0 || popcnt(search.forced) + 1 === mostOnRight(search)) {
    if (search.isPlain) reportEach(search, confident);
    else
      for (let rest = confident; rest !== 0; rest &= rest - 1) {
        const item = ctz(rest);
        const print = v128.xor(right, counts.printOf(items[item]));
        report(search, search.forced | (1 << item), search.firstLefts[item], print);
      }
    return false;
  }
  search.movable = confident;
  search.moved = search.next = 0;
  return true;
}

/** Depth first over the movable items. Returns whether the itemset is done. */
function moveItems(search: RuleSearch): bool {
  const counts = search.counts;
  const forced = search.forced;
  const room = mostOnRight(search) - popcnt(forced);
  let moved = search.moved;
  let next = search.next;
  let right = printOfMask(search, forced | moved);
  const toLeft = v128.xor(printOfItems(counts, search.items, search.size), emptyPrint());
  while (!mustPause(search)) {
    const untried = search.movable & (-1 << next);
    if (untried === 0 && moved === 0) {
      search.next = -1;
      return true;
    }
    const item = untried === 0 ? 31 - clz(moved) : ctz(untried);
    const toggled = v128.xor(right, counts.printOf(search.items[item]));
    next = item + 1;
    if (untried !== 0) {
      const left = moved === 0 ? search.firstLefts[item] : countOf(search, v128.xor(toggled, toLeft));
      if (!isConfident(search, left)) continue;
      report(search, forced | moved | (1 << item), left, toggled);
      if (popcnt(moved) + 1 === room) continue;
    }
    moved ^= 1 << item;
    right = toggled;
  }
  search.moved = moved;
  search.next = next;
  return false;
}

function report(search: RuleSearch, consequent: i32, left: i32, rightPrint: v128): void {
  if (popcnt(consequent) < search.minRight || search.size - popcnt(consequent) > search.maxLeft) return;
  const right = countOf(search, rightPrint);
  if (search.judgesEach && !isWanted(search, consequent, left, right)) return;
  if (!search.isInOutput) addItemset(search);
  if (search.out.hasRivals) search.out.setRival(search.out.rules, search.rival.both, search.rival.left);
  search.out.addSplit(consequent, left, right);
}

function addItemset(search: RuleSearch): void {
  const itemsets = search.out.itemsets;
  copyLine(itemsets.itemsOf(itemsets.rows).address(0), search.items.address(0), usize(search.size) << 2);
  itemsets.endRow(search.size, search.both);
  search.out.startSplits();
  search.isInOutput = true;
}

/** As `report` for each of these items alone, in a search that has nothing to check. */
function reportEach(search: RuleSearch, consequents: i32): void {
  if (consequents === 0) return;
  addItemset(search);
  const out = search.out;
  const itemCounts = search.counts.itemCounts;
  let rule = out.rules;
  for (let rest = consequents; rest !== 0; rest &= rest - 1) {
    const split = out.split(rule++);
    split.consequent = rest & -rest;
    split.left = search.firstLefts[ctz(rest)];
    split.right = known(itemCounts[search.items[ctz(rest)]]);
  }
  out.firstSplits[out.itemsets.rows] = rule;
}
