// Rules that come back from Python, perhaps filtered or reordered there.

import { readFileSync } from 'node:fs';
import { UsageError } from '../model/errors.js';
import { snakeCase } from '../model/options/spelling.js';
import { MEASURES } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';

const SIDES = ['antecedent', 'consequent'];
const NEEDED = [...SIDES, 'count', 'support', 'confidence', 'lift'];

/** A rule becomes an object only when it is asked for. */
export type RuleTable = Pick<Rule[], 'length' | 'slice'> & { approximate: boolean };

function itemsIn(cell: unknown): string[] | undefined {
  const items = typeof cell === 'object' && cell !== null ? Array.from(cell as Iterable<unknown>) : [];
  return items.length > 0 && !items.includes(null) ? items.map(String) : undefined;
}

const numberIn = (cell: unknown): number | undefined =>
  typeof cell === 'number' || typeof cell === 'bigint' ? Number(cell) : undefined;

/** A data frame comes as the path of its Arrow file. */
export function pathOfRules(rules: string | { table?: string } | undefined): string {
  const path = typeof rules === 'object' ? rules.table : rules;
  if (path === undefined) throw new UsageError('The first argument must be the data frame of rules, or a part of it.');
  return path;
}

export async function readRuleTable(rules: string | { table?: string } | undefined): Promise<RuleTable> {
  const path = pathOfRules(typeof rules === 'object' ? rules : undefined);
  const table = (await import('@uwdata/flechette')).tableFromIPC(readFileSync(path), { useBigInt: true });
  const names: string[] = table.names as string[];
  const lacking = NEEDED.find((name) => !names.includes(name));
  if (lacking)
    throw new UsageError(`The rules have no column ${lacking}. Keep ${NEEDED.join(', ')}, as rules returns them.`);
  const fields = [...SIDES, 'count', ...MEASURES].filter((field) => names.includes(snakeCase(field)));
  const columns = fields.map((field) => table.getChild(snakeCase(field)));

  const cellAt = (field: string, index: number, row: number): unknown => {
    const isSide = index < SIDES.length;
    const value = (isSide ? itemsIn : numberIn)(columns[index].at(row));
    if (value !== undefined) return value;
    const wanted = isSide ? 'a list of items' : 'a number';
    throw new UsageError(
      `The rules, row ${row + 1}: ${snakeCase(field)} is not ${wanted}. Keep it as rules returns it.`,
    );
  };
  const ruleAt = (row: number): Rule =>
    Object.fromEntries(fields.map((field, index) => [field, cellAt(field, index, row)])) as unknown as Rule;
  const length = table.numRows;
  return {
    length,
    approximate: names.includes('approximate'),
    slice: (from = 0, to = length) => Array.from({ length: Math.min(to, length) - from }, (_, n) => ruleAt(from + n)),
  };
}
