// The task that reads the numbers of the columns that may get bins.

import { currentTask } from '../../../engine/index.js';
import { concatNumbers } from '../../../model/arrays.js';
import { sortedDoubles } from '../../../wasm/read/columns/decimals.js';
import { cached } from '../../cached.js';
import { comparable } from '../../detect/columns.js';
import { textAt } from '../../item-text.js';
import { layoutColumns, nameOfColumn, type TableRange } from '../../table.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { NOT_A_NUMBER, NumberReader } from '../rows/numbers.js';
import { readRows } from '../rows/rows.js';
import type { SortedBlock } from './ranks.js';

export interface SurveyPlan {
  /** The columns that must hold numbers, by `comparable` names. */
  named: string[];
  /** Whether any other column may. */
  takesOthers: boolean;
  /** Whether the values are wanted, and not only their figures. */
  keepsValues: boolean;
  skipBadRows: boolean;
}

export interface ColumnFigures {
  column: string;
  name: string;
  /** How many baskets have a number, and how many other text. */
  numbers: number;
  texts: number;
  least: number;
  greatest: number;
  /** The first text, and its place. */
  example?: [cell: string, range: TableRange, position: number];
}

export type Surveyed = SortedBlock | ColumnFigures;

/** A column that has this many more texts than numbers is plainly not one of numbers. */
const ENOUGH_TEXTS = 100;
const MOST_HELD_VALUES = 1 << 20;

class ColumnValues {
  readonly figures: ColumnFigures;
  private readonly values: Float64Array[] = [];
  /** In the place of `values`, where rows have weights. */
  private readonly weights = new Map<number, number>();

  constructor(column: string, name: string) {
    const [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    this.figures = { column, name, numbers: 0, texts: 0, least, greatest };
  }

  add(rows: BatchRows, column: number, numbers: Float64Array, keepsValues: boolean): void {
    const { figures } = this;
    const listed = rows.list.rows.slice();
    const { weights } = rows;
    let { least, greatest } = figures;
    let kept = 0;
    for (let index = 0; index < numbers.length; index++) {
      const value = numbers[index];
      const weight = weights ? weights[listed[index]] : 1;
      if (weight === 0 || Number.isNaN(value)) continue;
      if (value === NOT_A_NUMBER) {
        this.addText(rows, column, listed[index], weight);
        continue;
      }
      figures.numbers += weight;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (weights && keepsValues) this.weights.set(value, (this.weights.get(value) ?? 0) + weight);
      else numbers[kept++] = value;
    }
    Object.assign(figures, { least, greatest });
    if (keepsValues && figures.texts === 0) this.values.push(numbers.subarray(0, kept));
  }

  private addText(rows: BatchRows, column: number, row: number, weight: number): void {
    this.figures.texts += weight;
    this.figures.example ??= [textAt(rows.kernel, rows.scalars(column), row), rows.range, rows.batch.positionOf(row)];
  }

  *flush(): Generator<SortedBlock> {
    const { weights, figures } = this;
    const all = concatNumbers(Float64Array, this.values.splice(0));
    if (all.length > 0) yield { column: figures.column, values: sortedDoubles(all) };
    if (weights.size === 0) return;
    const values = Float64Array.from(weights.keys()).sort();
    const sums = values.map((value) => weights.get(value) as number);
    for (let index = 1; index < sums.length; index++) sums[index] += sums[index - 1];
    weights.clear();
    yield { column: figures.column, values, sums };
  }
}

export function surveyColumns(partition: Iterable<TableRange>, plan: SurveyPlan): Promise<Iterable<Surveyed>> {
  return readRows(partition, plan, function* (cursor, ranges): Generator<Surveyed> {
    const reader = new NumberReader(cursor.kernel);
    const all = new Map<string, ColumnValues>();
    const mostHeld = Math.min(MOST_HELD_VALUES, currentTask().memory / 64);
    let held = 0;
    for (const rows of cursor.over(ranges)) {
      const columns = layoutColumns(rows.table).map((column) => {
        const name = nameOfColumn(rows.table, column) as string;
        return { column, name, key: comparable(name) };
      });
      // A row that is skipped for one column counts in none.
      for (const { column, key } of columns)
        if (plan.skipBadRows && plan.named.includes(key)) reader.required(rows, column);
      for (const { column, name, key } of columns) {
        const isNamed = plan.named.includes(key);
        if (!isNamed && !plan.takesOthers) continue;
        const values = cached(all, key, () => new ColumnValues(key, name));
        if (values.figures.texts > values.figures.numbers + ENOUGH_TEXTS) continue;
        values.add(rows, column, isNamed ? reader.required(rows, column) : reader.read(rows, column), plan.keepsValues);
        held += rows.list.count;
      }
      if (held < mostHeld) continue;
      held = 0;
      for (const values of all.values()) yield* values.flush();
    }
    for (const values of all.values()) yield* [...values.flush(), values.figures];
  });
}
