import '../jobs/builtins.js';

export type { Broadcast } from './engine/broadcast.js';
export { type Context, createContext } from './engine/context.js';
export type { Dataset } from './engine/dataset.js';
export { TaskError, UsageError } from './engine/errors.js';
export type { Key } from './engine/keys.js';
export type { Progress, StageReport, TaskReport } from './engine/reports.js';
export type { ContextOptions } from './engine/settings.js';
