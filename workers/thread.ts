// The entry of a worker thread.
import { registerPackageFunctions } from '../src/api/run/context.js';
import { serveThread } from '../src/engine/index.js';

export function runThread(): void {
  registerPackageFunctions();
  serveThread();
}
