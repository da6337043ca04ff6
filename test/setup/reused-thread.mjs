// As dist/thread.cjs, but it starts to serve anew for each setup that reused-threads.ts posts.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { runInThisContext } from 'node:vm';
import threads from 'node:worker_threads';

const path = fileURLToPath(new URL('../../dist/program.bundle', import.meta.url));
const program = { exports: {} };
const load = runInThisContext(readFileSync(path, 'latin1'), path);
// biome-ignore lint/security/noGlobalEval: as in src/launcher.ts
const evaluate = (source) => globalThis.eval(source);
load(program, createRequire(path), path, (specifier) => import(specifier), evaluate);

const port = threads.parentPort;
let onMessage;
threads.parentPort = {
  postMessage: (...args) => port.postMessage(...args),
  on: (_, listener) => {
    onMessage = listener;
  },
};

port.on('message', (message) => {
  if (message.kind !== 'setup') return onMessage(message);
  threads.workerData = message.setup;
  program.exports.runThread();
});
