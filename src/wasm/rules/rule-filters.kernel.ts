// Judges a confident rule of the current itemset by its measures, by more general rules and by its mirror.
import { ceilingOf, improvement, measureOf, needsRival } from './measures.kernel';
import { Bound, countOf, NOT_LEFT, NOT_RIGHT, printOfMask, RuleSearch } from './rule-state.kernel';
import { emptyPrint } from './subset-counts.kernel';

function otherSide(search: RuleSearch, side: i32): i32 {
  return ((1 << search.size) - 1) ^ side;
}

function boundAt(search: RuleSearch, index: i32): Bound {
  return changetype<Bound>(search.bounds + usize(index) * offsetof<Bound>());
}

/** Whether the count of the current itemset lets any of its rules reach the bounds. */
export function mayReachBounds(search: RuleSearch): bool {
  for (let i = 0; i < search.boundCount; i++) {
    const bound = boundAt(search, i);
    if (ceilingOf(i32(bound.measure), search.both, search.baskets) < bound.least) return false;
  }
  return true;
}

function isWithinBounds(search: RuleSearch, left: i32, right: i32): bool {
  for (let i = 0; i < search.boundCount; i++) {
    const bound = boundAt(search, i);
    const value = needsRival(i32(bound.measure))
      ? improvement(search.both, left, search.rival.both, search.rival.left)
      : measureOf(i32(bound.measure), search.both, left, right, search.baskets);
    if (value < bound.least || value > bound.most) return false;
  }
  return true;
}

/** Whether a part of the antecedent gives the consequent at least as confidently. */
function isRedundant(search: RuleSearch, consequent: i32, left: i32): bool {
  const antecedent = otherSide(search, consequent);
  const adding = v128.xor(printOfMask(search, consequent), emptyPrint());
  for (let general = (antecedent - 1) & antecedent; general > 0; general = (general - 1) & antecedent) {
    const print = printOfMask(search, general);
    search.steps++;
    if (u64(countOf(search, v128.xor(print, adding))) * u64(left) >= u64(search.both) * u64(countOf(search, print)))
      return true;
  }
  return false;
}

function beatsRival(search: RuleSearch, both: i32, left: i32): bool {
  return u64(both) * u64(search.rival.left) > u64(search.rival.both) * u64(left);
}

/**
 * Tries the rules that lack some of the `droppable` items of an antecedent. `kept` is the consequent and the other items.
 * Dropping items only adds baskets without the consequent, which bounds what a branch can reach.
 */
function findRival(search: RuleSearch, antecedent: v128, whole: v128, kept: v128, droppable: i32): void {
  let stays = kept;
  for (let rest = droppable; rest !== 0; rest &= rest - 1) {
    const item = search.counts.printOf(search.items[ctz(rest)]);
    const general = v128.xor(antecedent, item);
    if (!v128.any_true(v128.xor(general, emptyPrint()))) return;
    const left = countOf(search, general);
    const both = countOf(search, v128.xor(whole, item));
    search.steps++;
    if (beatsRival(search, both, left)) {
      search.rival.both = both;
      search.rival.left = left;
    }
    const mostBoth = countOf(search, stays);
    if (beatsRival(search, mostBoth, mostBoth + (left - both)))
      findRival(search, general, v128.xor(whole, item), stays, rest & (rest - 1));
    stays = v128.xor(stays, item);
  }
}

/** It starts from the rule with no antecedent. */
function setRival(search: RuleSearch, consequent: i32, right: i32): void {
  const antecedent = otherSide(search, consequent);
  search.rival.both = right;
  search.rival.left = i32(search.baskets);
  const whole = printOfMask(search, antecedent | consequent);
  findRival(search, printOfMask(search, antecedent), whole, printOfMask(search, consequent), antecedent);
}

function passesMeasures(search: RuleSearch, consequent: i32, left: i32, right: i32): bool {
  if (search.out.hasRivals) setRival(search, consequent, right);
  return isWithinBounds(search, left, right) && !(search.prunesRedundant && isRedundant(search, consequent, left));
}

function mayHaveSides(search: RuleSearch, consequent: i32): bool {
  const onRight = popcnt(consequent);
  if (onRight < search.minRight || onRight > search.maxRight) return false;
  if (search.size - onRight < search.minLeft || search.size - onRight > search.maxLeft) return false;
  for (let i = 0; search.hasRoles && i < search.size; i++)
    if (search.roles[search.items[i]] & ((consequent >> i) & 1 ? NOT_RIGHT : NOT_LEFT)) return false;
  return true;
}

/** A mirror counts only if it passes the filters itself. Of two that are as confident, the first by name wins. */
function losesToMirror(search: RuleSearch, consequent: i32, left: i32, right: i32): bool {
  if (left < right || (left === right && (consequent & 1) === 0)) return false;
  const mirrored = otherSide(search, consequent);
  return mayHaveSides(search, mirrored) && passesMeasures(search, mirrored, right, left);
}

export function isWanted(search: RuleSearch, consequent: i32, left: i32, right: i32): bool {
  if (search.dropsMirrors && losesToMirror(search, consequent, left, right)) return false;
  return passesMeasures(search, consequent, left, right);
}
