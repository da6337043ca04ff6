import { lstatSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../model/errors.js';

// Windows neither replaces nor removes a file that another program has open. A virus scanner lets go soon; Excel does not.

const PAUSES_MILLISECONDS = [10, 20, 50, 100, 200, 400];

/** Windows has no one code for it. A folder is "not empty" while a file in it is open, or a worker still adds one. */
const isBusy = (error: unknown): boolean => ['EBUSY', 'EPERM', 'EACCES', 'ENOTEMPTY'].includes(errorCode(error) ?? '');

/** Returns whether `action` got through. It blocks between tries, because it also runs while the process exits. */
export function retryWhileBusy(action: () => void, pauses: readonly number[] = PAUSES_MILLISECONDS): boolean {
  for (let tries = 0; ; tries++) {
    try {
      action();
      return true;
    } catch (error) {
      if (!isBusy(error)) throw error;
      if (tries === pauses.length) return false;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauses[tries]);
    }
  }
}

// On Windows, the `rmSync` of Node 23 to 24.13.0 crashes or does nothing if a path is not ASCII, as a user's name may be.

function removeOnce(path: string): void {
  try {
    if (lstatSync(path).isDirectory()) {
      for (const name of readdirSync(path)) removeScratch(join(path, name));
      rmdirSync(path);
    } else unlinkSync(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

/** Removes something in the work folder. If it is busy, it goes later, with the folder. */
export function removeScratch(path: string): void {
  retryWhileBusy(() => removeOnce(path), []);
}

/** Removes a file or a folder. What stays busy is left, since that is no reason to fail a finished run. */
export function removeTree(path: string): void {
  retryWhileBusy(() => removeOnce(path));
}
