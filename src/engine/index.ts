// All that the rest of the package may import of the engine.

// What a job uses. The package exports each of these, so a built-in job can do only what a user's job can.
export type { Broadcast } from './dataset/broadcast.js';
export { Context, type Resources } from './dataset/context.js';
export type { Counters } from './dataset/counters.js';
export { type CurrentTask, currentTask } from './dataset/current-task.js';
export type { Dataset } from './dataset/dataset.js';
export { type Lasting, makeLasting } from './dataset/lasting.js';
export { packageFile } from './executors/package-files.js';
export { lendMainThread } from './executors/threads/main-thread.js';
export { threadHandlers } from './executors/threads/serve.js';
export { registerFunctions } from './functions/function-registry.js';
export { jobStack } from './functions/source-places.js';
export { openOutputFile } from './output/bucket-file.js';
export { type Output, type WriteOptions, withOutput, writeBytes } from './output/output.js';
export { STANDARD_INPUT } from './output/output-file.js';
export { onLongStep } from './scheduling/long-steps.js';
export { Runtime } from './scheduling/runtime.js';
export {
  type ContextOptions,
  checkPartitions,
  checkSettings,
  usableCores,
  usableMemory,
} from './scheduling/settings.js';
export type { Work } from './scheduling/task.js';
export { shuffleLent } from './shuffle/wide-steps.js';
// What the host of a job uses: to start the engine and its workers, and to read and write their files.
export { collectGarbage } from './storage/garbage.js';
export { driverFolder, keepForTasks, shareWithTasks, taskFolder } from './storage/shared-files.js';
export { markTemporary, removeTemporary } from './storage/temporary-files.js';
export { WorkDir } from './storage/work-dir.js';
export {
  absolutePath,
  isSamePlace,
  joinPath,
  kindAt,
  openFile,
  parentOf,
  storeOf,
  withoutFileScheme,
} from './stores/paths.js';
export { type ByteRange, expectReads } from './stores/read-ahead.js';
export { download, expectLists, expectWalk } from './stores/remote.js';
export type { Child, FileReader, FileVersion } from './stores/store.js';

export const loadCompiler = () => import('./functions/typescript.js');

export const serveSpark = async (fd: number): Promise<void> =>
  (await import('./executors/spark/serve.js')).serveDescriptor(fd);
