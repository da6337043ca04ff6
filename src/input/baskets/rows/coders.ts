// The coders that clean a column's values, each once: as items, or as cells that are only compared.

import { currentTask } from '../../../engine/index.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { Coder } from '../../../wasm/read/columns/coder.js';
import type { Column, RowList } from '../../../wasm/read/columns/columns.js';
import { cleanItem } from '../../item-text.js';
import { itemOfKey, keysOf } from '../item-keys.js';

const MOST_CODER_BYTES = 32 << 20;

/** Whether a coder has grown to where it must be emptied. Most values of such a column do not come again. */
export const isOvergrown = (coder: Pick<Coder, 'bytes'>, keptBytes = 0): boolean =>
  coder.bytes > keptBytes + Math.min(MOST_CODER_BYTES, currentTask().memory / 8);

/** The items that a coder has numbered, from number `first` on. */
export function codedItems(kernel: Kernel, coder: Coder, first: number): string[] {
  if (first >= coder.size) return [];
  const [start, end] = coder.list(first);
  return keysOf(kernel.bytes.subarray(start, end)).map(itemOfKey);
}

/** It gives a cell one number, or none if it is empty. */
export function cellCoder(kernel: Kernel, lowercase = false): Coder {
  return new Coder(kernel, {
    separator: ',',
    lowercase,
    itemsOf: (text) => [cleanItem(text, lowercase)].filter(Boolean),
  });
}

const NO_CELL = -1;

/** The number of each row's cell, or `NO_CELL`. */
function numberCells(kernel: Kernel, coder: Coder, column: Column, rows: RowList): Int32Array {
  const { offsets, items } = coder.code(column, rows);
  const { ints } = kernel;
  const numbers = new Int32Array(rows.count);
  for (let index = 0, offset = offsets >> 2; index < numbers.length; index++, offset++)
    numbers[index] = ints[offset] < ints[offset + 1] ? ints[(items >> 2) + ints[offset]] : NO_CELL;
  return numbers;
}

/** Finds cells among some values, without making strings. */
export class ValueSet {
  private readonly coder: Coder;
  /** The place in the given values of each that the coder has numbered. */
  private readonly places: number[] = [];
  private readonly ownBytes: number;

  /** The values are clean, and none is empty. */
  constructor(
    private readonly kernel: Kernel,
    private readonly values: string[],
    lowercase = false,
  ) {
    this.coder = cellCoder(kernel, lowercase);
    this.restart();
    this.ownBytes = this.coder.bytes;
  }

  /** For each row in the list, its cell's place in the values, or -1. `placeOfOther` gets each other cell once. */
  placesOf(column: Column, rows: RowList, placeOfOther?: (cell: string) => number): Int32Array {
    const { coder, places } = this;
    if (isOvergrown(coder, 2 * this.ownBytes)) this.restart();
    const found = numberCells(this.kernel, coder, column, rows);
    if (placeOfOther) for (const cell of codedItems(this.kernel, coder, places.length)) places.push(placeOfOther(cell));
    for (let index = 0; index < found.length; index++) {
      const number = found[index];
      found[index] = number !== NO_CELL && number < places.length ? places[number] : -1;
    }
    return found;
  }

  private restart(): void {
    this.coder.empty();
    this.places.length = 0;
    for (const [place, value] of this.values.entries()) this.places[this.coder.numberOf(value)] = place;
  }
}

/** Judges cells, each different one once. */
export class CellJudge<Verdict> {
  private readonly coder: Coder;
  /** That of an empty cell, and then by the coder's numbers. */
  private readonly verdicts: Verdict[];

  constructor(
    private readonly kernel: Kernel,
    private readonly judge: (cell: string) => Verdict,
  ) {
    this.coder = cellCoder(kernel);
    this.verdicts = [judge('')];
  }

  /** One for each row in the list. */
  verdictsOn(column: Column, rows: RowList): Verdict[] {
    const { kernel, coder, verdicts } = this;
    if (isOvergrown(coder)) {
      coder.empty();
      verdicts.length = 1;
    }
    const numbers = numberCells(kernel, coder, column, rows);
    for (const cell of codedItems(kernel, coder, verdicts.length - 1)) verdicts.push(this.judge(cell));
    const found = new Array<Verdict>(numbers.length);
    for (let index = 0; index < numbers.length; index++) found[index] = verdicts[numbers[index] - NO_CELL];
    return found;
  }
}
