// The functions of the Python client. Each returns its summary, and leaves its table or page in the call's folder.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from '../api/baskets/inspect.js';
import { evaluateQuestion } from '../api/evaluate/evaluate.js';
import { itemsetQuestion } from '../api/itemsets/mine.js';
import { checkOptions } from '../api/options/check-options.js';
import { recommendQuestion } from '../api/recommend/recommend-all.js';
import { ruleQuestion } from '../api/rules/rules.js';
import { MOST_RETURNED, type Question, write } from '../api/run/question.js';
import { type ContextOptions, STANDARD_INPUT } from '../engine/index.js';
import { pathsRead } from '../input/sources/sources.js';
import { UsageError } from '../model/errors.js';
import { optionsOf } from '../model/options/lookup.js';
import type { Command } from '../model/options/rows.js';
import { snakeCase } from '../model/options/spelling.js';
import type { EvaluateOptions, RuleOptions, WriteOptions } from '../model/options/types.generated.js';
import { explorerPage, receivedRules, type SentRules } from './rule-table.js';
import { withNamedBounds } from './values.js';

export interface Call {
  /** `options` lists the options of the others. */
  name: keyof typeof FUNCTIONS | 'explore' | 'options';
  folder: string;
  input: string | string[];
  rules?: SentRules;
  /** In snake case. */
  options: Record<string, unknown>;
}

interface Hooks extends Pick<ContextOptions, 'signal' | 'onProgress'> {
  onEstimate(text: string): void;
}

/** Each function has those of them that its list names. */
type Options = RuleOptions & EvaluateOptions & Pick<WriteOptions, 'sort'>;

interface Request extends Omit<Call, 'options'>, Pick<Hooks, 'onEstimate'> {
  options: Options;
  output: string;
}

type Summary = { warnings?: string[]; baskets?: number };

function asArrow<T, Found extends { warnings: string[] }>(
  question: Question<T, Found>,
  { output, onEstimate }: Request,
): Promise<Summary> {
  return write({ ...question, onEstimate }, { output, format: 'arrow' });
}

async function recommend(request: Request): Promise<Summary> {
  const { rules, input, options } = request;
  return asArrow(recommendQuestion(await receivedRules(rules), input, options), request);
}

const FUNCTIONS = {
  mine: (request) => asArrow(itemsetQuestion(request.input, request.options, MOST_RETURNED), request),
  rules: (request) => asArrow(ruleQuestion(request.input, request.options, MOST_RETURNED), request),
  evaluate: (request) => asArrow(evaluateQuestion(request.input, request.options), request),
  recommend,
  inspect: ({ input, options }) => inspect(input, options),
} satisfies Partial<Record<Command, (request: Request) => Promise<Summary>>>;

async function explore(rules: Call['rules'], output: string): Promise<Summary> {
  writeFileSync(output, await explorerPage(rules));
  return {};
}

export async function answer(call: Call, { onEstimate, ...hooks }: Hooks): Promise<Summary> {
  const output = join(call.folder, 'result');
  const namesOf = (name: string): string[] => [...optionsOf(name as Command, 'python').keys()].map(snakeCase);
  if (call.name === 'options') return Object.fromEntries(Object.keys(FUNCTIONS).map((name) => [name, namesOf(name)]));
  if (call.name === 'explore') return explore(call.rules, output);
  const options = { ...withNamedBounds(checkOptions(call.options, call.name, 'python')), ...hooks } as Options;
  if (call.rules === '-' || pathsRead(call.input, options).includes(STANDARD_INPUT))
    throw new UsageError('Standard input cannot be read from Python. Give a path, a list of baskets or a data frame.');
  return FUNCTIONS[call.name]({ ...call, options, onEstimate, output });
}
