// The rules that recommendations are made from: a saved file, or objects.

import type { Context } from '../../engine/index.js';
import { partOfRules, readRulePart } from '../../input/rule-parts.js';
import { nextLineStart, splitRanges } from '../../input/sources/lines.js';
import { gatherSources, isLocal } from '../../input/sources/sources.js';
import { storedPart } from '../../input/sources/spool.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { option, servesPython } from '../../model/options/spelling.js';
import { type Measure, USUAL_MEASURES } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { joinRuleParts, type RulePart } from '../../model/results/rule-list.js';
import { derivedMeasure } from '../../wasm/rules/derived-measures.js';
import { MAY_BE_INFINITE } from '../../wasm/rules/saved-rules.js';
import { damaged, isItemList, openSaved, type SavedFile, savedRows } from '../saved/saved.js';

export interface RuleSource {
  /** Whether they were mined with --lowercase. */
  lowercase: boolean;
  /** Each has the measure that ranks them. */
  objects(): Iterable<Rule> | AsyncIterable<Rule>;
  /** The same in typed arrays. */
  arrays(): Promise<RulePart>;
}

const RULES_PER_PART = 1 << 14;

const withMeasure = (rule: Rule, measure: Measure): Rule =>
  rule[measure] === undefined ? { ...rule, [measure]: derivedMeasure(measure, rule) } : rule;

export function rulesInMemory(given: Iterable<Rule>, sortBy: Measure): RuleSource {
  const rules = Array.from(given, (rule) => withMeasure(rule, sortBy));
  return { lowercase: false, objects: () => rules, arrays: async () => joinRuleParts([partOfRules(rules, sortBy)]) };
}

async function* parseRules(saved: SavedFile, sortBy: Measure, signal: AbortSignal): AsyncGenerator<Rule> {
  for await (const [row, line] of savedRows(saved, signal)) {
    for (const name of MAY_BE_INFINITE) if (row[name] === null) row[name] = Number.POSITIVE_INFINITY;
    const isRule =
      isItemList(row.antecedent) &&
      isItemList(row.consequent) &&
      ['count', ...USUAL_MEASURES].every((name) => typeof row[name] === 'number') &&
      (row[sortBy] === undefined || typeof row[sortBy] === 'number');
    if (!isRule) throw damaged(saved.file, line, 'this is not a rule with its measures');
    yield withMeasure(row as unknown as Rule, sortBy);
  }
}

async function parseParts(rules: AsyncIterable<Rule>, sortBy: Measure): Promise<RulePart[]> {
  const [parts, pending]: [RulePart[], Rule[]] = [[], []];
  for await (const rule of rules)
    if (pending.push(rule) === RULES_PER_PART) parts.push(partOfRules(pending.splice(0), sortBy));
  return [...parts, partOfRules(pending, sortBy)];
}

/** Nothing if the file is not as basketmill wrote it. */
async function readParts(
  context: Context,
  { file, header }: SavedFile,
  sortBy: Measure,
): Promise<RulePart[] | undefined> {
  const whole = { file, start: header ? nextLineStart(file, 1) : 0, end: file.size };
  const ranges = splitRanges([whole], context.partitionsFor(file.size));
  const read = await context.fromPartitions('rules', ranges).map(readRulePart, sortBy).named('read rules').collect();
  const parts = read.filter((part) => part !== null);
  const rows = sumOf(parts.map(({ count }) => count.length));
  return parts.length === read.length && rows === (header?.rows ?? rows) ? parts : undefined;
}

export async function openSavedRules(context: Context, path: string, sortBy: Measure): Promise<RuleSource> {
  const sources = await gatherSources(context, path);
  const saved = sources.length === 1 && isLocal(sources[0]) ? await openSaved(context, sources[0]) : undefined;
  const file = saved && (saved.kind ? saved.file : storedPart(saved.source));
  if (file?.size === 0) return rulesInMemory([], sortBy);
  if (saved?.kind !== 'rules') {
    const cure = servesPython()
      ? 'Give the data frame of rules, or read one with pandas.'
      : `Make one with: basketmill rules INPUT ... ${option('save')} FILE`;
    throw new UsageError(`${file?.name ?? 'That'} is not a file of rules. ${cure}`);
  }
  const objects = (): AsyncIterable<Rule> => parseRules(saved, sortBy, context.signal);
  return {
    lowercase: saved.header?.lowercase ?? false,
    objects,
    arrays: async () =>
      joinRuleParts((await readParts(context, saved, sortBy)) ?? (await parseParts(objects(), sortBy))),
  };
}
