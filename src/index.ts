import '../jobs/builtins.js';

export { createContext } from './api/context.js';
export type { WriteOptions } from './api/delivery.js';
export { type Inspection, inspect } from './api/inspect.js';
export { mine, writeItemsets } from './api/mine.js';
export type { MineOptions } from './api/mining-options.js';
export { type Recommendation, type RecommendOptions, recommend } from './api/recommend.js';
export type { Itemset, Rule, Summary } from './api/results.js';
export type { RuleOptions } from './api/rule-options.js';
export { rules, writeRules } from './api/rules.js';
export type { Broadcast } from './engine/broadcast.js';
export type { Context } from './engine/context.js';
export type { Dataset } from './engine/dataset.js';
export { TaskError, UsageError } from './engine/errors.js';
export type { Key } from './engine/keys.js';
export type { Progress, StageReport, TaskReport } from './engine/reports.js';
export type { ContextOptions } from './engine/settings.js';
export type { Input, InputOptions } from './input/options.js';
