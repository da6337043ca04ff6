// The one reader of the rules that a user gives: saved ones, any table of them, or objects.

import type { Context } from '../../engine/index.js';
import { kindOfOutput } from '../../input/detect/own-output.js';
import { parseRuleLine } from '../../input/rules/rule-lines.js';
import { partOfRules, readRulePart } from '../../input/rules/rule-parts.js';
import { type Row, RuleRows } from '../../input/rules/rule-rows.js';
import { type RuleRow, readRuleTable, restoreInfinities } from '../../input/rules/rule-table.js';
import { type InputFile, readBytes } from '../../input/sources/files.js';
import { nextLineStart, splitRanges } from '../../input/sources/lines.js';
import { gatherSources, isLocal, type Source } from '../../input/sources/sources.js';
import { storedPart } from '../../input/sources/spool.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { commandName, option } from '../../model/options/spelling.js';
import { MEASURES, type Measure, USUAL_MEASURES } from '../../model/results/measures.js';
import {
  type AnyRule,
  type GivenRule,
  type GivenRules,
  joinRuleParts,
  type RulePart,
} from '../../model/results/rule-list.js';
import { damaged, isItemList, openSaved, type SavedFile, savedRows } from './saved.js';

type Rules = Iterable<AnyRule> | AsyncIterable<AnyRule>;

/** In the order in which they were given. A side's items are clean and all differ, and an antecedent may have none. */
export interface RuleSource {
  /** Whether they were saved with --lowercase. */
  lowercase: boolean;
  /** With all of their numbers. */
  objects(): Promise<Rules>;
  /** In typed arrays, with only the numbers that rank them. */
  arrays(): Promise<RulePart>;
}

interface Reading {
  /** The column that is to rank the rules, which each must have. Without it, only their sides are sure to be read. */
  sortBy?: string;
  /** Is told of a guessed encoding. */
  warn?(warning: string): unknown;
}

const RULES_PER_PART = 1 << 14;

async function partsOf(rules: Rules, sortBy = 'count'): Promise<RulePart[]> {
  const [parts, pending]: [RulePart[], AnyRule[]] = [[], []];
  await forEachRule(rules, (rule) => {
    if (pending.push(rule) === RULES_PER_PART) parts.push(partOfRules(pending.splice(0), sortBy));
  });
  return [...parts, partOfRules(pending, sortBy)];
}

/** Rules in memory are not awaited one by one, which would take several times as long. */
export async function forEachRule(rules: Rules, visit: (rule: AnyRule) => void): Promise<void> {
  if (Symbol.iterator in rules) for (const rule of rules) visit(rule);
  else for await (const rule of rules) visit(rule);
}

export function checkGivenRules(rules: unknown): void {
  if (typeof rules !== 'string' && !Array.isArray(rules))
    throw new UsageError('The rules must be the path of a file of them, or a list of them.');
}

export function rulesInMemory(given: readonly GivenRule[], { sortBy }: Reading): RuleSource {
  const rows = new RuleRows('The list of rules', sortBy, given as readonly Row[]);
  const rules = given.map((row, index) => rows.ruleOf(Object(row), () => `The rules, row ${index + 1}`));
  return {
    lowercase: false,
    objects: async () => rules,
    arrays: async () => joinRuleParts(await partsOf(rules, sortBy)),
  };
}

function rulesInTable(context: Context, sources: Source[], { sortBy, warn = () => {} }: Reading): RuleSource {
  function* rulesOf(table: Iterable<RuleRow>): Generator<AnyRule> {
    const rows = new RuleRows('The table', sortBy);
    for (const [row, place] of table) yield rows.ruleOf(row, place);
  }
  const read = async (all: boolean): Promise<Rules> =>
    rulesOf(await readRuleTable(context, sources, { sortBy, all }, warn));
  return {
    lowercase: false,
    objects: () => read(true),
    arrays: async () => joinRuleParts(await partsOf(await read(false), sortBy)),
  };
}

