// Starting a thread and compiling its code take far longer than mining a test's baskets. So a thread that piscina ends
// while it is idle serves the next pool, which gives it a new port and a new setup. One that is busy is really ended.
import threads from 'node:worker_threads';
import { hardHeapLimit } from '../../src/engine/executors/threads/heap-watch.js';

const { Worker } = threads;
/** A test that gives a small budget is about memory, and its threads must hold nothing from earlier runs. */
const LEAST_BUDGET = 2 ** 30;
const MOST_IDLE = 6;
const [REQUESTS, RESPONSES] = [0, 1];
const PAUSE = new Int32Array(new SharedArrayBuffer(4));
const idle = [];

class ReusedWorker extends Worker {
  /** Piscina's only message here. It counts the pool's requests and responses in shared memory. */
  postMessage(startup, moved) {
    this.counts = startup.sharedBuffer;
    super.postMessage(startup, moved);
  }

  get isBusy() {
    // The first request only brings the setup.
    const isBehind = () => Atomics.load(this.counts, REQUESTS) > Math.max(1, Atomics.load(this.counts, RESPONSES));
    // A response is counted just after it is sent, so it may have arrived first.
    for (let waited = 0; waited < 20 && isBehind(); waited++) Atomics.wait(PAUSE, 0, 0, 1);
    return isBehind();
  }

  terminate() {
    if (this.threadId < 0 || idle.length >= MOST_IDLE || this.isBusy) return super.terminate();
    // Piscina is still in the middle of removing it.
    queueMicrotask(() => {
      this.emit('exit', 1);
      for (const event of ['message', 'error', 'exit']) this.removeAllListeners(event);
      idle.push(this);
    });
    return Promise.resolve(1);
  }
}

function startWorker(file, options) {
  const heapLimit = 2 ** 20 * options?.resourceLimits?.maxOldGenerationSizeMb;
  if (!(heapLimit >= hardHeapLimit(LEAST_BUDGET))) return new Worker(file, options);
  const place = idle.findLastIndex((worker) => worker.heapLimit === heapLimit);
  return place < 0 ? Object.assign(new ReusedWorker(file, options), { heapLimit }) : idle.splice(place, 1)[0];
}

export function reuseThreads(isOn) {
  threads.Worker = isOn ? startWorker : Worker;
}
