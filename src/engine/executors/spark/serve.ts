// A Spark executor's side: a long-lived process that runs the tasks which workers/spark_task.py hands it, one at a time.
import { Socket } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { STORE_FAILED } from '../../../model/errors.js';
import { uniqueName } from '../../../model/unique-name.js';
import { limitKernels } from '../../../wasm/kernel.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { decodeFrame, encodeFrame } from '../../storage/frames.js';
import { findServiceAt } from '../../stores/line.js';
import { runTask, type WorkerEnvironment } from '../run-task.js';
import { readMessages, sendMessage } from './messages.js';

/** Spark cancels a task by killing Python, which closes this process's input. A busy main thread would not notice. */
const DIE_WITH_PYTHON = `new (require('node:net').Socket)({ fd: 0, writable: false })
  .on('close', () => process.kill(process.pid, 'SIGKILL')).resume();`;

const STORE_FAULTS = ['NO_CREDENTIALS', 'BAD_CREDENTIALS', 'NO_BUCKET', 'EACCES', STORE_FAILED];

/** The driver got through, so the user must hear that it is an executor which does not. */
function withPlace(outcome: Outcome): Outcome {
  if (outcome.ok || !STORE_FAULTS.includes(outcome.error.code ?? '')) return outcome;
  const message = `On the executor at ${hostname()}, which uses its own rights and settings: ${outcome.error.message}`;
  return { ...outcome, error: { ...outcome.error, message } };
}

async function serve(socket: Socket): Promise<void> {
  const name = `process ${process.pid} on ${hostname()}`;
  const messages = readMessages(socket);
  const broadcast = async (id: number): Promise<Uint8Array> => {
    sendMessage(socket, { type: 'broadcast', id });
    return (await messages.next()).value?.payload ?? process.exit();
  };
  const environment: WorkerEnvironment = { name, broadcast, heldBroadcasts: new Map() };
  const ownFolder = join(tmpdir(), `basketmill-${uniqueName()}`);
  for await (const { payload } of messages) {
    const task = decodeFrame<Task>(payload);
    limitKernels(task.memory);
    if (task.bucketDir) task.workDir = ownFolder;
    const outcome = withPlace(await runTask(task, environment));
    sendMessage(socket, { type: 'outcome' }, encodeFrame(outcome));
  }
  process.exit();
}

/** Messages have a descriptor of their own, so a task may print what it likes. */
export function serveDescriptor(fd: number): Promise<void> {
  new Worker(DIE_WITH_PYTHON, { eval: true, execArgv: [] });
  findServiceAt(join(dirname(process.argv[1]), 'remote.cjs'));
  return serve(new Socket({ fd }));
}
