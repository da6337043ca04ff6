// A Spark executor's side: a long-lived process that runs the tasks which workers/spark_task.py hands it, one at a time.
import { Socket } from 'node:net';
import { hostname } from 'node:os';
import { Worker } from 'node:worker_threads';
import { limitKernels } from '../../../wasm/kernel.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { BlockWriter, totalBytes } from '../../storage/blocks.js';
import { decodeFrame, encodeFrame } from '../../storage/frames.js';
import { makePrivateFolder } from '../../storage/work-dir.js';
import { describeFailure, runTask, type WorkerEnvironment } from '../run-task.js';
import { readMessages, sendMessage } from './messages.js';

const LARGEST_RESULT_THROUGH_SPARK = 128 << 10;

/** Spark cancels a task by killing Python, which closes this process's input. A busy main thread would not notice. */
const DIE_WITH_PYTHON = `new (require('node:net').Socket)({ fd: 0, writable: false })
  .on('close', () => process.kill(process.pid, 'SIGKILL')).resume();`;

/** Spark cannot be made to wait for a slow reader, so large results wait on disk rather than in the driver. */
function storeLargeResult(outcome: Outcome, workDir: string): Outcome {
  if (!outcome.ok) return outcome;
  const inMemory = outcome.output.flat().filter((block) => block instanceof Uint8Array);
  if (totalBytes(inMemory) <= LARGEST_RESULT_THROUGH_SPARK) return outcome;
  const store = new BlockWriter(() => makePrivateFolder(workDir));
  try {
    const output = outcome.output.map((blocks) =>
      blocks.map((block) => (block instanceof Uint8Array ? store.writeBytes(block) : block)),
    );
    return { ...outcome, output };
  } catch (error) {
    return describeFailure(error);
  } finally {
    store.close(false);
  }
}

async function serve(socket: Socket): Promise<void> {
  const name = `process ${process.pid} on ${hostname()}`;
  const messages = readMessages(socket);
  const broadcast = async (id: number): Promise<Uint8Array> => {
    sendMessage(socket, { type: 'broadcast', id });
    return (await messages.next()).value?.payload ?? process.exit();
  };
  const environment: WorkerEnvironment = { name, broadcast, heldBroadcasts: new Map() };
  for await (const { payload } of messages) {
    const task = decodeFrame<Task>(payload);
    limitKernels(task.memory);
    const outcome = storeLargeResult(await runTask(task, environment), task.workDir);
    sendMessage(socket, { type: 'outcome' }, encodeFrame(outcome));
  }
  process.exit();
}

/** Messages have a descriptor of their own, so a task may print what it likes. */
export function serveDescriptor(fd: number): Promise<void> {
  new Worker(DIE_WITH_PYTHON, { eval: true, execArgv: [] });
  return serve(new Socket({ fd }));
}
