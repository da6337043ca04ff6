// V8 lets each thread pile up about 64 MB of dead buffers, which a small budget cannot afford. Once the process is
// over its budget, threads collect theirs sooner.
import { createRequire } from 'node:module';

const CHECK_EVERY_BYTES = 6 << 20;

let budget = Number.POSITIVE_INFINITY;
let unchecked = 0;
let collect: (() => void) | undefined;

export function setMemoryBudget(bytes: number): void {
  budget = bytes;
}

/** The only way for a program that was started without --expose-gc to get at the collector. */
function loadCollector(): () => void {
  const require = createRequire(import.meta.url);
  require('node:v8').setFlagsFromString('--expose-gc');
  return require('node:vm').runInNewContext('gc');
}

/** Call after handling about this many bytes of short-lived buffers. */
export function noteGarbage(bytes: number): void {
  unchecked += bytes;
  if (unchecked < CHECK_EVERY_BYTES) return;
  unchecked = 0;
  if (process.memoryUsage.rss() <= budget) return;
  collect ??= loadCollector();
  collect();
}
