// All that the rest of the package may import of the engine.

// What the host of a job uses: to start the engine and its workers, and to read and write their files.
export { readFully } from './blocks.js';
// What a job uses. The package exports each of these, so a built-in job can do only what a user's job can.
export type { Broadcast } from './broadcast.js';
export { Context, type Resources } from './context.js';
export type { Counters } from './counters.js';
export { type CurrentTask, currentTask } from './current-task.js';
export type { Dataset } from './dataset.js';
export { registerFunctions } from './function-registry.js';
export { shuffleLent } from './lent-shuffle.js';
export { type ByteStream, type Output, withOutput, writeBytes } from './output.js';
export { OutputFile } from './output-file.js';
export { packageFile } from './package-files.js';
export { removeScratch, removeTree } from './remove-files.js';
export { onLargeResult } from './results.js';
export { Runtime } from './runtime.js';
export { STANDARD_INPUT } from './same-file.js';
export { type ContextOptions, checkPartitions, checkSettings, usableCores, usableMemory } from './settings.js';
export { serveThread } from './threads/serve.js';
export { WorkDir } from './work-dir.js';

export const serveSpark = async (fd: number): Promise<void> => (await import('./spark/serve.js')).serveDescriptor(fd);
