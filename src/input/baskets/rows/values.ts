// The value of each row, for --value: a cell or the product of two, rounded to millionths.

import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { Decimals } from '../../../wasm/read/columns/decimals.js';
import { plainNumber, shortestDecimal } from '../../cell-values.js';
import { textAt } from '../../item-text.js';
import { hasDecimalCommas, nameOfColumn } from '../../table.js';
import type { BatchRows } from './batch-rows.js';

/** In millionths: what the second double of a value counts. See tags.kernel.ts. */
const TEN_THOUSAND = 10n ** 10n;
const TOO_LARGE = 1e16;

/** Of plain numbers. A half is rounded away from 0. */
function exactMillionths(factors: string[]): bigint {
  let [product, divisor] = [1_000_000n, 1n];
  for (const factor of factors) {
    const [whole, fraction = ''] = shortestDecimal(factor).split('.');
    product *= BigInt(whole + fraction);
    divisor *= 10n ** BigInt(fraction.length);
  }
  return (2n * product + (product < 0n ? -divisor : divisor)) / (2n * divisor);
}

function faultOf(cells: string[], factors: (string | undefined)[], names: string[]): string | undefined {
  const bad = factors.indexOf(undefined);
  if (bad >= 0)
    return `"${cells[bad].slice(0, 40)}" in column ${names[bad]} is not a number. Write it as a plain one, such as 2.50 or 0.`;
  if (Math.abs(Number(factors[0]) * Number(factors[1] ?? 1)) < TOO_LARGE) return undefined;
  return `the value in ${names.join('*')} has more than 16 digits before the point. Use a larger unit.`;
}

export class ValueReader extends KernelUser {
  /** Two doubles for each row of the batch that is in the list. */
  readonly values = new Room(this.kernel);
  private readonly decimals = [new Decimals(this.kernel), new Decimals(this.kernel)];

  /** Rows without a value are rejected, and leave the list. */
  read(rows: BatchRows, indexes: number[]): this {
    const { kernel } = this;
    const { list, table } = rows;
    const hasCommas = hasDecimalCommas(table);
    const numbers = indexes.map((index, at) => this.decimals[at].readInPlace(rows.scalars(index), list, hasCommas));
    const values = this.values.fit(16 * rows.batch.rows);
    const round = (first: number, end: number): number =>
      kernel.call.roundProducts(numbers[0], numbers[1] ?? 0, list.address, first, end, values);
    const open: number[] = [];
    for (let place = round(0, list.count); place < list.count; place = round(place + 1, list.count)) open.push(place);
    if (open.length === 0) return this;

    const names = indexes.map((index) => nameOfColumn(table, index) ?? `${index + 1}`);
    const texts = indexes.map((index) => {
      const column = rows.storedScalars(index);
      return open.map((place) => textAt(kernel, column, list.at(place)));
    });
    const broken = new Set<number>();
    for (const [nth, place] of open.entries()) {
      const cells = texts.map((column) => column[nth]);
      const factors = cells.map((cell) => (table.missing?.includes(cell) ? undefined : plainNumber(cell, hasCommas)));
      const fault = faultOf(cells, factors, names);
      if (fault) {
        rows.reject(list.at(place), fault);
        broken.add(place);
        continue;
      }
      // Most of these were only spelled in a way that the kernel does not read.
      for (const [at, factor] of factors.entries()) kernel.floats(numbers[at] + 8 * place, 1)[0] = Number(factor);
      if (round(place, place + 1) > place) continue;
      const exact = exactMillionths(factors as string[]);
      kernel.floats(values + 16 * list.at(place), 2).set([Number(exact % TEN_THOUSAND), Number(exact / TEN_THOUSAND)]);
    }
    if (broken.size > 0) list.keep((place) => !broken.has(place));
    return this;
  }
}
