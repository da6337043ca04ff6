// Refuses the options that a function does not have, and values of the wrong type, which would otherwise be ignored.

import type { ContextOptions } from '../../engine/index.js';
import type { InputOptions, RecordOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { MEASURES, measureNamed } from '../../model/results/measures.js';
import { nearName } from './near-name.js';
import type { MineOptions, RuleOptions, WriteOptions } from './option-types.js';

const isItem = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';

const KINDS = {
  text: ['a string', (value) => typeof value === 'string'],
  toggle: ['true or false', (value) => typeof value === 'boolean'],
  list: ['a string or an array of strings', (value) => [value].flat().every(isItem)],
  object: ['an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value)],
  callback: ['a function', (value) => typeof value === 'function'],
  /** Has a check of its own, with a more exact message. */
  other: ['', () => true],
} satisfies Record<string, [description: string, accepts: (value: unknown) => boolean]>;

/** The compiler sees to it that every option of `T` is listed. */
export type OptionKinds<T> = Record<keyof T, keyof typeof KINDS>;

function ofKind<Name extends string>(kind: keyof typeof KINDS, ...names: Name[]): Record<Name, keyof typeof KINDS> {
  return Object.fromEntries(names.map((name) => [name, kind])) as Record<Name, keyof typeof KINDS>;
}

export const CONTEXT_OPTIONS: OptionKinds<ContextOptions> = {
  ...ofKind('other', 'workers', 'partitions', 'memory', 'taskTimeout', 'retries'),
  ...ofKind('text', 'workDir', 'master'),
  ...ofKind('object', 'sparkConf', 'signal'),
  onProgress: 'callback',
};

export const RECORD_OPTIONS: OptionKinds<RecordOptions> = {
  ...ofKind('text', 'separator', 'encoding', 'sheet', 'collection'),
  ...ofKind('toggle', 'skipBadRows', 'header', 'quotes', 'verbatim'),
  ignore: 'list',
  where: 'object',
};

export const INPUT_OPTIONS: OptionKinds<InputOptions> = {
  ...ofKind('text', 'weight', 'split', 'tokenize', 'join', 'names', 'nameColumn', 'stopwords', 'aliases', 'hierarchy'),
  ...ofKind('text', 'separator', 'encoding', 'sheet', 'collection'),
  ...ofKind('toggle', 'oneHot', 'categorical', 'lowercase', 'dropEmpty', 'skipBadRows', 'header', 'quotes', 'verbatim'),
  ...ofKind('list', 'items', 'basket', 'ignore', 'exclude', 'missing', 'levels'),
  ...ofKind('object', 'where', 'joinWhere', 'cuts'),
  ...ofKind('other', 'atLeast', 'limit', 'bins'),
};

export const MINE_OPTIONS: OptionKinds<MineOptions> = {
  ...CONTEXT_OPTIONS,
  ...INPUT_OPTIONS,
  ...ofKind('other', 'support', 'minCount', 'top', 'minSize', 'maxSize', 'maxResults'),
  ...ofKind('other', 'algorithm', 'localMiner', 'buckets', 'hashTables', 'sample', 'seed'),
  ...ofKind('toggle', 'closed', 'maximal', 'verify'),
  containing: 'list',
};

export const RULE_OPTIONS: OptionKinds<RuleOptions> = {
  ...MINE_OPTIONS,
  ...ofKind('other', 'confidence', 'minAntecedent', 'maxAntecedent', 'minConsequent', 'maxConsequent', 'sortBy'),
  ...ofKind('object', 'min', 'max'),
  ...ofKind('list', 'antecedent', 'consequent', 'left', 'right', 'measures'),
  ...ofKind('other', 'significance', 'correction'),
  ...ofKind('toggle', 'pruneRedundant', 'dropMirrors'),
};

export const WRITE_OPTIONS: OptionKinds<WriteOptions> = {
  ...ofKind('other', 'output', 'format'),
  sort: 'toggle',
  report: 'text',
};

function cureFor(name: string, known: string[]): string {
  const near = nearName(name, known);
  if (near) return `Did you mean ${near}?`;
  const [, side, measure] = /^(min|max)[-_]*(.*)$/.exec(name.toLowerCase()) ?? [];
  const bounded = MEASURES.find((each) => each === measureNamed(measure));
  if (known.includes(side) && bounded) return `Write ${side}: { ${bounded}: ... }.`;
  if (Object.hasOwn(WRITE_OPTIONS, name)) return 'It belongs to writeItemsets, writeRules and the like.';
  return `Its options are ${known.join(', ')}.`;
}

export function checkOptionNames(caller: string, options: unknown, kinds: OptionKinds<Record<string, unknown>>): void {
  if (options === undefined) return;
  if (!KINDS.object[1](options)) throw new UsageError(`The options of ${caller} must be an object.`);
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(kinds, name))
      throw new UsageError(`${caller} has no option ${name}. ${cureFor(name, Object.keys(kinds))}`);
    const [description, accepts] = KINDS[kinds[name]];
    if (!accepts(value)) throw new UsageError(`The option ${name} of ${caller} takes ${description}.`);
  }
}
