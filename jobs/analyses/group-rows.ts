// Makes the rows of a result from the itemsets of each group: those that are selected, or their rules.

import { type Counters, currentTask } from '../../src/engine/index.js';
import { condense, findRow, findWithout, indexRows, type RowIndex } from '../../src/mining/itemset-index.js';
import { concatNumbers, indexes } from '../../src/model/arrays.js';
import type { GroupItemsets } from '../../src/model/results/groups.js';
import { concatItemsets, type SizeRange, type Target } from '../../src/model/results/itemsets.js';
import { tooManyToHold } from '../../src/model/results/result-limits.js';
import { type Rows, rowAt, rowCount } from '../../src/model/rows.js';
import { type GroupKeying, KeyWriter, readerOf, Tally } from '../../src/output/group-keys.js';
import { FirstKeys } from '../../src/output/sorted-keys.js';
import { heldBytes } from '../../src/planning/group-plan.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { RIVAL_INTS, SPLIT_INTS } from '../../src/wasm/kernels.generated.js';
import { type RuleFilter, searchRules } from '../../src/wasm/rules/rule-search.js';
import { countsOfAll } from '../../src/wasm/rules/subset-counts.js';
import { lookupsOf, type RuleQuery } from './rules.js';
import { pValuesOfRules, testHeld } from './significance.js';

export interface RowQuery {
  keying: GroupKeying;
  /** Of all groups. */
  baskets: number;
  /** Whether a group's itemsets include every subset of each. Only then can they give rules, or be pruned or condensed. */
  withSubsets: boolean;
  sizes: SizeRange;
  target: Target;
  /** Places of names, or -1. */
  required: number[];
  /** For any group. With `significance`, each group's rules are tested among themselves. */
  rules?: RuleQuery;
  /** Whether an itemset is dropped if a subset has as high a ratio. */
  prunes: boolean;
  /** Of the comparison. */
  highestP?: number;
  /** For each group. */
  top?: number;
}

type Add = (row: Tally, items: Rows['items'], start: number, end: number, consequent?: number) => void;

/** Joins the blocks of each group, which come together. */
function* wholeGroups(blocks: Iterable<GroupItemsets>): Generator<GroupItemsets> {
  const own: GroupItemsets[] = [];
  let bytes = 0;
  const take = (): GroupItemsets => {
    const parts = own.splice(0);
    const [{ group, rests, values }] = parts;
    bytes = 0;
    return {
      ...{ ...concatItemsets(parts), group },
      rests:
        rests &&
        concatNumbers(
          Uint32Array,
          parts.map((part) => part.rests ?? []),
        ),
      values:
        values &&
        concatNumbers(
          Float64Array,
          parts.map((part) => part.values ?? []),
        ),
    };
  };
  for (const block of blocks) {
    if (own.length > 0 && own[0].group !== block.group) yield take();
    own.push(block);
    bytes += heldBytes(rowCount(block), block.items.length);
    if (bytes > currentTask().memory) throw tooManyToHold();
  }
  if (own.length > 0) yield take();
}

/** Whether a / b is at least c / d, where b or d may be 0. */
function isAtLeast(a: number, b: number, c: number, d: number): boolean {
  return a * d === c * b && a * d >= 2 ** 53 ? BigInt(a) * BigInt(d) >= BigInt(c) * BigInt(b) : a * d >= c * b;
}

/** For each itemset, the row with the highest ratio among itself and its subsets. Of equals, a subset wins. */
function bestOfSubsets(index: RowIndex<GroupItemsets>): Uint32Array {
  const { offsets, items, counts, rests = counts } = index.rows;
  const best = counts.map((_, row) => row);
  const sizeOf = (row: number): number => offsets[row + 1] - offsets[row];
  for (const row of indexes(counts.length).sort((a, b) => sizeOf(a) - sizeOf(b))) {
    for (let omitted = offsets[row]; sizeOf(row) > 1 && omitted < offsets[row + 1]; omitted++) {
      const rival = best[findWithout(index, items, offsets[row], offsets[row + 1], omitted)];
      if (isAtLeast(counts[rival], rests[rival], counts[best[row]], rests[best[row]])) best[row] = rival;
    }
  }
  return best;
}

