// The entry of a worker thread.
import { registerPackageFunctions } from '../src/api/run/functions.js';
import { serveThread } from '../src/engine/index.js';

export function runThread(): void {
  registerPackageFunctions();
  serveThread();
}
