// The functions of the Python client. Each returns its summary, and leaves its table or page in the call's folder.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from '../api/baskets/inspect.js';
import { EVALUATE_OPTIONS } from '../api/evaluate/evaluate-options.js';
import { runEvaluation } from '../api/evaluate/run-evaluation.js';
import { itemsetQuestion } from '../api/itemsets/itemset-question.js';
import {
  CONTEXT_OPTIONS,
  checkOptionNames,
  INPUT_OPTIONS,
  MINE_OPTIONS,
  type OptionKinds,
  RULE_OPTIONS,
  WRITE_OPTIONS,
} from '../api/options/option-names.js';
import type { EvaluateOptions, RuleOptions, WriteOptions } from '../api/options/option-types.js';
import { RECOMMEND_ALL_OPTIONS, writeRecommendations } from '../api/recommend/recommend-all.js';
import { ruleQuestion } from '../api/rules/rule-question.js';
import { MOST_RETURNED, type Question, write } from '../api/run/delivery.js';
import { type ContextOptions, STANDARD_INPUT, withOutput } from '../engine/index.js';
import { pathsRead } from '../input/sources/sources.js';
import { UsageError } from '../model/errors.js';
import { evaluationRows } from '../output/evaluation-table.js';
import { givenRulesPage } from '../output/report/index.js';
import { writeTable } from '../output/tables/write-table.js';
import { readRuleTable } from './rule-table.js';
import { optionsFromPython, withSnakeKeys } from './values.js';

export interface Call {
  /** `options` lists the options of the others. */
  name: keyof typeof FUNCTIONS | 'options';
  folder: string;
  input: string | string[];
  /** The path of saved rules, or of a table of them. */
  rules?: string | { table?: string };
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
type Kinds = OptionKinds<Record<string, unknown>>;

const RESULT_OPTIONS = { sort: WRITE_OPTIONS.sort, report: WRITE_OPTIONS.report };

function writeResult<T>(question: Question<T>, { options, output, onEstimate }: Request): Promise<Summary> {
  return write({ ...question, onEstimate }, { output, format: 'arrow', sort: options.sort });
}

async function recommend({ rules, input, options, output }: Request): Promise<Summary> {
  const given = typeof rules === 'string' ? rules : await readRuleTable(rules);
  return writeRecommendations(given.slice(), input, { ...options, output, format: 'arrow' });
}

function evaluate({ input, options, output }: Request): Promise<Summary> {
  return runEvaluation(input, options, async ({ context, runtime }, work) => {
    const evaluation = await work();
    const table = evaluationRows(context, evaluation);
    await withOutput(runtime, output, (file) => writeTable(table, file, { format: 'arrow', gzip: false }));
    return evaluation;
  });
}

async function explore({ rules, output }: Request): Promise<Summary> {
  const given = await readRuleTable(rules);
  writeFileSync(output, await givenRulesPage(given, given.approximate));
  return {};
}

const FUNCTIONS = {
  mine: [
    { ...MINE_OPTIONS, ...RESULT_OPTIONS },
    (request) => writeResult(itemsetQuestion(request.input, request.options, MOST_RETURNED), request),
  ],
  rules: [
    { ...RULE_OPTIONS, ...RESULT_OPTIONS },
    (request) => writeResult(ruleQuestion(request.input, request.options, MOST_RETURNED), request),
  ],
  recommend: [RECOMMEND_ALL_OPTIONS, recommend],
  evaluate: [EVALUATE_OPTIONS, evaluate],
  inspect: [{ ...INPUT_OPTIONS, ...CONTEXT_OPTIONS }, ({ input, options }) => inspect(input, options)],
  explore: [{}, explore],
} satisfies Record<string, [options: Kinds, run: (request: Request) => Promise<Summary>]>;

/** Python has its own ways to stop a run and to show its progress. */
const inPython = ({ signal, onProgress, ...kinds }: Kinds): Kinds => withSnakeKeys(kinds);

export async function answer(call: Call, { onEstimate, ...hooks }: Hooks): Promise<Summary> {
  if (call.name === 'options')
    return Object.fromEntries(Object.entries(FUNCTIONS).map(([name, [kinds]]) => [name, inPython(kinds)]));
  const [kinds, run] = FUNCTIONS[call.name];
  checkOptionNames(call.name, call.options, inPython(kinds));
  const options = { ...optionsFromPython(call.options), ...hooks } as Options;
  if (call.rules === '-' || pathsRead(call.input, options).includes(STANDARD_INPUT))
    throw new UsageError('Standard input cannot be read from Python. Give a path, a list of baskets or a data frame.');
  return run({ ...call, options, onEstimate, output: join(call.folder, 'result') });
}
