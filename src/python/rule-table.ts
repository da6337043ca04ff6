// A data frame of rules that comes from Python. As objects its numbers stay numbers, which is several times as fast as
// reading its file like any other table.

import { readFileSync } from 'node:fs';
import type { DataType } from '@uwdata/flechette';
import { rulesInMemory } from '../api/saved/rule-source.js';
import { fieldOf, type Row } from '../input/rules/rule-rows.js';
import { UsageError } from '../model/errors.js';
import { snakeCase } from '../model/options/spelling.js';
import { MEASURES } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';
import type { GivenRule, GivenRules } from '../model/results/rule-list.js';
import { KNOWN_MEASURES } from '../wasm/rules/derived-measures.js';

/** The path of a file of rules, or of the Arrow file of a data frame. */
export type SentRules = string | { table?: string } | undefined;

/** A cell beside the sides, whose column has this type. */
type CellReader = (cell: unknown, type: DataType) => unknown;

const asFigure: CellReader = (cell) => (typeof cell === 'bigint' ? Number(cell) : cell);

const [DATE, TIMESTAMP] = [8, 10];

/** Dates become text, and so does a number with more digits than a double keeps. */
const asShown: CellReader = (cell, type) => {
  if (typeof cell === 'bigint') return Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
  if (typeof cell !== 'number' || (type.typeId !== DATE && type.typeId !== TIMESTAMP)) return cell;
  const moment = new Date(cell).toISOString().replace('.000', '');
  return 'timezone' in type && type.timezone ? moment : moment.replace(/(T00:00:00)?Z/, '');
};

async function openFrame(rules: SentRules, read = asFigure) {
  const path = typeof rules === 'object' ? rules.table : undefined;
  if (path === undefined) throw new UsageError('The rules must be a data frame of them, or a part of it.');
  const table = (await import('@uwdata/flechette')).tableFromIPC(readFileSync(path), { useBigInt: true });
  const names = table.names as string[];
  // Two columns that stand for one field keep their names.
  const fields = names.map((name) => fieldOf(name)).map((field, at) => (names.includes(field) ? names[at] : field));
  const firstRows = (length: number): GivenRule[] => {
    const rows = Array.from({ length }, (): Row => ({}));
    for (const [at, field] of fields.entries()) {
      const [column, isSide] = [table.getChildAt(at), /^(antecedent|consequent)$/.test(field)];
      for (let row = 0; row < length; row++) {
        const cell = column.at(row);
        rows[row][field] = isSide ? cell : read(cell, column.type);
      }
    }
    return rows as GivenRule[];
  };
  return { length: table.numRows, fields, firstRows };
}

export async function receivedRules(rules: SentRules): Promise<GivenRules> {
  if (typeof rules === 'string') return rules;
  const { length, firstRows } = await openFrame(rules);
  return firstRows(length);
}

export async function explorerPage(rules: SentRules, title: string): Promise<string> {
  const { length, fields, firstRows } = await openFrame(rules, asShown);
  const absent = KNOWN_MEASURES.find((name) => !fields.includes(name));
  if (absent)
    throw new UsageError(`The rules have no column ${absent}. Keep ${KNOWN_MEASURES.join(', ')}, as rules gives them.`);
  const { givenRulesPage } = await import('../output/report/result-pages.js');
  const { MOST_ROWS } = await import('../output/report/explorer-block.js');
  const first = await rulesInMemory(firstRows(Math.min(length, MOST_ROWS)), {}).objects();
  for (const [row, rule] of (first as Rule[]).entries()) {
    const lacking = ['count' as const, ...MEASURES].find(
      (name) => fields.includes(name) && Number.isNaN(Number(rule[name] ?? Number.NaN)),
    );
    if (lacking)
      throw new UsageError(`The rules, row ${row + 1}: ${snakeCase(lacking)} is not a number. Drop such rows.`);
  }
  return givenRulesPage(title, first as Rule[], fields, length);
}
