// What the driver and a worker thread say to each other.

import type { Outcome, Task } from '../../scheduling/task.js';
import type { Ledger } from '../../storage/shared-memory.js';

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
