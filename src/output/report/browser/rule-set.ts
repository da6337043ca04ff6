// The rules of a page, in columns. A rule is its place in the result, and an item its place among the sorted names.
import type { Measure } from '../../../model/results/measures.js';
import { printable } from '../../../model/text.js';
import { type Scale, scaleOf } from './scale.js';

/** A typed array, deflated and in base 64. */
type Packed = string;

export interface PackedRules {
  names: string[];
  /** Two for each rule: the number of items on its left, and on its right. */
  sideSizes: Packed;
  items: Packed;
  columns: [name: Column['name'], values: Packed][];
  /** How `--format csv` spells the items and a set of them, and whether it has a column `approximate`. */
  csv: { names: string[]; marks: [open: string, separator: string, close: string]; approximate: boolean };
}

export type Side = 'any' | 'left' | 'right';

/** The count, or a measure. */
export interface Column {
  name: 'count' | Measure;
  values: Float64Array;
  scale: Scale;
}

async function unpack(packed: Packed): Promise<ArrayBuffer> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer();
}

export class RuleSet {
  readonly size: number;
  /** Safe to show: control characters are spelled out. */
  readonly names: string[];
  readonly csv: PackedRules['csv'];
  private readonly sideStarts: Uint32Array;

  static async unpack(packed: PackedRules): Promise<RuleSet> {
    const columns = packed.columns.map(async ([name, bytes]): Promise<Column> => {
      const values = new Float64Array(await unpack(bytes));
      return { name, values, scale: scaleOf(name, values) };
    });
    const [sideSizes, items] = await Promise.all([unpack(packed.sideSizes), unpack(packed.items)]);
    return new RuleSet(packed, new Uint32Array(sideSizes), new Uint32Array(items), await Promise.all(columns));
  }

  private constructor(
    { names, csv }: PackedRules,
    sideSizes: Uint32Array,
    readonly items: Uint32Array,
    readonly columns: Column[],
  ) {
    this.size = sideSizes.length / 2;
    this.names = names.map(printable);
    this.csv = csv;
    this.sideStarts = new Uint32Array(sideSizes.length + 1);
    for (let side = 0; side < sideSizes.length; side++)
      this.sideStarts[side + 1] = this.sideStarts[side] + sideSizes[side];
  }

  /** Where a side begins in `items`. */
  start(rule: number, side: Side): number {
    return this.sideStarts[2 * rule + (side === 'right' ? 1 : 0)];
  }

  end(rule: number, side: Side): number {
    return this.sideStarts[2 * rule + (side === 'left' ? 1 : 2)];
  }

  itemsOf(rule: number, side: Side): number[] {
    return [...this.items.subarray(this.start(rule, side), this.end(rule, side))];
  }

  column(name: 'count' | 'support' | 'confidence' | 'lift'): Column {
    return this.columns.find((column) => column.name === name) as Column;
  }
}
