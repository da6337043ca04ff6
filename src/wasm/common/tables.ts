// Itemsets and rules in a kernel's memory, as itemset-table.kernel.ts and rule-table.kernel.ts have them.
import type { Families, Itemsets } from '../../model/results/itemsets.js';
import type { Rules } from '../../model/results/rules.js';
import { BLOCK_ITEMS } from '../../model/rows.js';
import type { Kernel } from '../kernel.js';
import { KEY_SLACK, LONGEST_RULE, RIVAL_INTS, SPLIT_INTS } from '../kernels.generated.js';

export function putItemsets(kernel: Kernel, itemsets: Itemsets): number {
  return kernel.call.newItemsetTable(...kernel.putRows([itemsets]), kernel.put(itemsets.counts), 0);
}

/** With the address of `newIds`, their items are renamed. */
export function putFamilies(kernel: Kernel, families: Families, newIds?: number): number {
  const [offsets, items, rows] = kernel.putRows([families]);
  if (newIds) kernel.call.renameItems(items, families.items.length, newIds);
  const optional = families.optional ? kernel.put(families.optional) : 0;
  return kernel.call.newItemsetTable(offsets, items, rows, kernel.put(families.counts), optional);
}

export function putRules(kernel: Kernel, rules: Rules): number {
  const [firstSplits, splits] = [kernel.put(rules.firstSplits), kernel.put(rules.splits)];
  const rivals = rules.rivals ? kernel.put(rules.rivals) : 0;
  return kernel.call.newRuleTable(putItemsets(kernel, rules), firstSplits, splits, rivals);
}

/** A table that kernels fill until it has `BLOCK_ITEMS` items. The last row may start just short of that. */
export class ItemsetOutput {
  readonly address: number;
  private readonly offsets: number;
  private readonly items: number;
  private readonly counts: number;
  private readonly optional: number;

  constructor(
    private readonly kernel: Kernel,
    longest: number,
  ) {
    const { call } = kernel;
    [this.offsets, this.counts, this.optional] = [0, 0, 0].map(() => call.reserve(4 * (BLOCK_ITEMS + longest + 2)));
    this.items = call.reserve(4 * (BLOCK_ITEMS + longest + 2 * KEY_SLACK));
    this.address = call.newItemsetTable(this.offsets, this.items, 0, this.counts, this.optional);
  }

  /** Empties it. What is only `lent` lies in the kernel, and is good until the table is filled again. */
  take(itemCount: number, lent = false): Itemsets {
    const { kernel } = this;
    const rows = kernel.call.takeTableRows(this.address);
    const counts = kernel.uints(this.counts, rows);
    if (!lent) return { ...kernel.takeRows([this.offsets, this.items, rows], itemCount), counts: counts.slice() };
    const offsets = kernel.uints(this.offsets, rows + 1);
    return { offsets, items: kernel.uints(this.items, offsets[rows]), counts };
  }

  takeFamilies(itemCount: number, lent = false): Families {
    const itemsets = this.take(itemCount, lent);
    const optional = this.kernel.uints(this.optional, itemsets.counts.length);
    return { ...itemsets, optional: lent ? optional : optional.slice() };
  }
}

/** The same for rules, of which it takes up to `BLOCK_ITEMS` as well. */
export class RuleOutput {
  readonly address: number;
  private readonly itemsets: ItemsetOutput;
  private readonly firstSplits: number;
  private readonly splits: number;
  private readonly rivals: number;

  constructor(
    private readonly kernel: Kernel,
    hasRivals: boolean,
  ) {
    const { call } = kernel;
    this.itemsets = new ItemsetOutput(kernel, LONGEST_RULE + 1);
    this.firstSplits = call.reserve(4 * (BLOCK_ITEMS + 2));
    const mostRules = BLOCK_ITEMS + LONGEST_RULE + 2;
    this.splits = call.reserve(4 * SPLIT_INTS * mostRules);
    this.rivals = hasRivals ? call.reserve(4 * RIVAL_INTS * mostRules) : 0;
    this.address = call.newRuleTable(this.itemsets.address, this.firstSplits, this.splits, this.rivals);
  }

  take(itemCount: number, lent = false): Rules {
    const itemsets = this.itemsets.take(itemCount, lent);
    const taken = (address: number, length: number): Uint32Array =>
      lent ? this.kernel.uints(address, length) : this.kernel.uints(address, length).slice();
    const firstSplits = taken(this.firstSplits, itemsets.offsets.length);
    const count = firstSplits[firstSplits.length - 1];
    const rules = { ...itemsets, firstSplits, splits: taken(this.splits, SPLIT_INTS * count) };
    return this.rivals ? { ...rules, rivals: taken(this.rivals, RIVAL_INTS * count) } : rules;
  }
}
