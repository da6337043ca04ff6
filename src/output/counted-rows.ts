// Given itemsets or rules with their counts, as a result that keeps their order.

import type { Context, Output } from '../engine/index.js';
import { indexes } from '../model/arrays.js';
import { offsetsFromZero } from '../model/results/itemsets.js';
import type { Measure } from '../model/results/measures.js';
import type { Itemset, Rule } from '../model/results/results.js';
import { evenOffsets, type Rows } from '../model/rows.js';
import { measureColumns } from '../wasm/rules/rule-list.js';
import { writeText } from './files/text-file.js';
import { type Format, needsTable } from './formats.js';
import { formatItemset, itemsetBatch, itemsetHeader } from './itemset-results.js';
import { resultColumns } from './results.js';
import { ruleHeader, ruleLine } from './rule-results.js';
import { type Batch, type Column, recordsOf } from './tables/table.js';
import { writeTable } from './tables/write-table.js';

/** An itemset has one side, and a rule two. */
export interface CountedRows {
  sides: Rows[];
  /** Of all items of a row. A rule also has those of its two sides, and for the improvement its rival's two. */
  counts: Uint32Array[];
}

export interface CountStyle {
  baskets: number;
  /** Absent for itemsets. */
  ofRules?: { measures: Measure[]; tableMeasures: Measure[] };
}

const BLOCK_ROWS = 1 << 14;
const EXACT = { approximate: false };

const columnsOf = ({ ofRules }: CountStyle): Column[] =>
  resultColumns(ofRules ? ['antecedent', 'consequent'] : ['items'], ofRules?.measures ?? ['support'], EXACT);

function blocksOf({ sides, counts }: CountedRows, rows: number): CountedRows[] {
  return indexes(Math.ceil(rows / BLOCK_ROWS)).map((block) => {
    const [start, end] = [block * BLOCK_ROWS, Math.min(rows, (block + 1) * BLOCK_ROWS)];
    return {
      sides: sides.map(({ offsets, items }) => ({
        offsets: offsetsFromZero(offsets, start, end),
        items: items.subarray(offsets[start], offsets[end]),
      })),
      counts: counts.map((column) => column.subarray(start, end)),
    };
  });
}

function inTurn(columns: Uint32Array[]): Uint32Array {
  const { length } = columns;
  return new Uint32Array(length * columns[0].length).map((_, at) => columns[at % length][Math.floor(at / length)]);
}

export function countedBatch({ sides, counts: all }: CountedRows, { baskets, ofRules }: CountStyle): Batch {
  const [counts, left, right, ...rival] = all;
  if (!ofRules) return itemsetBatch({ ...sides[0], counts }, { baskets, ...EXACT });
  // Measures follow from the counts alone, so no matter which items the rules have here.
  const splits = inTurn([new Uint32Array(counts.length), left, right]);
  const rivals = rival.length > 0 ? inTurn(rival) : undefined;
  const rules = { ...sides[0], counts, firstSplits: evenOffsets(counts.length, 1), splits, rivals };
  return [...sides, counts, ...measureColumns(rules, ofRules.measures, baskets)];
}

function objectsOf(block: CountedRows, names: string[], style: CountStyle): (Itemset | Rule)[] {
  return recordsOf(columnsOf(style), countedBatch(block, style), names);
}

export function firstCounted(all: CountedRows, wanted: number, names: string[], style: CountStyle): (Itemset | Rule)[] {
  return blocksOf(all, Math.min(wanted, all.counts[0].length)).flatMap((block) => objectsOf(block, names, style));
}

export function countedHeader({ baskets, ofRules }: CountStyle, format: Format): string {
  const style = { baskets, format, ...EXACT };
  return ofRules ? ruleHeader({ ...style, ...ofRules }) : itemsetHeader(style);
}

/** In `table`, `fimi` or `spmf`. */
export function countedLines(rows: (Itemset | Rule)[], { baskets, ofRules }: CountStyle, format: Format): string {
  const style = { baskets, format, ...EXACT, measures: [], tableMeasures: [], ...ofRules };
  return rows
    .map((row) => ('items' in row ? formatItemset(row.items, row.count, style) : ruleLine(row, style)))
    .join('');
}

export const blockAsLines = (block: CountedRows, names: string[], style: CountStyle, format: Format): Uint8Array =>
  Buffer.from(countedLines(objectsOf(block, names, style), style, format));

export async function writeCounted(
  context: Context,
  all: CountedRows,
  names: string[],
  style: CountStyle,
  { output, format, gzip }: { output: Output; format: Format; gzip: boolean },
): Promise<void> {
  const rows = all.counts[0].length;
  const pieces = blocksOf(all, rows);
  const blocks = context.parallelize(pieces, Math.max(1, pieces.length));
  const how = { ordered: true, stage: 'write rows' };
  if (needsTable(format) || format === 'csv' || format === 'jsonl') {
    const table = { columns: columnsOf(style), names, rows, batches: blocks.map(countedBatch, style) };
    return writeTable({ ...table, title: style.ofRules ? 'Rules' : 'Itemsets' }, output, { format, gzip }, how);
  }
  const lines = blocks.map(blockAsLines, await context.broadcast(names), style, format);
  return writeText(lines, output, { head: countedHeader(style, format), gzip }, how);
}
