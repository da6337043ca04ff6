// Itemsets as lines of bytes, through a kernel. No string is made for an itemset.

import { ALL_SIZES, type Families, type SizeRange } from '../model/results/itemsets.js';
import { type CountFields, itemsetLines, type Texts } from '../wasm/write/format.js';
import { type Basis, countColumns, countFields, type Format, setMarks, spellItem, tableHead } from './formats.js';

type ItemsetStyle = Basis & { format: Format };

export function itemsetHeader({ format, baskets, approximate }: ItemsetStyle): string {
  if (format === 'csv') return `items,count,support${approximate ? ',approximate' : ''}\n`;
  return format === 'table' ? tableHead(['items'], { baskets, approximate }) : '';
}

/** The text before and after the items of a line. */
function aroundItems(
  { count, support, columns }: CountFields,
  { format, approximate }: ItemsetStyle,
): [string, string] {
  const [open, , close] = setMarks(format);
  if (format === 'fimi') return ['', ` (${count})\n`];
  if (format === 'spmf') return ['', ` #SUP: ${count}\n`];
  if (format === 'csv') return [open, `${close},${count},${support}${approximate ? ',true' : ''}\n`];
  if (format === 'table') return [columns, '\n'];
  return [
    `{"items":${open}`,
    `${close},"count":${count},"support":${support}${approximate ? ',"approximate":true' : ''}}\n`,
  ];
}

/** One line without the kernel, for the few that a terminal shows. */
export function formatItemset(items: string[], count: number, style: ItemsetStyle): string {
  return aroundItems(countFields(count, style.baskets), style).join(
    items.map((item) => spellItem(item, style.format)).join(setMarks(style.format)[1]),
  );
}

/** Calls with the same `items` object must have the same style and sizes. */
export function formatItemsets(
  blocks: Iterable<Families>,
  items: Texts,
  style: ItemsetStyle,
  sizes: SizeRange = ALL_SIZES,
): Iterable<Uint8Array> {
  const { format, baskets } = style;
  return itemsetLines(blocks, items, sizes, {
    separator: setMarks(format)[1],
    aroundItems: (fields) => aroundItems(fields, style),
    columnsOf: (count) => countColumns(count, baskets),
    baskets,
  });
}
