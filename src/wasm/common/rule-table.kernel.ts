// Rules as the kernels pass them to each other and to the host: itemsets, and the ways in which each is split.
import { ItemsetTable } from './itemset-table.kernel';
import { Ints, newStruct } from './memory.kernel';

/** One rule of an itemset. */
@unmanaged
export class Split {
  /** A mask over the itemset's items. */
  consequent: i32;
  /** The counts of the antecedent and of the consequent. */
  left: i32;
  right: i32;
}

export const SPLIT_INTS = 3;

/** The counts of the most confident rule that has the same consequent and a part of the antecedent. */
@unmanaged
export class Rival {
  both: i32;
  left: i32;
}

export const RIVAL_INTS = 2;

@unmanaged
export class RuleTable {
  itemsets: ItemsetTable;
  /** The splits of row `r` are those from `firstSplits[r]` up to `firstSplits[r + 1]`. */
  firstSplits: Ints;
  splits: Ints;
  /** One for each split, if the improvement is wanted. */
  rivals: Ints;

  @inline
  get hasRivals(): bool {
    return changetype<usize>(this.rivals) !== 0;
  }

  @inline
  rival(index: i32): Rival {
    return changetype<Rival>(this.rivals.from(RIVAL_INTS * index));
  }

  @inline
  setRival(index: i32, both: i32, left: i32): void {
    this.rival(index).both = both;
    this.rival(index).left = left;
  }

  @inline
  split(index: i32): Split {
    return changetype<Split>(this.splits.from(SPLIT_INTS * index));
  }

  @inline
  get rules(): i32 {
    return this.firstSplits[this.itemsets.rows];
  }

  /** Call once the itemset's row has been added. */
  @inline
  startSplits(): void {
    this.firstSplits[this.itemsets.rows] = this.firstSplits[this.itemsets.rows - 1];
  }

  @inline
  addSplit(consequent: i32, left: i32, right: i32): void {
    const split = this.split(this.rules);
    split.consequent = consequent;
    split.left = left;
    split.right = right;
    this.firstSplits.increment(this.itemsets.rows);
  }
}

export function newRuleTable(itemsets: ItemsetTable, firstSplits: Ints, splits: Ints, rivals: Ints): RuleTable {
  const table = newStruct<RuleTable>();
  table.itemsets = itemsets;
  table.firstSplits = firstSplits;
  table.splits = splits;
  table.rivals = rivals;
  firstSplits[0] = 0;
  return table;
}