function parseSpelledLine(file: InputFile, text: string, line: number): Row {
  const row = parseRuleLine(text);
  if (!row) throw damaged(file, line, 'this is not a rule, as the first line is');
  return row;
}

const isWholeRule = (row: Row): boolean =>
  isItemList(row.antecedent) &&
  isItemList(row.consequent) &&
  ['count', ...USUAL_MEASURES].every((name) => typeof row[name] === 'number');

async function* parseRules(saved: SavedFile, signal: AbortSignal, sortBy?: string): AsyncGenerator<AnyRule> {
  const { file, header } = saved;
  const rows = new RuleRows(file.name, sortBy);
  const parse = isSpelled(readBytes(file).toString()) ? parseSpelledLine : undefined;
  for await (const [row, line] of savedRows(saved, signal, parse)) {
    restoreInfinities(row);
    if (header && !isWholeRule(row)) throw damaged(file, line, 'this is not a rule with its measures');
    yield rows.ruleOf(row, () => `${file.name}, line ${line}`);
  }
}

/** Nothing if the file is not as basketmill wrote it. */
async function readParts(
  context: Context,
  { file, header }: SavedFile,
  sortBy = 'count',
): Promise<RulePart[] | undefined> {
  if (sortBy !== 'count' && !MEASURES.includes(sortBy as Measure)) return undefined;
  const whole = { file, start: header ? nextLineStart(file, 1) : 0, end: file.size };
  const ranges = context.fromPartitions('rules', splitRanges([whole], context.partitionsFor(file.size)));
  const read = await ranges
    .map(readRulePart, sortBy as Measure)
    .named('read rules')
    .collect();
  const parts = read.filter((part) => part !== null);
  const rows = sumOf(parts.map(({ count }) => count.length));
  return parts.length === read.length && rows === (header?.rows ?? rows) ? parts : undefined;
}

function rulesInLines(context: Context, saved: SavedFile, { sortBy }: Reading): RuleSource {
  const objects = async (): Promise<Rules> => parseRules(saved, context.signal, sortBy);
  return {
    lowercase: saved.header?.lowercase ?? false,
    objects,
    arrays: async () =>
      joinRuleParts((await readParts(context, saved, sortBy)) ?? (await partsOf(await objects(), sortBy))),
  };
}

const isSpelled = (head: string): boolean =>
  /^(?!\{")[^\n]* ==> [^\n]*(\(\d+, \S+\)|#CONF: [^\n]*)\s*(\n|$)/.test(head);

/** Is `rules` for those that are read a line at a time, and nothing for what may be a table. */
function kindOfRules(head: string): ReturnType<typeof kindOfOutput> {
  const kind = kindOfOutput(head);
  if (kind === 'saved' || kind === 'itemsets') return kind;
  if (/^\{\s*"antecedent":\s*\[".*"zhang":/.test(head) || isSpelled(head)) return 'rules';
  if (/^ *count {3}support {2}/.test(head))
    throw new UsageError(
      `The rules are in the format table, which rounds their numbers and cannot be read back. Write them again with ${option('save')}, or to a file such as rules.csv.`,
    );
  return undefined;
}

export async function openRules(context: Context, rules: GivenRules, reading: Reading = {}): Promise<RuleSource> {
  checkGivenRules(rules);
  if (typeof rules !== 'string') return rulesInMemory(rules, reading);
  return rulesInSources(context, await gatherSources(context, rules), reading);
}

export async function rulesInSources(context: Context, sources: Source[], reading: Reading): Promise<RuleSource> {
  if (sources.length !== 1 || !isLocal(sources[0])) return rulesInTable(context, sources, reading);
  const saved = await openSaved(context, sources[0], kindOfRules);
  if (saved.kind === 'rules') return rulesInLines(context, saved, reading);
  if (saved.kind)
    throw new UsageError(
      `${saved.file.name} is not a file of rules, but of itemsets. Give it to ${commandName('rules')} first.`,
    );
  return storedPart(saved.source).size === 0
    ? rulesInMemory([], reading)
    : rulesInTable(context, [saved.source], reading);
}
