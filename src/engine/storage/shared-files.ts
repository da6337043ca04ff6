// Files that tasks read, on a cluster that shares no disk. There they are copied to the work folder in its bucket.
// Anywhere else they stay where they are.
import type { Context } from '../dataset/context.js';
import { operatorTask } from '../dataset/current-task.js';
import type { FileVersion } from '../stores/store.js';

/** For the driver: a folder on its own disk, which goes with the context. */
export function driverFolder(context: Context): string {
  const { runtime } = context;
  runtime.signal.throwIfAborted();
  return runtime.workDir.ensure();
}

/** For the driver: the file where tasks can read it. */
export function shareWithTasks<F extends FileVersion>(context: Context, file: F): Promise<F> | F {
  const { runtime } = context;
  return runtime.scheduler.executor.local ? file : runtime.scheduler.settings.workDir.share(file);
}

/** For a task: the folder in which to write a file for later ones. */
export const taskFolder = (): string => operatorTask().storage.makeFolder();

/** For a task: such a file, once it is whole, where they can read it. */
export const keepForTasks = <F extends FileVersion>(file: F): F => operatorTask().storage.keep(file);
