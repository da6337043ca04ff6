// Starting a thread and compiling its code take far longer than mining a test's baskets. So a thread that the engine
// stops while it is idle serves the next context, with that context's setup. One that is busy is really ended.
import threads from 'node:worker_threads';

const { Worker } = threads;
/** A test that gives a small budget is about memory, and its threads must hold nothing from earlier runs. */
const LEAST_BUDGET = 2 ** 30;
const MOST_IDLE = 6;
const idle = [];

class ReusedWorker extends Worker {
  isBusy = false;

  postMessage(message) {
    this.isBusy ||= message.kind === 'task';
    super.postMessage(message);
  }

  serve(setup) {
    this.budget = setup.budget;
    this.on('message', ({ kind }) => {
      if (kind === 'outcome') this.isBusy = false;
    });
    this.postMessage({ kind: 'setup', setup });
    return this;
  }

  terminate() {
    if (this.isBusy || this.threadId < 0 || idle.length >= MOST_IDLE) return super.terminate();
    this.emit('exit', 1);
    for (const event of ['message', 'messageerror', 'error', 'exit']) this.removeAllListeners(event);
    idle.push(this);
    return Promise.resolve(1);
  }
}

function startWorker(file, options) {
  const setup = options?.workerData;
  if (!(setup?.budget >= LEAST_BUDGET)) return new Worker(file, options);
  const place = idle.findLastIndex(({ budget }) => budget === setup.budget);
  const [worker] = place < 0 ? [] : idle.splice(place, 1);
  return (worker ?? new ReusedWorker(new URL('reused-thread.mjs', import.meta.url), options)).serve(setup);
}

export function reuseThreads(isOn) {
  threads.Worker = isOn ? startWorker : Worker;
}
