export { listBaskets, writeBaskets } from './api/baskets/baskets.js';
export { type Inspection, inspect } from './api/baskets/inspect.js';
export { count, writeCounts } from './api/count/count.js';
export { evaluate } from './api/evaluate/evaluate.js';
export { compare, writeComparison } from './api/groups/compare.js';
export { mine, writeItemsets } from './api/itemsets/mine.js';
export { createContext, type JobContext as Context } from './api/jobs/job-context.js';
export { prepare } from './api/prepare/prepare.js';
export type { PreparedBaskets } from './api/prepare/prepared-baskets.js';
export { type Recommendation, recommend, recommender } from './api/recommend/recommend.js';
export {
  recommendAll,
  writeRecommendations,
} from './api/recommend/recommend-all.js';
export { rules, writeRules } from './api/rules/rules.js';
export { sequences, writeSequences } from './api/sequences/sequences.js';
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
export type { Key } from './model/keys.js';
export type {
  BasketOptions,
  CompareOptions,
  CountOptions,
  EvaluateOptions,
  MineOptions,
  PrepareOptions,
  RecommendAllOptions,
  RecommendOptions,
  RuleOptions,
  SequenceOptions,
  TableOptions,
  WriteOptions,
} from './model/options/types.generated.js';
export type { Evaluation } from './model/results/evaluation.js';
export type { ComparedItemset, ComparedRule, ComparisonSummary } from './model/results/groups.js';
export type {
  BasketKey,
  BasketRecommendations,
  BasketSummary,
  KeyedBasket,
  RecommendSummary,
} from './model/results/keyed.js';
export type { Progress, StageReport, TaskReport } from './model/results/reports.js';
export type { Itemset, Rule, Summary } from './model/results/results.js';
export type { GivenRule } from './model/results/rule-list.js';
export type { SequencePattern, SequenceRule, SequenceSummary } from './model/results/sequences.js';
