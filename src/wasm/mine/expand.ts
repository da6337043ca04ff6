// Spells out the itemsets that families stand for, through expand.kernel.ts.
import type { Choice, Families, Itemsets } from '../../model/results/itemsets.js';
import { BLOCK_ITEMS, itemsBelow, rowCount } from '../../model/rows.js';
import { ItemsetOutput, putFamilies } from '../common/tables.js';
import { Kernel } from '../kernel.js';

/** Yields a table in the kernel each time that it has filled it, which the caller must empty. */
export function* expandInto(
  kernel: Kernel,
  blocks: Iterable<Families>,
  choice: Choice,
  newIds?: Uint32Array,
): Generator<[ItemsetOutput, Families]> {
  const { call } = kernel;
  const expander = call.newExpander(choice.minSize, choice.maxSize, choice.step ?? 1, choice.mostEach ?? 0);
  const newIdsAt = newIds && kernel.put(newIds);
  const mark = call.arenaMark();
  for (const families of blocks) {
    const table = putFamilies(kernel, families, newIdsAt);
    const out = new ItemsetOutput(kernel, call.startFamilies(expander, table, choice.leastCount ?? 0));
    for (let isDone = false; !isDone; ) {
      isDone = Boolean(call.expandFamilies(expander, out.address, BLOCK_ITEMS));
      yield [out, families];
    }
    call.releaseArena(mark);
  }
}

/** The chosen itemsets, in blocks. Their items are renamed by `newIds`, if given, and in ascending order. */
export function* expand(blocks: Iterable<Families>, choice: Choice, newIds?: Uint32Array): Iterable<Itemsets> {
  using kernel = Kernel.acquire(undefined, 'little');
  for (const [out, families] of expandInto(kernel, blocks, choice, newIds)) {
    const itemsets = out.take(newIds?.length ?? itemsBelow(families));
    if (rowCount(itemsets) > 0) yield itemsets;
  }
}
