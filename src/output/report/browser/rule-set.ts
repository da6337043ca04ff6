// The rules of a page, in columns. A rule is its place in the result, and an item its place among the sorted names.
// An itemset is held as a rule with nothing on its right.
import { printable } from '../../../model/text.js';
import { type Scale, scaleOf } from './scale.js';

/** A typed array, deflated and in base 64. */
type Packed = string;

/** With `texts`, the values are places among them, and `csv` has them as `--format csv` spells them. */
export type PackedColumn = { name: string; values: Packed } & ({ texts: string[]; csv: string[] } | { texts?: never });

export interface PackedRules {
  names: string[];
  /** Two for each rule: the number of items on its left, and on its right. */
  sideSizes: Packed;
  items: Packed;
  columns: (End | PackedColumn)[];
  /** How `--format csv` spells the header, the items and a set of them. */
  csv: { head: string; names: string[]; marks: [open: string, separator: string, close: string] };
}

export type End = 'left' | 'right';
export type Side = 'any' | End;

/** The count, a measure or any other numbers. NaN is an empty cell. */
export interface Column {
  name: string;
  values: Float64Array;
  scale: Scale;
}

export interface TextColumn {
  name: string;
  /** Places among the `texts`, which are sorted and safe to show. */
  values: Uint32Array;
  texts: string[];
  csv: string[];
}

export type Field = End | Column | TextColumn;

export const isText = (field: Field): field is TextColumn => typeof field !== 'string' && 'texts' in field;
export const isNumeric = (field: Field): field is Column => typeof field !== 'string' && 'scale' in field;

const columnOf = (name: string, values: Float64Array): Column => ({ name, values, scale: scaleOf(name, values) });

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
  readonly noun: 'rule' | 'itemset';
  /** The columns of the table, and the two kinds among them. */
  readonly shown: Field[];
  readonly columns: Column[];
  readonly textColumns: TextColumn[];
  private readonly sideStarts: Uint32Array;

  static async unpack(packed: PackedRules): Promise<RuleSet> {
    const fields = packed.columns.map(async (column): Promise<Field> => {
      if (typeof column === 'string') return column;
      const bytes = await unpack(column.values);
      return column.texts
        ? { ...column, values: new Uint32Array(bytes), texts: column.texts.map(printable) }
        : columnOf(column.name, new Float64Array(bytes));
    });
    const [sideSizes, items] = await Promise.all([unpack(packed.sideSizes), unpack(packed.items)]);
    return new RuleSet(packed, new Uint32Array(sideSizes), new Uint32Array(items), await Promise.all(fields));
  }

  private constructor(
    { names, csv }: PackedRules,
    sideSizes: Uint32Array,
    readonly items: Uint32Array,
    /** The columns of the result. */
    readonly fields: Field[],
  ) {
    this.size = sideSizes.length / 2;
    this.names = names.map(printable);
    this.csv = csv;
    this.sideStarts = new Uint32Array(sideSizes.length + 1);
    for (let side = 0; side < sideSizes.length; side++)
      this.sideStarts[side + 1] = this.sideStarts[side] + sideSizes[side];
    this.noun = fields.includes('right') ? 'rule' : 'itemset';
    const sizes = (): Float64Array => new Float64Array(this.size).map((_, rule) => sideSizes[2 * rule]);
    this.shown = fields
      // A warning at the top of the page says so.
      .filter((field) => !(isText(field) && field.name === 'approximate'))
      .flatMap((field): Field[] =>
        field === 'left' && this.noun === 'itemset' ? [field, columnOf('size', sizes())] : [field],
      );
    this.columns = this.shown.filter(isNumeric);
    this.textColumns = this.shown.filter(isText);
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
