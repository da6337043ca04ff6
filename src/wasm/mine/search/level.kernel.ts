// The state of the depth-first search: the current itemset, and a level for each of its items.
import { ItemsetTable } from '../../common/itemset-table.kernel';
import { allocateWhole, arenaMark, Ints, newInts, newStruct } from '../../common/memory.kernel';
import { Sweep } from './sweep.kernel';

// What the search reports.
export const ALL = 0;
export const CLOSED = 1;
export const MAXIMAL = 2;

/** An item that may join the current itemset. */
@unmanaged
export class Extension {
  item: i32;
  /** The count of the itemset with this item. */
  count: i32;
  /** Those baskets, on a word level. */
  word: u64;

  /** On the others, in its place: the address of a bitset on a dense level, and of a list of rows on a sparse one. */
  @inline
  get baskets(): usize {
    return load<usize>(changetype<usize>(this), offsetof<Extension>('word'));
  }

  @inline
  set baskets(address: usize) {
    store<usize>(changetype<usize>(this), address, offsetof<Extension>('word'));
  }

  @inline
  plus(slots: i32): Extension {
    return changetype<Extension>(changetype<usize>(this) + usize(slots) * offsetof<Extension>());
  }
}

// What `bitsetBytes` is on the levels that are not dense.
export const SPARSE_LEVEL: usize = 0;
export const WORD_LEVEL: usize = 8;

/**
 * The frequent extensions of one itemset. Each candidate is in turn added to it, and then extended only by the
 * candidates before it. The excluded items belong to other branches, and only decide what is closed or maximal.
 */
@unmanaged
export class Level {
  parent: Level;
  /** Releasing the arena to here frees the level. */
  mark: usize;
  bitsetBytes: usize;
  /** The weights of the bitsets' lanes once baskets are merged, and 0 until then. */
  weights: usize;
  /** The bitsets turned into a mask for each basket, or 0. */
  masks: usize;
  capacity: i32;
  candidates: i32;
  excluded: i32;
  /** The candidates from here on are done. */
  done: i32;
  /** How long `search.prefix` and `search.perfect` are at this level. */
  prefixLength: i32;
  perfectLength: i32;

  /** Candidates fill the slots after the level from the front. */
  @inline
  candidate(index: i32): Extension {
    return changetype<Extension>(changetype<usize>(this) + LEVEL_BYTES + usize(index) * offsetof<Extension>());
  }

  @inline
  indexOf(slot: Extension): i32 {
    return i32((changetype<usize>(slot) - changetype<usize>(this.candidate(0))) / offsetof<Extension>());
  }

  /** Excluded items fill them from the back. */
  @inline
  excludedItem(index: i32): Extension {
    return this.candidate(this.capacity - 1 - index);
  }

  /** The candidates, and then the excluded items. */
  @inline
  extension(index: i32): Extension {
    return index < this.candidates ? this.candidate(index) : this.excludedItem(index - this.candidates);
  }
}

/** Rounded up, so that no slot straddles two lines of the cache. */
const LEVEL_BYTES: usize = (offsetof<Level>() + 15) & ~15;

export function newLevel(capacity: i32, bitsetBytes: usize): Level {
  const mark = arenaMark();
  const level = changetype<Level>(allocateWhole(u64(LEVEL_BYTES) + u64(capacity) * offsetof<Extension>()));
  level.mark = mark;
  level.bitsetBytes = bitsetBytes;
  level.weights = level.masks = 0;
  level.capacity = capacity;
  level.candidates = level.excluded = 0;
  return level;
}

@unmanaged
export class Search {
  target: i32;
  minCount: i32;
  maxSize: i32;
  /** Whether every level below the first is made of bitsets, as in Eclat. */
  onlyBitsets: bool;
  /** The items that were chosen, one at each level. */
  prefix: Ints;
  prefixLength: i32;
  /** The perfect extensions: items in every basket that holds the prefix. They need no branch of their own. */
  perfect: Ints;
  perfectLength: i32;
  /** Set when an excluded item is a perfect extension, so that nothing in this branch is closed. */
  covered: bool;

  root: Level;
  /** The level whose candidates are being visited. */
  level: Level;
  steps: u32;
  /** It takes one of this many shares of the branches below each first item. */
  shares: i32;
  share: i32;
  /** For an estimate: a branch is skipped if the next random number is below this. */
  skipsBelow: u32;
  random: u64;

  /** For sparse levels, by item and all zeros between uses: first its count, then where its baskets are delivered. */
  tally: Ints;
  touched: Ints;
  /** The same for making word levels: a word for each item. */
  words: usize;
  sweep: Sweep;

  /** The search pauses once the families that it has found have `fullAt` items. */
  out: ItemsetTable;
  fullAt: i32;
}

/** A search with an empty first level, and room for the longest itemset. */
export function newSearch(itemCount: i32, bitsetBytes: usize): Search {
  const search = newStruct<Search>();
  search.prefix = newInts(itemCount + 4);
  search.perfect = newInts(itemCount + 4);
  search.root = newLevel(itemCount, bitsetBytes);
  search.root.prefixLength = search.root.perfectLength = 0;
  return search;
}
