// Shrinks each item's baskets to bitsets of its partners, and searches those: partners.kernel.ts.
import { indexes } from '../../../model/arrays.js';
import type { Families, Itemsets } from '../../../model/results/itemsets.js';
import { BLOCK_ITEMS, type Rows, rowCount } from '../../../model/rows.js';
import { ItemsetOutput } from '../../common/tables.js';
import { Kernel } from '../../kernel.js';
import { ALL, MOST_PARTNERS } from '../../kernels.generated.js';

/** Row `b` has the commoner items that make a frequent pair with `b`, and `pairCounts` the count of each such pair. */
export type Partners = ReturnType<typeof partnersOf>;

/** The pairs are in the order of their rarer item. */
export function partnersOf({ items, counts }: Itemsets, itemCounts: Uint32Array) {
  const offsets = new Uint32Array(itemCounts.length + 1);
  for (let pair = 0; pair < counts.length; pair++) offsets[items[2 * pair + 1] + 1]++;
  for (let item = 0; item < itemCounts.length; item++) offsets[item + 1] += offsets[item];
  return { offsets, items: counts.map((_, pair) => items[2 * pair]), pairCounts: counts, itemCounts };
}

/** The tiles of these baskets for each group of items. Item `i` is in group `i` mod `groups`. */
export function projectBaskets(baskets: Rows[], partners: Partners, groups: number): Uint32Array[] {
  using kernel = Kernel.acquire(partners);
  const { call } = kernel;
  const address = kernel.keep(partners, () => call.newProjector(...kernel.putRows([partners])));
  const counts = kernel.zeros(4 * rowCount(partners));
  kernel.forEachBlock(baskets, (rows) => call.countItems(...rows, counts));
  call.startTiles(address, counts);
  kernel.forEachBlock(baskets, (rows) => call.projectRows(address, ...rows));
  const lengths = indexes(groups).map((group) => call.packTiles(address, group, groups, 0));
  const packed = call.allocate(4 * Math.max(...lengths));
  return indexes(groups).map((group) => kernel.uints(packed, call.packTiles(address, group, groups, packed)).slice());
}

/** The itemsets of two or more items whose rarest is in the group. */
export function* searchPartners(
  group: number,
  tiles: Iterable<Uint32Array>,
  partners: Partners,
  { groups, minCount, maxSize }: Record<'groups' | 'minCount' | 'maxSize', number>,
): Iterable<Families> {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const { offsets, itemCounts } = partners;
  const parts = Int32Array.from(tiles, (part) => kernel.put(part));
  const partsAt = kernel.put(parts);
  const [, itemsAt] = kernel.putRows([partners]);
  const countsAt = kernel.put(partners.pairCounts);
  const search = call.newSearch(MOST_PARTNERS + 1, 0);
  const out = new ItemsetOutput(kernel, MOST_PARTNERS + 1);
  call.setSearchOutput(search, out.address, BLOCK_ITEMS);
  call.startSearch(search, ALL, minCount, maxSize, false, 0, 1);
  const mark = call.arenaMark();
  for (let item = group; item < itemCounts.length; item += groups) {
    const [first, count] = [4 * offsets[item], offsets[item + 1] - offsets[item]];
    call.searchPartners(
      search,
      item,
      itemCounts[item],
      itemsAt + first,
      countsAt + first,
      count,
      partsAt,
      parts.length,
    );
    for (let partner = 0; partner < count; partner++) {
      call.searchItem(search, partner);
      while (!call.continueSearch(search)) yield out.takeFamilies(itemCounts.length);
    }
    call.releaseArena(mark);
  }
  yield out.takeFamilies(itemCounts.length);
}
