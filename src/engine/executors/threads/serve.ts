// A worker thread, and what it and the driver say to each other.

import type { MessagePort } from 'node:worker_threads';
import { limitKernels } from '../../../wasm/kernel.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { collectGarbage, GarbageMeter } from '../../storage/garbage.js';
import { type Ledger, sharedAllocator } from '../../storage/shared-memory.js';
import { runTask, type WorkerEnvironment } from '../run-task.js';
import { answerHeapChecks } from './heap-watch.js';

/** A thread's `workerData`. It serves one context all its life. */
export interface ThreadSetup {
  slot: number;
  ledger: Ledger;
  /** The context's budget, and the part of it that one task may plan on, in bytes. */
  budget: number;
  taskMemory: number;
  /** The bytes of heap beyond which the thread is stopped. */
  heapLimit: number;
}

/** The broadcasts are in shared memory, so posting them copies nothing. */
export type ToThread = { kind: 'task'; task: Task; broadcasts: Map<number, Uint8Array> } | { kind: 'collect garbage' };

export type FromThread = { kind: 'ready' } | { kind: 'spilling' } | { kind: 'outcome'; outcome: Outcome };

/** A result's blocks each have a buffer of their own, which is handed over and not copied. */
function privateMemoryOf(outcome: Outcome): ArrayBuffer[] {
  const blocks = outcome.ok ? outcome.output.flat() : [];
  return blocks.flatMap((block) =>
    block instanceof Uint8Array && block.buffer instanceof ArrayBuffer ? [block.buffer] : [],
  );
}

/** The life of a worker thread: it runs the tasks that the driver posts, one at a time. */
export function serveThread(): void {
  const { parentPort, threadId, workerData } = process.getBuiltinModule('node:worker_threads');
  const { slot, ledger, budget, taskMemory, heapLimit }: ThreadSetup = workerData;
  const port = parentPort as MessagePort;
  const post = (message: FromThread, moved: ArrayBuffer[] = []): void => port.postMessage(message, moved);
  let frames = new Map<number, Uint8Array>();
  const environment: WorkerEnvironment = {
    name: `thread ${threadId}`,
    sharedMemory: () => sharedAllocator(ledger, slot),
    onSpill: () => post({ kind: 'spilling' }),
    garbage: new GarbageMeter(budget),
    heldBroadcasts: new Map(),
    broadcast: (id) => frames.get(id) as Uint8Array,
  };
  limitKernels(taskMemory);
  answerHeapChecks(heapLimit);

  port.on('message', async (message: ToThread) => {
    if (message.kind === 'collect garbage') return collectGarbage();
    frames = message.broadcasts;
    const outcome = await runTask(message.task, environment);
    post({ kind: 'outcome', outcome }, privateMemoryOf(outcome));
  });
  post({ kind: 'ready' });
}
