// Node hears a signal only between synchronous steps, and one step of the driver or of a user's job can take minutes.
// So a small thread listens for Ctrl-C. It passes the signal on, and breaks in if the main thread stays busy.

const PATIENCE_MILLISECONDS = 300;
const EXIT_NOW = 'basketmill.exitNow';

/** `breakOnSigint` is the one way for a worker thread to hear the signal, and the inspector to interrupt another. */
const WATCHER = `
const { parentPort, workerData: heard } = require('node:worker_threads');
globalThis.heard = heard;
function waitForCtrlC(milliseconds) {
  try {
    require('node:vm').runInThisContext('Atomics.wait(heard, 1, 0, ' + milliseconds + ')', { breakOnSigint: true });
  } catch {}
}
for (;;) {
  waitForCtrlC(Infinity);
  Atomics.store(heard, 0, 0);
  parentPort.postMessage('SIGINT');
  waitForCtrlC(${PATIENCE_MILLISECONDS});
  if (Atomics.load(heard, 0) === 1) continue;
  const session = new (require('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: 'globalThis[Symbol.for("${EXIT_NOW}")]()' });
  session.disconnect();
}`;

let isWatching = false;

/** The thread takes some 30 ms and 10 MB, so it is started only where the driver may get busy. */
export function watchForCtrlC(): void {
  if (isWatching || !process.features.inspector) return;
  isWatching = true;
  const heard = new Int32Array(new SharedArrayBuffer(8));
  Reflect.set(globalThis, Symbol.for(EXIT_NOW), () => {
    process.emit('SIGINT', 'SIGINT');
    // Node would tell the user that it is waiting for a debugger.
    process.on('exit', () => process.getBuiltinModule('node:fs').closeSync(2));
    process.exit();
  });
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const watcher = new Worker(WATCHER, { eval: true, execArgv: [], workerData: heard });
  watcher.on('message', () => {
    Atomics.store(heard, 0, 1);
    process.emit('SIGINT', 'SIGINT');
  });
  // Without the thread, Ctrl-C is still heard between steps.
  watcher.on('error', () => {}).unref();
}
