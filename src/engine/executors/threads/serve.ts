// A worker thread's side: the functions that piscina calls in it.

import { limitKernels } from '../../../wasm/kernel.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { collectGarbage, GarbageMeter } from '../../storage/garbage.js';
import { type Ledger, sharedAllocator } from '../../storage/shared-memory.js';
import { reclaimTaskArrays } from '../../storage/task-arrays.js';
import { introduceLineBy } from '../../stores/line.js';
import { runTask, type WorkerEnvironment } from '../run-task.js';
import { answerHeapChecks } from './heap-watch.js';
import { useQuickSplit } from './quick-split.js';

/** A thread serves one context all its life. */
export interface ThreadSetup {
  slot: number;
  ledger: Ledger;
  /** The context's budget, and the part of it that one task may plan on, in bytes. */
  budget: number;
  taskMemory: number;
  /** The bytes of heap beyond which the thread is stopped. */
  heapLimit: number;
}

export type ThreadHandlers = ReturnType<typeof threadHandlers>;

/** A result's blocks each have a buffer of their own, which is handed over and not copied. */
function privateMemoryOf(outcome: Outcome): ArrayBuffer[] {
  const blocks = outcome.ok ? outcome.output.flat() : [];
  return blocks.flatMap((block) =>
    block instanceof Uint8Array && block.buffer instanceof ArrayBuffer ? [block.buffer] : [],
  );
}

/** `moving` wraps a result so that piscina transfers these buffers with it. */
export function threadHandlers(moving: (result: Outcome, buffers: ArrayBuffer[]) => object) {
  useQuickSplit();
  let environment: WorkerEnvironment;
  let frames = new Map<number, Uint8Array>();
  return {
    start({ slot, ledger, budget, taskMemory, heapLimit }: ThreadSetup): void {
      const { parentPort, threadId } = process.getBuiltinModule('node:worker_threads');
      environment = {
        name: `thread ${threadId}`,
        sharedMemory: () => sharedAllocator(ledger, slot),
        onSpill: () => parentPort?.postMessage('spilling'),
        garbage: new GarbageMeter(budget),
        heldBroadcasts: new Map(),
        broadcast: (id) => frames.get(id) as Uint8Array,
      };
      introduceLineBy((end) => parentPort?.postMessage(end, [end.port]));
      limitKernels(taskMemory);
      answerHeapChecks(heapLimit);
    },
    /** The broadcasts are in shared memory, so posting them copies nothing. */
    async run({ task, broadcasts }: { task: Task; broadcasts: Map<number, Uint8Array> }): Promise<object> {
      frames = broadcasts;
      reclaimTaskArrays(task.memory);
      const outcome = await runTask(task, environment);
      return moving(outcome, privateMemoryOf(outcome));
    },
    collectGarbage,
  };
}
