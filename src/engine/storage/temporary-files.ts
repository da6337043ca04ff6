// Removes a run's files when the process ends before the run does. Exits and signals come to the whole process, so
// this list is the process's too.
import { existsSync } from 'node:fs';
import { removeTree } from './remove-files.js';

/** All that end Node, but for those of a crash, after which it cannot go on, and the profiler's. */
const SIGNALS = 'HUP INT QUIT TERM BREAK ABRT ALRM VTALRM XCPU USR2 IO PWR STKFLT'
  .split(' ')
  .map((name) => `SIG${name}` as NodeJS.Signals);

/** Each path, whether there may be something at it yet, and how to remove that. */
const paths = new Map<string, { isInUse: boolean; remove(path: string): void }>();
let hearsSignals = false;

/**
 * Has `path` removed when the process ends, unless `removeTemporary` comes first. A listener makes a signal wait for
 * synchronous code, so none is added for a path that is only `reserved`.
 */
export function markTemporary(path: string, state: 'reserved' | 'in use' = 'in use', remove = removeFromDisk): void {
  if (paths.size === 0) process.on('exit', removeAll);
  paths.set(path, { isInUse: state === 'in use', remove });
  if (state === 'reserved' || hearsSignals) return;
  hearsSignals = true;
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

function removeFromDisk(path: string): void {
  if (existsSync(path)) removeTree(path);
}

export function removeTemporary(path: string): void {
  (paths.get(path)?.remove ?? removeFromDisk)(path);
  keepTemporary(path);
}

/** Lets `path` outlast the process after all. */
export function keepTemporary(path: string): void {
  paths.delete(path);
  if (paths.size === 0) process.off('exit', removeAll);
}

/** Gives the signals back to the program if no file is left. */
export async function releaseSignals(): Promise<void> {
  const isNeeded = (): boolean => [...paths.values()].some(({ isInUse }) => isInUse);
  if (!hearsSignals || isNeeded()) return;
  // A signal that has come and is not heard yet would be lost. Between two immediates, the event loop polls for it.
  for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
  if (!isNeeded()) stopHearing();
}

function removeAll(): void {
  for (const path of paths.keys()) removeTemporary(path);
}

function stopHearing(): void {
  hearsSignals = false;
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) {
    stepAside(signal);
    return;
  }
  removeAll();
  stopHearing();
  // Windows cannot send all that it reports, and ends a process in one way for any that it can.
  process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
}

/**
 * The program's own listeners decide whether it ends. Some end it only if they are alone, by removing themselves and
 * sending the signal again. So this one hides while they run, and is back in time for that second signal.
 */
function stepAside(signal: NodeJS.Signals): void {
  const comeBack = (): void => {
    if (hearsSignals && !process.listeners(signal).includes(onSignal)) process.prependListener(signal, onSignal);
  };
  const onRemoval = (): void => {
    if (process.listenerCount(signal) === 0) comeBack();
  };
  process.off(signal, onSignal).on('removeListener', onRemoval);
  process.nextTick(() => {
    process.off('removeListener', onRemoval);
    comeBack();
  });
}
