// The functions of the Python client. Each returns its summary, and leaves its table or page in the call's folder.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { basketQuestion } from '../api/baskets/baskets.js';
import { inspect } from '../api/baskets/inspect.js';
import { countQuestion } from '../api/count/count.js';
import { evaluateQuestion } from '../api/evaluate/evaluate.js';
import { compareQuestion } from '../api/groups/compare.js';
import { itemsetQuestion } from '../api/itemsets/mine.js';
import { checkOptions } from '../api/options/check-options.js';
import { prepare } from '../api/prepare/prepare.js';
import type { PreparedBaskets } from '../api/prepare/prepared-baskets.js';
import { indexedRules } from '../api/recommend/recommend.js';
import { recommendQuestion } from '../api/recommend/recommend-all.js';
import { ruleQuestion } from '../api/rules/rules.js';
import { MOST_RETURNED, type Question, write } from '../api/run/question.js';
import { sequenceQuestion } from '../api/sequences/sequences.js';
import { type ContextOptions, STANDARD_INPUT } from '../engine/index.js';
import type { Input } from '../input/options.js';
import { pathsRead } from '../input/sources/sources.js';
import { UsageError } from '../model/errors.js';
import { optionsOf } from '../model/options/lookup.js';
import type { Command } from '../model/options/rows.js';
import { snakeCase } from '../model/options/spelling.js';
import type {
  CompareOptions,
  CountOptions,
  EvaluateOptions,
  RuleOptions,
  WriteOptions,
} from '../model/options/types.generated.js';
import { isUrl } from '../model/urls.js';
import { heldIn, hold } from './folders.js';
import { copyFooter } from './footer.js';
import { basketsInSpark, type Need } from './needs.js';
import { explorerPage, receivedRules, type SentRules } from './rule-table.js';
import type { Surroundings } from './turns.js';
import { withNamedBounds } from './values.js';
import { type Frame, writeFrame } from './write-frame.js';

/** Paths, or the folder of prepared baskets. */
type Data = string | string[] | { held: string };

export interface Call {
  /** `options` lists the options of the others. */
  name: keyof typeof FUNCTIONS | 'recommender' | 'explore' | 'write' | 'options' | 'footer';
  folder: string;
  surroundings?: Surroundings;
  frame?: Frame;
  input: Data;
  /** Whether the input has only the columns of a Spark DataFrame, whose counts Python supplies. */
  isRemote?: boolean;
  rules?: SentRules;
  /** Of the explorer's page. */
  title?: string;
  /** In snake case. */
  options: Record<string, unknown>;
}

interface Hooks extends Pick<ContextOptions, 'signal' | 'onProgress'> {
  onEstimate(text: string): void;
  need: Need;
}

/** Each function has those of them that its list names. */
type Options = RuleOptions & CompareOptions & EvaluateOptions & CountOptions & Pick<WriteOptions, 'sort'>;

interface Request extends Omit<Call, 'input' | 'options'>, Pick<Hooks, 'onEstimate'> {
  input: Input | PreparedBaskets;
  options: Options;
  output: string;
}

type Summary = { warnings?: string[]; baskets?: number };

function asArrow<T, Found extends { warnings: string[] }>(
  question: Question<T, Found>,
  { output, onEstimate }: Request,
): Promise<Summary> {
  return write({ ...question, onEstimate }, { output, format: 'arrows' });
}

async function recommend(request: Request): Promise<Summary> {
  const { rules, input, options } = request;
  return asArrow(recommendQuestion(await receivedRules(rules), input, options), request);
}

const FUNCTIONS = {
  mine: (request) => asArrow(itemsetQuestion(request.input, request.options, MOST_RETURNED), request),
  rules: (request) => asArrow(ruleQuestion(request.input, request.options, MOST_RETURNED), request),
  compare: (request) => asArrow(compareQuestion(request.input, request.options, MOST_RETURNED), request),
  sequences: (request) => asArrow(sequenceQuestion(request.input, request.options, MOST_RETURNED), request),
  count: (request) => asArrow(countQuestion(request.input, request.options, MOST_RETURNED), request),
  evaluate: (request) => asArrow(evaluateQuestion(request.input, request.options), request),
  recommend,
  prepare: async ({ folder, input, options }) => hold(folder, await prepare(input as Input, options)).summary,
  baskets: (request) => asArrow(basketQuestion(request.input, request.options), request),
  inspect: ({ input, options }) => inspect(input, options),
} satisfies Partial<Record<Command, (request: Request) => Promise<Summary>>>;

async function explore({ rules, title }: Call, output: string): Promise<Summary> {
  writeFileSync(output, await explorerPage(rules, title as string));
  return {};
}

async function recommender({ folder, rules, options }: Call, { signal }: Partial<Hooks>): Promise<Summary> {
  const checked = checkOptions(options, 'recommendOne', 'python', 'recommender');
  const warnings: string[] = [];
  const given = await receivedRules(rules);
  hold(folder, await indexedRules(given, { ...checked, signal }, (some) => warnings.push(...some)));
  return { warnings };
}

const inputOf = (data: Data): Input | PreparedBaskets =>
  typeof data === 'object' && 'held' in data ? heldIn<PreparedBaskets>(data.held) : data;

/** The calls themselves arrive there. */
function refuseStandardInput(inputs: unknown[], options: Options): void {
  const paths = inputs.flat().filter((input) => typeof input === 'string');
  if (pathsRead(paths, options).includes(STANDARD_INPUT))
    throw new UsageError('Standard input cannot be read from Python. Give a path, a list of baskets or a data frame.');
}

/** The replies leave there. */
function refuseStandardOutput(path: unknown): void {
  if (path === '-' || path === '/dev/stdout')
    throw new UsageError('Standard output cannot be written to from Python. Name a file.');
}

export async function answer(call: Call, { onEstimate, need, ...hooks }: Hooks): Promise<Summary> {
  const output = join(call.folder, 'result');
  const namesOf = (name: string): string[] => [...optionsOf(name as Command, 'python').keys()].map(snakeCase);
  if (call.name === 'options') return Object.fromEntries(Object.keys(FUNCTIONS).map((name) => [name, namesOf(name)]));
  if (call.name === 'footer') return copyFooter(call.input as string, join(call.folder, 'footer'));
  if (call.name === 'explore') return explore(call, output);
  refuseStandardOutput(call.frame?.output ?? call.options.report);
  if (call.name === 'write') return writeFrame(call.frame as Frame, hooks);
  refuseStandardInput([call.rules], {} as Options);
  if (call.name === 'recommender') return recommender(call, hooks);
  const { test, against, rules } = call.options;
  const others = { test: test && inputOf(test as Data), against: against && inputOf(against as Data) };
  const given = { ...call.options, ...others, rules: rules && (await receivedRules(rules)) };
  // The partitions and the algorithm are then Spark's, and would only have threads started here.
  const inSpark = { remote: basketsInSpark(call.folder, need), partitions: undefined, algorithm: undefined };
  const remote: object = call.isRemote ? inSpark : {};
  const options = { ...withNamedBounds(checkOptions(given, call.name, 'python')), ...hooks, ...remote } as Options;
  refuseStandardInput([call.input, options.test, options.against, rules, options.itemsets], options);
  // The folder lies in it, and Python removes that even if the engine is killed. Spark's executors may not enter it.
  const liesInWorkDir = options.workDir !== undefined && !isUrl(options.workDir);
  if (liesInWorkDir && options.master === undefined) options.workDir = call.folder;
  return FUNCTIONS[call.name]({ ...call, input: inputOf(call.input), options, onEstimate, output });
}
