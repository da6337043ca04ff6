// Itemsets as lines of bytes, through kernels/format.ts.
import type { Families, SizeRange } from '../model/itemsets.js';
import { Kernel } from './kernel.js';

export interface LineStyle {
  spell(name: string): string;
  separator: string;
  /** The ASCII before and after the items of a line, and the most bytes that the two take. */
  aroundItems(count: number): [head: string, tail: string];
  aroundBytes: number;
  highestCount: number;
}

/** Small enough to still be in the processor's cache when it is written out. */
const CHUNK_BYTES = 1 << 18;

function newFormatter(kernel: Kernel, names: string[], { minSize, maxSize }: SizeRange, style: LineStyle): number {
  const { separator, aroundBytes, highestCount } = style;
  const offsets = new Uint32Array(names.length + 1);
  const texts = names.map((name) => style.spell(name) + separator);
  let longest = 0;
  for (let item = 0; item < texts.length; item++) {
    offsets[item + 1] = offsets[item] + Buffer.byteLength(texts[item]);
    longest = Math.max(longest, offsets[item + 1] - offsets[item]);
  }
  const textsAt = kernel.call.allocate(offsets[names.length]);
  for (let first = 0; first < texts.length; first += 4096)
    kernel.bytes.write(texts.slice(first, first + 4096).join(''), textsAt + offsets[first]);
  const offsetsAt = kernel.put(offsets);
  return kernel.call.newFormatter(
    textsAt,
    offsetsAt,
    longest,
    separator.length,
    aroundBytes,
    highestCount,
    minSize,
    maxSize,
  );
}

/**
 * Each chunk is whole lines, in memory that the next chunk overwrites. Calls with the same `names` array, such as
 * the tasks of a stage, share the kernel's tables.
 */
export function* formatLines(
  blocks: Iterable<Families>,
  names: string[],
  sizes: SizeRange,
  style: LineStyle,
): Generator<Uint8Array> {
  const kernel = Kernel.acquire(names);
  const { call } = kernel;
  let around = ['', ''];
  // The kernel asks for a count's head, and then for its tail.
  kernel.host.writeCountText = (count, isTail, to) => {
    if (!isTail) around = style.aroundItems(count);
    return kernel.bytes.write(around[isTail], to, 'latin1');
  };
  try {
    kernel.kept ??= { key: names, address: newFormatter(kernel, names, sizes, style), mark: call.arenaMark() };
    const { address: formatter, mark } = kernel.kept;
    for (const families of blocks) {
      const [offsets, items, rows] = kernel.putRows([families]);
      const optional = families.optional ? kernel.put(families.optional) : kernel.zeros(4 * rows);
      const longestLine = call.startItemsets(formatter, offsets, items, kernel.put(families.counts), optional, rows);
      const start = call.reserve(CHUNK_BYTES + 2 * longestLine);
      for (let end = 0; end === 0 || end >= start + CHUNK_BYTES; ) {
        end = call.formatItemsets(formatter, start, start + CHUNK_BYTES);
        if (end > start) yield kernel.bytes.subarray(start, end);
      }
      call.releaseArena(mark);
    }
  } finally {
    kernel.release();
  }
}
