// Itemsets and rules as rows that sort into the order of the output: by measure, count, size and the items' names.
import type { Choice, Families, Itemsets } from '../../model/results/itemsets.js';
import { MEASURES, type Measure } from '../../model/results/measures.js';
import { type Rules, ruleCount } from '../../model/results/rules.js';
import { BLOCK_ITEMS, type Items, type Rows, rowCount } from '../../model/rows.js';
import { ItemsetOutput, putRules, RuleOutput } from '../common/tables.js';
import { Kernel, type RowsAt } from '../kernel.js';
import { KEY_SLACK, LONGEST_RULE, RULE_KEY_WORDS } from '../kernels.generated.js';
import { expandInto } from '../mine/expand.js';

export type NameOrder = ReturnType<typeof nameOrder>;

/** `ranks` has each item's place in `sorted`, and `order` each place's item. */
export function nameOrder(names: string[]) {
  const order = [...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : 1));
  const ranks = new Uint32Array(names.length);
  for (const [rank, item] of order.entries()) ranks[item] = rank;
  return { sorted: order.map((item) => names[item]), ranks, order };
}

/** What a key must have room for. Keys can be compared only if they were made with the same. */
export interface KeyBounds {
  baskets: number;
  itemCount: number;
}

export interface ItemsetKeying extends KeyBounds {
  longest: number;
}

export interface RuleKeying extends KeyBounds {
  sortBy: Measure;
  hasRivals: boolean;
}

export interface KeyUse {
  /** Only every n-th row gets a key. */
  step?: number;
  /** Each block is good only until the next. */
  lent?: boolean;
  /** Rows that come after this key may be left out. */
  before?: Items;
}

function keysAt(kernel: Kernel, [offsetsAt, words, rows]: RowsAt, { lent }: KeyUse): Rows {
  const offsets = kernel.uints(offsetsAt, rows + 1);
  const items = kernel.uints(words, offsets[rows]);
  return lent ? { offsets, items } : { offsets: offsets.slice(), items: items.slice() };
}

const layoutOf = ({ call }: Kernel, { baskets, longest, itemCount }: ItemsetKeying): number =>
  call.newKeyLayout(baskets, longest, Math.max(0, itemCount - 1));

/** `ranks` has the place of each item's name. */
export function* itemsetKeys(
  blocks: Iterable<Families>,
  choice: Choice & KeyUse,
  ranks: Uint32Array,
  keying: ItemsetKeying,
): Iterable<Rows> {
  using kernel = Kernel.acquire(undefined, 'little');
  const { call } = kernel;
  const layout = layoutOf(kernel, keying);
  const offsets = call.reserve(4 * (BLOCK_ITEMS + 2));
  const words = call.reserve(4 * (3 * BLOCK_ITEMS + keying.longest + 2 * KEY_SLACK));
  for (const [out] of expandInto(kernel, blocks, choice, ranks)) {
    call.packItemsets(layout, out.address, offsets, words);
    const rows = call.takeTableRows(out.address);
    if (rows > 0) yield keysAt(kernel, [offsets, words, rows], choice);
  }
}

const newRuleKeys = ({ call }: Kernel, { baskets, itemCount, sortBy, hasRivals }: RuleKeying, step = 1): number =>
  call.newRuleKeys(baskets, itemCount, MEASURES.indexOf(sortBy), hasRivals, step);

export function* ruleKeys(blocks: Iterable<Rules>, keying: RuleKeying, use: KeyUse = {}): Iterable<Rows> {
  using kernel = Kernel.acquire(undefined, 'little');
  const { call } = kernel;
  const keys = newRuleKeys(kernel, keying, use.step);
  const mark = call.arenaMark();
  for (const rules of blocks) {
    const offsets = call.reserve(4 * (ruleCount(rules) + 1));
    const words = call.reserve(4 * (ruleCount(rules) * (LONGEST_RULE + RULE_KEY_WORDS) + KEY_SLACK));
    const rows = call.packRules(keys, putRules(kernel, rules), offsets, words);
    if (rows > 0) yield keysAt(kernel, [offsets, words, rows], use);
    call.releaseArena(mark);
  }
}

/** The words of whole keys, one after another. */
export type KeyRuns = Iterable<Items>;

/** The room for the words grows in place, so each run can be let go before the next is read. */
function putKeys(kernel: Kernel, runs: KeyRuns, layout: number): RowsAt {
  const { call } = kernel;
  const words = call.arenaMark();
  let length = 0;
  for (const run of runs) {
    call.releaseArena(words);
    call.allocate(4 * (length + run.length + KEY_SLACK));
    kernel.put(run, words + 4 * length);
    length += run.length;
  }
  // A key has at least two words.
  const offsets = call.reserve(4 * (length / 2 + 1));
  const rows = call.findKeys(layout, words, length, offsets);
  call.releaseArena(offsets);
  call.allocate(4 * (rows + 1));
  return [offsets, words, rows];
}

/** Sorts the keys, and has `unpack` make blocks of those that are left, until none is. */
function* inOrder<T extends Rows>(
  kernel: Kernel,
  runs: KeyRuns,
  layout: number,
  unpack: (...keys: [offsets: number, words: number, order: number, rows: number]) => T,
): Generator<T> {
  const [offsets, words, total] = putKeys(kernel, runs, layout);
  const order = kernel.call.sortRows(offsets, words, total);
  for (let done = 0; done < total; ) {
    const block = unpack(offsets, words, order + 4 * done, total - done);
    done += rowCount(block);
    yield block;
  }
}

/** Sorts the keys, and yields itemsets of the ranks of their items' names. If `lent`, each block is good until the next. */
export function* sortedItemsets(runs: KeyRuns, keying: ItemsetKeying, lent = false): Iterable<Itemsets> {
  using kernel = Kernel.acquire(undefined, 'much');
  const layout = layoutOf(kernel, keying);
  const out = new ItemsetOutput(kernel, keying.longest);
  yield* inOrder(kernel, runs, layout, (...sorted) => {
    kernel.call.unpackItemsets(layout, ...sorted, out.address, BLOCK_ITEMS);
    return out.take(keying.itemCount, lent);
  });
}

/** The same for rules. Each has a row of its own. */
export function* sortedRules(runs: KeyRuns, keying: RuleKeying, lent = false): Iterable<Rules> {
  using kernel = Kernel.acquire(undefined, 'much');
  const keys = newRuleKeys(kernel, keying);
  const out = new RuleOutput(kernel, keying.hasRivals);
  yield* inOrder(kernel, runs, kernel.call.layoutOfRuleKeys(keys), (...sorted) => {
    kernel.call.unpackRules(keys, ...sorted, out.address, BLOCK_ITEMS);
    return out.take(keying.itemCount, lent);
  });
}
