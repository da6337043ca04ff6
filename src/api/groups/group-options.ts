// Checks the options of a question about groups or values, and works out the columns of its result.

import { valueColumns } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import { boundOption, option } from '../../model/options/spelling.js';
import { OPTION_GROUPS } from '../../model/options/table.js';
import type { CompareOptions, OptionName, RuleOptions, WriteOptions } from '../../model/options/types.generated.js';
import { measureNamed } from '../../model/results/measures.js';
import type { Figure } from '../../output/group-keys.js';
import { checkMineOptions, requireThreshold } from '../itemsets/mining-options.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { checkRuleOptions, checkSignificance } from '../rules/rule-options.js';
import { isDataset } from '../run/dataset-input.js';

export type GroupCommand = 'mine' | 'rules' | 'compare';
export type GroupOptions = CompareOptions & Partial<WriteOptions>;
export type GroupRequest = ReturnType<typeof checkGroupOptions>;

export const isAboutGroupsOrValues = ({ by, value, sortBy }: GroupOptions): boolean =>
  (by ?? value) !== undefined || measureNamed(sortBy ?? '') === 'value';

/** The option that a refusal blames. */
export const causeOf = ({ by, against }: GroupOptions): string =>
  option(by !== undefined ? 'by' : against !== undefined ? 'against' : 'value');

function checkInputs(input: unknown, options: GroupOptions): void {
  for (const each of [input, options.against]) {
    const kind = each instanceof PreparedBaskets ? 'Prepared baskets' : isDataset(each) && "A dataset's baskets";
    if (kind) throw new UsageError(`${kind} cannot be used with ${causeOf(options)}. Give the table itself.`);
  }
}

function checkValue(options: GroupOptions, sortBy: string): void {
  const columns = valueColumns(options);
  if (sortBy === 'value' && columns.length === 0)
    throw new UsageError(`${option('sortBy', 'value')} needs ${option('value')}, the column with each row's amount.`);
  if (columns.length > 2 || columns.includes(''))
    throw new UsageError(`${option('value')} takes a column, or two as in ${option('value', 'quantity*price')}.`);
  if (columns.length > 0 && options.basket === undefined)
    throw new UsageError(`${option('value')} needs a table with an item a row. Add ${option('basket')}.`);
}

function checkComparison(options: GroupOptions): void {
  if ((options.by === undefined) === (options.against === undefined))
    throw new UsageError(`Say what to compare, with either ${option('by')} or ${option('against')}.`);
  for (const side of ['min', 'max'] as const)
    if (options[side]?.p !== undefined)
      throw new UsageError(
        `In a comparison, p is that of the difference. Use ${option('significance')} in place of ${boundOption(side, 'p')}.`,
      );
  if (options.confidence !== undefined) return;
  const forRules = OPTION_GROUPS['Which rules'].find(
    (row) => optionsOf('compare').get(row.name) === row && (options as Record<string, unknown>)[row.name],
  );
  if (forRules) {
    const { name, kind } = forRules;
    const named = kind === 'bounds' ? 'A bound on a measure' : option(name as OptionName);
    throw new UsageError(`${named} is for rules. To compare those, add ${option('confidence')}.`);
  }
}

function columnsFor(
  ofRules: ReturnType<typeof checkRuleOptions> | undefined,
  areCompared: boolean,
  hasValues: boolean,
) {
  const rest: Figure[] = ['restCount', ofRules ? 'restConfidence' : 'restSupport', 'ratio', 'p'];
  const around = (own: Figure[], ofRest: Figure[]): Figure[] => [
    'count',
    ...(areCompared ? [...own.filter((figure) => figure !== 'p'), ...ofRest] : own),
    ...(hasValues ? (['value'] as const) : []),
  ];
  return {
    figures: around(ofRules?.measures ?? ['support'], rest),
    shown: around(['support', ...(ofRules?.tableMeasures ?? [])], rest.slice(1)),
  };
}

export function checkGroupOptions(command: GroupCommand, input: unknown, options: GroupOptions, defaultLimit: number) {
  const areCompared = command === 'compare';
  const areRules = command === 'rules' || (areCompared && options.confidence !== undefined);
  const hasGroups = (options.by ?? options.against) !== undefined;
  const hasValues = options.value !== undefined;
  const sortBy = measureNamed(options.sortBy ?? (areCompared ? 'p' : 'support')) as Figure;
  if (areCompared) checkComparison(options);
  checkInputs(input, options);
  checkValue(options, sortBy);
  if (hasGroups && options.limit !== undefined)
    throw new UsageError(`${option('limit')} would cut the groups unevenly. Drop it, or ${causeOf(options)}.`);
  if (options.algorithm === 'sample')
    throw new UsageError(
      `${causeOf(options)} needs exact counts, which ${option('algorithm', 'sample')} does not give.`,
    );
  const isOwnOrder = ['p', 'ratio', 'value', 'support'].includes(sortBy);
  if (!areRules && !isOwnOrder)
    throw new UsageError(
      `${option('sortBy', options.sortBy)} is for rules. To compare those, add ${option('confidence')}.`,
    );

  const mining = checkMineOptions(options, defaultLimit, hasGroups);
  const needsThreshold = areCompared || sortBy !== 'support' || options.significance !== undefined;
  if (needsThreshold && !mining.threshold) {
    const why = areCompared ? 'Only frequent patterns are compared' : `Which rows come first depends on the threshold`;
    throw new UsageError(`${why}. Add ${option('support', '1%')} or ${option('minCount', 50)}.`);
  }
  requireThreshold(mining);
  // A comparison has its own test, and its rules have none.
  const untested = areCompared ? { significance: undefined, correction: undefined } : {};
  const byMeasure = sortBy === 'value' || (areCompared && isOwnOrder) ? { sortBy: undefined } : {};
  const ruleOptions = { ...options, ...untested, ...byMeasure } as RuleOptions;
  const ofRules = areRules ? checkRuleOptions({ ...mining, options: ruleOptions }) : undefined;
  return {
    ...{ mining: { ...mining, options: ruleOptions }, ofRules, hasGroups },
    significance: areCompared ? checkSignificance(options) : undefined,
    style: { sortBy, areRules, areCompared, hasValues, ...columnsFor(ofRules, areCompared, hasValues) },
  };
}
