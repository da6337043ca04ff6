// Itemsets and rules as lines of bytes, through format.kernel.ts and format-rules.kernel.ts.
import type { Families, SizeRange } from '../../model/results/itemsets.js';
import { MEASURES, type Measure } from '../../model/results/measures.js';
import type { Rules } from '../../model/results/rules.js';
import { putFamilies, putRules } from '../common/tables.js';
import { Kernel } from '../kernel.js';
import { COLUMNS_FIELD, COUNT_FIELD, PATTERN_END, SUPPORT_FIELD } from '../kernels.generated.js';

/** Text `n` is the bytes from `offsets[n]` up to `offsets[n + 1]`. */
export interface Texts {
  bytes: Uint8Array;
  offsets: Uint32Array;
  longest: number;
}

/** What may stand around the items of a line. `columns` is the count and the support in a table. */
export type CountFields = Record<'count' | 'support' | 'columns', string>;

export interface LineStyle {
  /** It ends each of the items' texts. */
  separator: string;
  /** The ASCII before and after the items of a line. */
  aroundItems(fields: CountFields): [head: string, tail: string];
  columnsOf(count: number): string;
  baskets: number;
}

export interface RuleLineStyle extends LineStyle {
  betweenSides: string;
  /** Each with the text after it. They end the line, but in a table come before the items, rounded. */
  measures: [Measure, string][];
  isTable: boolean;
  infinite: string;
}

/** A file takes larger writes faster, and smaller ones stay in the processor's cache. */
const CHUNK_BYTES = 1 << 20;
const JOINED_AT_ONCE = 4096;

/** With `ending` after each. */
export function encodeTexts(texts: string[], ending = ''): Texts {
  const offsets = new Uint32Array(texts.length + 1);
  const parts: Buffer[] = [];
  let longest = 0;
  for (let first = 0; first < texts.length; first += JOINED_AT_ONCE) {
    const some = texts.slice(first, first + JOINED_AT_ONCE);
    const joined = some.join(ending) + ending;
    const part = Buffer.from(joined);
    for (let i = 0, isAscii = part.length === joined.length; i < some.length; i++) {
      const length = (isAscii ? some[i].length : Buffer.byteLength(some[i])) + ending.length;
      offsets[first + i + 1] = offsets[first + i] + length;
      if (length > longest) longest = length;
    }
    parts.push(part);
  }
  return { bytes: new Uint8Array(Buffer.concat(parts)), offsets, longest };
}

const putTexts = (kernel: Kernel, { bytes, offsets }: Texts): [number, number] => [
  kernel.put(bytes),
  kernel.put(offsets),
];

function newSpelling(kernel: Kernel, items: Texts, { aroundItems, separator, baskets }: LineStyle): number {
  const [count, support, columns, end] = String.fromCharCode(COUNT_FIELD, SUPPORT_FIELD, COLUMNS_FIELD, PATTERN_END);
  const pattern = Buffer.from(aroundItems({ count, support, columns }).join(end) + end);
  const texts = putTexts(kernel, items);
  return kernel.call.newSpelling(
    ...texts,
    items.longest,
    items.bytes.length,
    separator.length,
    kernel.put(pattern),
    pattern.length,
    baskets,
  );
}

/** The steps of one of the two formatters. */
interface Formatting<Block> {
  create(kernel: Kernel, spelling: number): number;
  /** Returns a number of bytes by which the formatter does not pass the end of a chunk. */
  start(kernel: Kernel, formatter: number, block: Block): number;
  write: 'formatItemsets' | 'formatRules';
}

/**
 * Each chunk is whole lines, in memory that the next chunk overwrites. Calls with the same `items` object, such as
 * the tasks of a stage, share the kernel's tables.
 */
function* formatBlocks<Block>(
  blocks: Iterable<Block>,
  items: Texts,
  style: LineStyle,
  { create, start, write }: Formatting<Block>,
): Generator<Uint8Array> {
  using kernel = Kernel.acquire(items, 'little');
  const { call } = kernel;
  kernel.host.writeCountColumns = (count, to) => kernel.bytes.write(style.columnsOf(count), to, 'latin1');
  const formatter = kernel.keep(items, () => create(kernel, newSpelling(kernel, items, style)));
  const mark = call.arenaMark();
  for (const block of blocks) {
    const chunk = call.reserve(CHUNK_BYTES + 2 * start(kernel, formatter, block));
    for (let end = 0; end === 0 || end >= chunk + CHUNK_BYTES; ) {
      end = call[write](formatter, chunk, chunk + CHUNK_BYTES);
      if (end > chunk) yield kernel.bytes.subarray(chunk, end);
    }
    call.releaseArena(mark);
  }
}

export function itemsetLines(
  blocks: Iterable<Families>,
  items: Texts,
  { minSize, maxSize }: SizeRange,
  style: LineStyle,
): Iterable<Uint8Array> {
  return formatBlocks(blocks, items, style, {
    create: ({ call }, spelling) => call.newFormatter(spelling, minSize, maxSize),
    start: (kernel, formatter, families) => kernel.call.startItemsets(formatter, putFamilies(kernel, families)),
    write: 'formatItemsets',
  });
}

export function ruleLines(blocks: Iterable<Rules>, items: Texts, style: RuleLineStyle): Iterable<Uint8Array> {
  const { baskets, measures, isTable } = style;
  return formatBlocks(blocks, items, style, {
    create(kernel, spelling) {
      const numbers = kernel.put(Int32Array.from(measures, ([measure]) => MEASURES.indexOf(measure)));
      const others = encodeTexts([style.betweenSides, style.infinite, ...measures.map(([, text]) => text)]);
      const texts = putTexts(kernel, others);
      return kernel.call.newRuleFormatter(spelling, baskets, numbers, measures.length, isTable, ...texts);
    },
    start: (kernel, formatter, rules) => kernel.call.startRuleLines(formatter, putRules(kernel, rules)),
    write: 'formatRules',
  });
}
