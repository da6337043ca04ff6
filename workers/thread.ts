// The piscina entry: runs one task at a time on a worker thread.
import { threadId } from 'node:worker_threads';
import '../jobs/builtins.js';
import { setMemoryBudget } from '../src/engine/garbage.js';
import { runTask } from '../src/engine/run-task.js';
import type { Outcome } from '../src/engine/task.js';
import type { ThreadMessage } from '../src/engine/thread-executor.js';

export default function runOnThread({ task, broadcasts, balance, budget }: ThreadMessage): Promise<Outcome> {
  setMemoryBudget(budget);
  return runTask(task, { name: `thread ${threadId}`, balance, broadcast: (id) => broadcasts.get(id) as Uint8Array });
}
