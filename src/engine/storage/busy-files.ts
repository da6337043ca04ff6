// Windows neither replaces nor removes a file that another program has open. A virus scanner lets go soon; Excel does not.
import { errorCode } from '../../model/errors.js';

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
