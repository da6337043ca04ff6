// On Windows, the `rmSync` of Node 23 to 24.13.0 crashes or does nothing if a path is not ASCII, as a user's name may be.
import { lstatSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../model/errors.js';
import { retryWhileBusy } from './busy-files.js';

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