function addItemsets(itemsets: GroupItemsets, query: RowQuery, add: Add): void {
  const { keying, withSubsets, sizes, target, required, prunes } = query;
  const index = withSubsets ? indexRows(itemsets) : undefined;
  const best = index && prunes ? bestOfSubsets(index) : undefined;
  const chosen = index && target !== 'all' ? condense(index, target) : itemsets;
  const { offsets, items, counts } = chosen;
  const tally = Object.assign(new Tally(), { group: itemsets.group, left: keying.baskets[itemsets.group] });
  tally.restLeft = query.baskets - tally.left;
  for (let row = 0; row < counts.length; row++) {
    const [start, end] = [offsets[row], offsets[row + 1]];
    if (end - start < sizes.minSize || end - start > sizes.maxSize) continue;
    if (required.length > 0 && !required.every((item) => rowAt(chosen, row).includes(item))) continue;
    const place = index && chosen !== itemsets ? findRow(index, items, start, end) : row;
    if (best && best[place] !== place) continue;
    tally.count = counts[row];
    tally.restCount = itemsets.rests?.[place] ?? 0;
    tally.value = itemsets.values?.[place] ?? 0;
    add(tally, items, start, end);
  }
}

/** It pauses after each block of rules. */
function* addRules(itemsets: GroupItemsets, query: RuleQuery, baskets: number, tested: Counters, add: Add) {
  const { group, rests, values } = itemsets;
  using kernel = Kernel.acquire(undefined, 'much');
  const table = countsOfAll(kernel, [itemsets], lookupsOf(query));
  const rulesUnder = (filter: Partial<RuleFilter>) =>
    searchRules(kernel, table, [itemsets], { ...query.filter, baskets, ...filter });
  const bounds = [...query.filter.bounds];
  if (query.significance) {
    const family = rulesUnder({ pruneRedundant: false });
    const { tests = 0, highestP } = testHeld(family, (rules) => pValuesOfRules(rules, baskets), query.significance);
    bounds.push({ measure: 'p', least: 0, most: highestP });
    tested.add('tests', tests);
    tested.add('highestP', highestP);
  }
  const index = rests || values ? indexRows(itemsets) : undefined;
  const [tally, left] = [Object.assign(new Tally(), { group }), new Uint32Array(32)];
  for (const { offsets, items, counts, firstSplits, splits, rivals } of rulesUnder({ bounds })) {
    for (let row = 0; row < counts.length; row++) {
      const [start, end] = [offsets[row], offsets[row + 1]];
      const place = index ? findRow(index, items, start, end) : 0;
      tally.count = counts[row];
      tally.restCount = rests?.[place] ?? 0;
      tally.value = values?.[place] ?? 0;
      for (let rule = firstSplits[row]; rule < firstSplits[row + 1]; rule++) {
        const consequent = splits[SPLIT_INTS * rule];
        tally.left = splits[SPLIT_INTS * rule + 1];
        tally.right = splits[SPLIT_INTS * rule + 2];
        tally.rivalCount = rivals?.[RIVAL_INTS * rule] ?? 0;
        tally.rivalLeft = rivals?.[RIVAL_INTS * rule + 1] ?? 0;
        if (index && rests) {
          let size = 0;
          for (let at = start; at < end; at++) if (!((consequent >> (at - start)) & 1)) left[size++] = items[at];
          tally.restLeft = rests[findRow(index, left, 0, size)];
        }
        add(tally, items, start, end, consequent);
      }
    }
    yield;
  }
}

function* keysByGroup(blocks: Iterable<GroupItemsets>, query: RowQuery, tested: Counters): Generator<[number, Rows]> {
  const { keying, withSubsets, rules, highestP } = query;
  const [writer, pOf] = [new KeyWriter(keying), readerOf('p', keying)];
  const add: Add = (row, items, start, end, consequent) => {
    if (highestP === undefined || pOf(row) <= highestP) writer.add(row, items, start, end, consequent);
  };
  for (const itemsets of withSubsets ? wholeGroups(blocks) : blocks) {
    const { group } = itemsets;
    if (!rules) addItemsets(itemsets, query, add);
    for (const _ of rules ? addRules(itemsets, rules, keying.baskets[group], tested, add) : [undefined]) {
      currentTask().throwIfStopped();
      const keys = writer.take();
      if (rowCount(keys) > 0) yield [group, keys];
    }
  }
}

/** The rows as keys. With `withSubsets` or `top`, the itemsets of each group must come together. */
export function* rowsOfGroups(blocks: Iterable<GroupItemsets>, query: RowQuery, tested: Counters): Generator<Rows> {
  let current: { group: number; first: FirstKeys } | undefined;
  for (const [group, keys] of keysByGroup(blocks, query, tested)) {
    if (query.top === undefined) {
      yield keys;
      continue;
    }
    if (current && current.group !== group) yield current.first.sorted();
    if (current?.group !== group) current = { group, first: new FirstKeys(query.top) };
    current.first.add(keys);
  }
  if (current) yield current.first.sorted();
}
