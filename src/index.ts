export { listBaskets, writeBaskets } from './api/baskets.js';
export { evaluate } from './api/evaluate.js';
export { type Inspection, inspect } from './api/inspect.js';
export { createContext, type JobContext as Context } from './api/job-context.js';
export { mine, writeItemsets } from './api/mine.js';
export type { EvaluateOptions, MineOptions, RuleOptions, WriteOptions } from './api/option-types.js';
export { type Recommendation, type RecommendOptions, recommend } from './api/recommend.js';
export {
  recommendAll,
  writeRecommendations,
} from './api/recommend-all.js';
export { rules, writeRules } from './api/rules.js';
export type {
  BasketKey,
  BasketOptions,
  BasketRecommendations,
  BasketSummary,
  KeyedBasket,
  RecommendAllOptions,
  RecommendSummary,
  TableOptions,
} from './api/table-types.js';
export {
  type Broadcast,
  type ContextOptions,
  type Counters,
  type CurrentTask,
  currentTask,
  type Dataset,
  type Resources,
} from './engine/index.js';
export type { Input, InputOptions } from './input/options.js';
export { TaskError, UsageError } from './model/errors.js';
export type { Evaluation } from './model/evaluation.js';
export type { Key } from './model/keys.js';
export type { Progress, StageReport, TaskReport } from './model/reports.js';
export type { Itemset, Rule, Summary } from './model/results.js';
