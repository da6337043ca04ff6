// Stops a thread that outgrows its heap before V8 does. At its own limit V8 grants a thread only 16 MB to end in, and
// aborts the whole process if that is too little, as it is when a large Map or array doubles. So V8's limit is set far
// above the real one, and the driver asks busy threads for their size through the inspector, which opens no port.
import type { Session } from 'node:inspector';
import { formatBytes } from '../../../model/text.js';
import { collectGarbage } from '../../storage/garbage.js';
import type { Thread } from './thread.js';

/** More than the largest object that V8 makes, and what a thread can add to it between two checks. */
const HEADROOM = 2 ** 31;
const CHECK_MILLISECONDS = 100;
const CHECK = 'basketmill.isOutOfHeap';

/** Only the main thread can reach others through the inspector. */
const canWatch = (): boolean =>
  process.features.inspector && process.getBuiltinModule('node:worker_threads').isMainThread;

export const hardHeapLimit = (limit: number): number => (canWatch() ? limit + HEADROOM : limit);

/** A worker thread's side. The check interrupts whatever the thread is doing. */
export function answerHeapChecks(limit: number): void {
  let nextCollection = 0;
  const isOverLimit = (): boolean => {
    const { used_heap_size, heap_size_limit } = process.getBuiltinModule('node:v8').getHeapStatistics();
    // A --max-old-space-size that the user gave Node outranks the thread's own limit.
    return used_heap_size > Math.max(limit, heap_size_limit - HEADROOM);
  };
  Reflect.set(globalThis, Symbol.for(CHECK), (): boolean => {
    const start = performance.now();
    if (start < nextCollection || !isOverLimit()) return false;
    collectGarbage();
    // A heap that is just within its limit must leave the task time to run.
    nextCollection = start + 3 * (performance.now() - start);
    return isOverLimit();
  });
}

export class HeapWatch {
  private timer: NodeJS.Timeout | undefined;
  private inspector: Session | undefined;
  /** The inspector's name for each thread, by the thread's id. */
  private readonly sessionIds = new Map<number, string>();

  constructor(
    private readonly limit: number,
    private readonly busyThreads: () => Thread[],
  ) {}

  /** It stops by itself once no thread is busy. */
  start(): void {
    if (!this.timer && canWatch()) this.timer = setInterval(() => this.check(), CHECK_MILLISECONDS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    this.inspector?.disconnect();
    this.sessionIds.clear();
    this.timer = this.inspector = undefined;
  }

  private check(): void {
    const busy = this.busyThreads();
    if (busy.length === 0) this.stop();
    // No heap is larger than the process, so most runs never load the inspector.
    else if (process.memoryUsage.rss() > this.limit) for (const thread of busy) this.ask(thread);
  }

  private ask({ id }: Thread): void {
    this.inspector ??= this.connect();
    const sessionId = this.sessionIds.get(id);
    const params = { expression: `globalThis[Symbol.for('${CHECK}')]?.()` };
    const message = JSON.stringify({ id, method: 'Runtime.evaluate', params });
    if (sessionId) this.inspector.post('NodeWorker.sendMessageToWorker', { sessionId, message });
  }

  private connect(): Session {
    const inspector = new (process.getBuiltinModule('node:inspector').Session)();
    inspector.connect();
    inspector.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
      this.sessionIds.set(Number(/\d+/.exec(workerInfo.title)), sessionId);
    });
    inspector.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
      const { id, result } = JSON.parse(params.message);
      if (result?.result?.value !== true) return;
      const thread = this.busyThreads().find((each) => each.id === id);
      // The inspector may call this in the middle of other code.
      setImmediate(() => thread?.stop(`it needed more than ${formatBytes(this.limit)} of heap`));
    });
    inspector.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    return inspector;
  }
}
