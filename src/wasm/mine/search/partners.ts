// Shrinks each item's baskets to bitsets of its partners, and searches those: partners.kernel.ts.
import { indexes, sumOf } from '../../../model/arrays.js';
import type { Families, Itemsets } from '../../../model/results/itemsets.js';
import { BLOCK_ITEMS, type Rows, rowCount } from '../../../model/rows.js';
import { ItemsetOutput } from '../../common/tables.js';
import { Kernel } from '../../kernel.js';
import { ALL } from '../../kernels.generated.js';

/** Row `b` has the commoner items that make a frequent pair with `b`, and `pairCounts` the count of each such pair. */
export type Partners = ReturnType<typeof partnersOf>;

/** The pairs are in the order of their rarer item. */
export function partnersOf({ items, counts }: Itemsets, itemCounts: Uint32Array) {
  const offsets = new Uint32Array(itemCounts.length + 1);
  for (let pair = 0; pair < counts.length; pair++) offsets[items[2 * pair + 1] + 1]++;
  for (let item = 0; item < itemCounts.length; item++) offsets[item + 1] += offsets[item];
  return { offsets, items: counts.map((_, pair) => items[2 * pair]), pairCounts: counts, itemCounts };
}

/** These baskets' pieces of the bitsets, for each group of items. Item `i` is in group `i` mod `groups`. */
export function* projectBaskets(baskets: Rows[], partners: Rows, groups: number): Generator<[number, Uint32Array]> {
  using kernel = Kernel.acquire(undefined, 'much');
  const { call } = kernel;
  const itemCount = rowCount(partners);
  const counts = kernel.zeros(4 * itemCount);
  kernel.forEachBlock(baskets, (rows) => call.countItems(...rows, counts));
  const projector = call.newProjector(...kernel.putRows([partners]), counts);
  kernel.forEachBlock(baskets, (rows) => call.addProjectedRows(projector, ...rows));
  const bounds = [...indexes(groups).map((group) => call.placePieces(projector, group, groups)), call.arenaMark()];
  const masks = kernel.zeros(8 * sumOf(baskets.map(rowCount)));
  // V8 optimises a kernel only between calls.
  for (let item = 0; item < itemCount; ) item = call.writePieces(projector, item, masks);
  for (const group of indexes(groups))
    yield [group, kernel.uints(bounds[group], (bounds[group + 1] - bounds[group]) / 4).slice()];
}

/** The itemsets of two or more items whose rarest is in the group. */
export function* searchPartners(
  group: number,
  pieces: Iterable<Uint32Array>,
  partners: Partners,
  { groups, minCount, maxSize, lent }: Record<'groups' | 'minCount' | 'maxSize', number> & { lent: boolean },
): Iterable<Families> {
  using kernel = Kernel.acquire(undefined, 'much');
  const { call } = kernel;
  const { offsets, itemCounts } = partners;
  const parts = Int32Array.from(pieces, (part) => kernel.put(part));
  const partsAt = kernel.put(parts);
  const [, itemsAt] = kernel.putRows([partners]);
  const countsAt = kernel.put(partners.pairCounts);
  const search = call.newSearch(itemCounts.length, 0);
  const out = new ItemsetOutput(kernel, itemCounts.length);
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
      while (!call.continueSearch(search)) yield out.takeFamilies(itemCounts.length, lent);
    }
    call.releaseArena(mark);
  }
  yield out.takeFamilies(itemCounts.length, lent);
}
