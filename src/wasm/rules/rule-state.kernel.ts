// What a search for rules is asked, where it stands, and how it looks up counts.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { Ints, newInts, newStruct } from '../common/memory.kernel';
import { Rival, RuleTable } from '../common/rule-table.kernel';
import { countOfPrint, emptyPrint, LONGEST_RULE, SubsetCounts } from './subset-counts.kernel';

// The bits of an item's role.
export const NOT_LEFT = 1;
export const NOT_RIGHT = 2;
export const REQUIRED = 4;

@unmanaged
export class Bound {
  measure: f64;
  least: f64;
  most: f64;
}

@unmanaged
export class RuleSearch {
  counts: SubsetCounts;
  out: RuleTable;
  /** The search pauses once `out` has this many rules, or items. */
  fullAt: i32;
  steps: i32;

  baskets: f64;
  /** The least confidence. */
  numerator: u64;
  denominator: u64;
  bounds: usize;
  boundCount: i32;
  prunesRedundant: bool;
  dropsMirrors: bool;
  roles: Ints;
  hasRoles: bool;
  requiredItems: i32;
  minSize: i32;
  maxSize: i32;
  minLeft: i32;
  maxLeft: i32;
  minRight: i32;
  maxRight: i32;
  /** Whether rule-filters.kernel.ts has anything to do. */
  judgesEach: bool;
  /** Whether a rule with one consequent need only be confident. */
  isPlain: bool;

  itemsets: ItemsetTable;
  // The current itemset, and where its search stands.
  row: i32;
  items: Ints;
  size: i32;
  both: i32;
  isInOutput: bool;
  /** The items that must be on the right, and those that may join them. */
  forced: i32;
  movable: i32;
  /** The antecedent's count once one of those has. */
  firstLefts: Ints;
  /** Those that have, and the next to try, which is -1 between itemsets. */
  moved: i32;
  next: i32;
  /** Of the rule that was judged last, if `out` has rivals. */
  rival: Rival;
}

export function newRuleSearch(counts: SubsetCounts, out: RuleTable, fullAt: i32, baskets: f64): RuleSearch {
  const search = newStruct<RuleSearch>();
  search.counts = counts;
  search.out = out;
  search.fullAt = fullAt;
  search.baskets = baskets;
  search.firstLefts = newInts(LONGEST_RULE);
  search.rival = newStruct<Rival>();
  return search;
}

export function setRuleMeasures(
  search: RuleSearch,
  numerator: u32,
  denominator: u32,
  bounds: usize,
  boundCount: i32,
  prunesRedundant: bool,
  dropsMirrors: bool,
): void {
  search.numerator = numerator;
  search.denominator = denominator;
  search.bounds = bounds;
  search.boundCount = boundCount;
  search.prunesRedundant = prunesRedundant;
  search.dropsMirrors = dropsMirrors;
}

/** `roles` is 0 if every item may stand anywhere. */
export function setRuleItems(search: RuleSearch, roles: Ints, requiredItems: i32, minSize: i32, maxSize: i32): void {
  search.roles = roles;
  search.hasRoles = changetype<usize>(roles) !== 0;
  search.requiredItems = requiredItems;
  search.minSize = max(2, minSize);
  search.maxSize = min(LONGEST_RULE, maxSize);
}

export function setRuleSides(search: RuleSearch, minLeft: i32, maxLeft: i32, minRight: i32, maxRight: i32): void {
  search.minLeft = max(1, minLeft);
  search.maxLeft = maxLeft;
  search.minRight = minRight;
  search.maxRight = maxRight;
}

export function printOfMask(search: RuleSearch, mask: i32): v128 {
  let print = emptyPrint();
  for (let rest = mask; rest !== 0; rest &= rest - 1)
    print = v128.xor(print, search.counts.printOf(search.items[ctz(rest)]));
  return print;
}

export function known(count: i32): i32 {
  // Every subset of a frequent itemset is frequent, so only a fault can lead here. No rule is better than a wrong one.
  if (count === 0) unreachable();
  return count;
}

export function countOf(search: RuleSearch, print: v128): i32 {
  return known(countOfPrint(search.counts, print));
}
