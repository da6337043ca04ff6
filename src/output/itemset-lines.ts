// Itemsets as lines of bytes, through kernels/format.ts. No string is made for an itemset.
import { ALL_SIZES, type Families, type SizeRange } from '../model/itemsets.js';
import { Kernel } from '../wasm/kernel.js';
import { countWidth, type Format, setMarks, shareColumn, spellItem } from './formats.js';

export interface ItemsetStyle {
  format: Format;
  baskets: number;
  approximate: boolean;
}

/** Small enough to still be in the processor's cache when it is written out. */
const CHUNK_BYTES = 1 << 18;
/** The most that `aroundItems` gives. */
const COUNT_TEXT_BYTES = { table: 32, csv: 56, jsonl: 96, saved: 96, fimi: 16, spmf: 24 };

export function itemsetHeader({ format, baskets, approximate }: ItemsetStyle): string {
  if (format === 'csv') return `items,count,support${approximate ? ',approximate' : ''}\n`;
  if (format !== 'table') return '';
  return `${'count'.padStart(countWidth(baskets))}   support  items${approximate ? ' (counts are approximate)' : ''}\n`;
}

/** The text before and after the items of a line. */
function aroundItems(count: number, { format, baskets, approximate }: ItemsetStyle): [string, string] {
  const [open, , close] = setMarks(format);
  const support = count / baskets;
  if (format === 'fimi') return ['', ` (${count})\n`];
  if (format === 'spmf') return ['', ` #SUP: ${count}\n`];
  if (format === 'csv') return [open, `${close},${count},${support}${approximate ? ',true' : ''}\n`];
  if (format === 'table') return [`${String(count).padStart(countWidth(baskets))}  ${shareColumn(support)}  `, '\n'];
  return [
    `{"items":${open}`,
    `${close},"count":${count},"support":${support}${approximate ? ',"approximate":true' : ''}}\n`,
  ];
}

/** One line without the kernel, for the few that a terminal shows. */
export function formatItemset(items: string[], count: number, style: ItemsetStyle): string {
  return aroundItems(count, style).join(
    items.map((item) => spellItem(item, style.format)).join(setMarks(style.format)[1]),
  );
}

/** Gives the kernel each item's text, with the separator after it. Returns the length of the longest. */
function loadItems(
  kernel: Kernel,
  names: string[],
  { format, baskets }: ItemsetStyle,
  { minSize, maxSize }: SizeRange,
): number {
  const [, separator] = setMarks(format);
  const offsets = new Uint32Array(names.length + 1);
  const texts = names.map((name) => spellItem(name, format) + separator);
  let longest = 0;
  for (let item = 0; item < texts.length; item++) {
    offsets[item + 1] = offsets[item] + Buffer.byteLength(texts[item]);
    longest = Math.max(longest, offsets[item + 1] - offsets[item]);
  }
  const textsAt = kernel.call.allocate(offsets[names.length]);
  for (let first = 0; first < texts.length; first += 4096)
    kernel.bytes.write(texts.slice(first, first + 4096).join(''), textsAt + offsets[first]);
  kernel.call.startFormatting(
    textsAt,
    kernel.put(offsets),
    separator.length,
    COUNT_TEXT_BYTES[format],
    baskets,
    minSize,
    maxSize,
  );
  return longest;
}

/**
 * Each chunk is whole lines, in memory that the next chunk overwrites. Calls with the same `names` array, such as
 * the tasks of a stage, share the kernel's tables, and must have the same style and sizes.
 */
export function* formatItemsets(
  blocks: Iterable<Families>,
  names: string[],
  style: ItemsetStyle,
  sizes: SizeRange = ALL_SIZES,
): Generator<Uint8Array> {
  const kernel = Kernel.acquire(names);
  const { call } = kernel;
  kernel.host.describeCount = (count, slot) => {
    const [head, tail] = aroundItems(count, style);
    kernel.ints[slot / 4] = count;
    kernel.ints[slot / 4 + 1] = head.length | (tail.length << 16);
    kernel.bytes.write(head + tail, slot + 8, 'latin1');
  };
  try {
    kernel.kept ??= { key: names, value: loadItems(kernel, names, style, sizes), mark: call.arenaMark() };
    const { value: longestItem, mark } = kernel.kept;
    for (const families of blocks) {
      const [offsets, items, rows] = kernel.putRows([families]);
      const optional = families.optional ? kernel.put(families.optional) : kernel.zeros(4 * rows);
      const longestLine = call.startItemsets(offsets, items, kernel.put(families.counts), optional, rows, longestItem);
      const start = call.reserve(CHUNK_BYTES + 2 * longestLine);
      for (let end = 0; end === 0 || end >= start + CHUNK_BYTES; ) {
        end = call.formatItemsets(start, start + CHUNK_BYTES);
        if (end > start) yield kernel.bytes.subarray(start, end);
      }
      call.releaseArena(mark);
    }
  } finally {
    kernel.release();
  }
}
