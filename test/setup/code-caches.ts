import { setFlagsFromString } from 'node:v8';

/**
 * The engine sets --expose-gc when a thread first collects garbage. V8 then rejects its code caches, and every later
 * thread of the process takes twice as long to start. Call this between runs.
 */
export function restoreCodeCaches() {
  setFlagsFromString('--no-expose-gc');
}
