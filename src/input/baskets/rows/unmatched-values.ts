// The values of a condition that no cell has. Tasks tally what they meet, and the driver words a warning.

import type { Counters } from '../../../engine/index.js';
import { sumOf } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import { formatCount } from '../../../model/text.js';
import { parseMoment, parseNumber, parseTruth } from '../../cell-values.js';
import { conditionsOf, type Equality } from '../../conditions.js';
import { comparable } from '../../detect/columns.js';
import type { OpenedTable } from '../../formats/open-tables.js';
import { cleanItem } from '../../item-text.js';
import type { InputOptions } from '../../options.js';
import { folderColumns } from '../../sources/folder-columns.js';
import { nameOfColumn } from '../../table.js';
import { talliesOf, tallyName } from '../../tallies.js';

/** A task looks for a near value among so many different cells, and for so many of the values. */
const MOST_CELLS = 10_000;
const MOST_VALUES = 8;

const subjectOf = (column: string, value: string): string => `${comparable(column)}=${value}`;
const folded = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/[\u0300-\u036f\s'"_.-]/g, '')
    .toLowerCase();

/** Whether they differ in one character, or in the order of two. */
function areOneSlipApart(one: string, other: string): boolean {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  const [rest, otherRest] = [one.slice(at), other.slice(at)];
  const swapped = rest.charAt(1) + rest.charAt(0) + rest.slice(2);
  return [rest.slice(1), swapped].includes(otherRest) || [rest, rest.slice(1)].includes(otherRest.slice(1));
}

/** How likely a cell is to be what the value was meant for: 2 for another spelling of it, 1 for a slip, or 0. */
function nearnessTo(value: string): (cell: string) => number {
  const [number, truth, moment, plain] = [
    parseNumber(value, false),
    parseTruth(value),
    parseMoment(value),
    folded(value),
  ];
  return (cell) => {
    if (truth !== undefined && cell.length < 12 && parseTruth(cell) === truth) return 2;
    if (!Number.isNaN(number)) return Number(cell.replace(',', '.')) === number ? 2 : 0;
    if (moment) return (['dmy', 'mdy'] as const).some((order) => parseMoment(cell, order)?.[0] === moment[0]) ? 2 : 0;
    if (Math.abs(cell.length - value.length) > 2) return 0;
    const own = folded(cell);
    return own === plain ? 2 : Number(plain.length > 3 && areOneSlipApart(own, plain));
  };
}

/** One task's tallies for one condition. */
export class ValueWatch {
  private unmatched: string[][];
  private readonly matched = new Set<string>();
  private readonly near: { value: string; nearnessOf(cell: string): number; best: number }[];
  private cells = 0;

  constructor(
    private readonly counters: Counters,
    private readonly column: string,
    { values }: Equality,
  ) {
    this.unmatched = values;
    this.near = values.slice(0, MOST_VALUES).map(([value]) => ({ value, nearnessOf: nearnessTo(value), best: 0 }));
  }

  /** A long list is not gone through for each batch, and so is watched to the end. */
  get isDone(): boolean {
    if (this.unmatched.length <= MOST_VALUES)
      this.unmatched = this.unmatched.filter((texts) => !texts.some((text) => this.matched.has(text)));
    return this.unmatched.length === 0;
  }

  get wantsOthers(): boolean {
    return this.cells < MOST_CELLS;
  }

  match(text: string): void {
    this.matched.add(text);
    this.counters.add(tallyName('matched', subjectOf(this.column, text)));
  }

  meetOther(cell: string): void {
    if (this.cells++ === 0) this.counters.add(tallyName('cell', comparable(this.column), cell.slice(0, 40)));
    for (const near of this.wantsOthers ? this.near : []) {
      const nearness = near.nearnessOf(cell);
      if (nearness <= near.best) continue;
      near.best = nearness;
      this.counters.add(tallyName(`near ${nearness}`, subjectOf(this.column, near.value), cell));
    }
  }
}

function isWhollyRead({ table: { storage }, ranges }: OpenedTable): boolean {
  const rows = sumOf(storage.blocks?.map((block) => block.rows) ?? []);
  return ranges.length > 0 && sumOf(ranges.map(({ start, end }) => end - start)) >= rows;
}

/** The values with the texts that the column's type in each table calls for, and where it has none its folder's text. */
function columnIn(tables: OpenedTable[], column: string): { asStored: string[][]; inFolders: string[] } {
  const isOwn = (other: string): boolean => comparable(other) === comparable(column);
  const found = tables.map(({ table, file }) => {
    const filters = table.filters.filter((own) => isOwn(nameOfColumn(table, own.column) ?? `${own.column + 1}`));
    const folder = filters.length === 0 ? folderColumns(file.name).find(([own]) => isOwn(own)) : undefined;
    return { values: filters.flatMap(({ condition }) => ('values' in condition ? condition.values : [])), folder };
  });
  return {
    asStored: found.flatMap(({ values }) => values),
    inFolders: found.flatMap(({ folder }) => (folder ? [cleanItem(folder[1], false)] : [])),
  };
}

/** The command gives a list as its parts and as a whole, which may be one value with a comma. Either will do. */
function absentAmong(values: string[], found: Set<string>, hasNear: (value: string) => unknown): string[] {
  const [given, met] = [new Set(values), new Set(found)];
  for (const whole of values.filter((value) => value.includes(','))) {
    const parts = whole.split(',').map((part) => cleanItem(part, false));
    if (!parts.every((part) => part === '' || given.has(part))) continue;
    const isOneValue = found.has(whole) || (!parts.some((part) => found.has(part)) && hasNear(whole));
    for (const other of isOneValue ? parts : [whole]) met.add(other);
  }
  return values.filter((value) => value !== '' && !met.has(value));
}

export function unmatchedValues(
  tables: OpenedTable[],
  { where, limit }: InputOptions,
  name: 'where' | 'joinWhere',
  counters: Counters,
): string[] {
  const [matched, cells, ...near] = ['matched', 'cell', 'near 2', 'near 1'].map((kind) => talliesOf(counters, kind));
  const conditions = conditionsOf(where).flatMap(([column, own]) => own.map((condition) => ({ column, condition })));
  const isCut = limit !== undefined;
  return conditions.flatMap(({ column, condition }) => {
    if ('bound' in condition) return [];
    const { asStored, inFolders } = columnIn(tables, column);
    if (inFolders.length + asStored.length === 0) return [];
    const isMatched = (text: string): boolean => inFolders.includes(text) || matched.has(subjectOf(column, text));
    const found = new Set(
      [...condition.values, ...asStored].filter((texts) => texts.some(isMatched)).map(([value]) => value),
    );
    const meantBy = (value: string): string | undefined =>
      near.map((tallies) => tallies.get(subjectOf(column, value))?.example).find(Boolean) ??
      inFolders.find(nearnessTo(value));
    const absent = absentAmong(
      condition.values.map(([value]) => value),
      found,
      meantBy,
    );
    const value = absent.slice(0, MOST_VALUES).find(meantBy) ?? absent[0];
    if (value === undefined) return [];

    const [meant, example] = [meantBy(value), cells.get(comparable(column))?.example ?? inFolders[0]];
    // The value may be in a part that a limit, or another condition, kept from being read.
    const isSure = asStored.length === 0 || (!isCut && (conditions.length === 1 || tables.every(isWhollyRead)));
    if (!isSure && !meant && (isCut || found.size > 0 || condition.operator === '!=')) return [];
    const others = absent.length > 1 ? `, nor ${formatCount(absent.length - 1)} more of the values` : '';
    const cure = meant
      ? `Did you mean "${meant}"?`
      : `Check the spelling${example ? `: the column has values such as "${example}"` : ''}.`;
    return [
      `${option(name)}: no row${isSure ? '' : ' that was read'} has "${value}" in column ${column}${others}. ${cure}`,
    ];
  });
}
