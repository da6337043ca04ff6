// A thread's line to the one thread that speaks to servers. Readers cannot await, so a call can be waited for in place.
// That thread, and the SDK in it, start at the first call.
import { statSync } from 'node:fs';
import type { MessagePort, Worker } from 'node:worker_threads';
import { UsageError } from '../../model/errors.js';
import { packageFile } from '../executors/package-files.js';
import { unlessAborted } from '../scheduling/abort.js';
import { expectLongStep } from '../scheduling/long-steps.js';
import type { Call, LineEnd, Operations, Reply } from './service/protocol.js';

const threads = () => process.getBuiltinModule('node:worker_threads');

/** A wait beyond this keeps the program from hearing Ctrl-C for too long. */
const LONG_WAIT_MILLISECONDS = 500;
const PATIENCE_AT_EXIT_MILLISECONDS = 10_000;

let service: Worker | undefined;
let serviceFile: string | undefined;
let introduce = serveLine;
let line: Line | undefined;

/** Has this thread's service answer a line. */
export function serveLine(end: LineEnd): void {
  if (!service) {
    const { Worker } = threads();
    serviceFile ??= packageFile('dist/remote.cjs');
    // Whoever waits in place would never hear that the thread has failed to start.
    statSync(serviceFile);
    service = new Worker(serviceFile, { env: threads().SHARE_ENV, execArgv: ['--no-warnings'] });
    service.unref();
  }
  service.postMessage(end, [end.port]);
}

/** For a worker thread, which passes its line to the driver's `serveLine`. */
export function introduceLineBy(pass: (end: LineEnd) => void): void {
  introduce = pass;
}

/** For a process that runs outside the package. */
export function findServiceAt(path: string): void {
  serviceFile = path;
}

class Line {
  readonly port: MessagePort;
  /** Counts the replies. */
  readonly bell = new Int32Array(new SharedArrayBuffer(4));
  private readonly open = new Map<number, (reply: Reply) => void>();
  private calls = 0;
  private awaited = 0;

  constructor() {
    const { port1, port2 } = new (threads().MessageChannel)();
    introduce({ port: port2, bell: this.bell });
    this.port = port1.on('message', (reply) => this.deliver(reply));
    port1.unref();
  }

  send(call: Omit<Call, 'id'>, onReply: (reply: Reply) => void): void {
    this.open.set(++this.calls, onReply);
    this.port.postMessage({ ...call, id: this.calls });
  }

  /** Returns whether there was one. */
  takeReply(): boolean {
    const received = threads().receiveMessageOnPort(this.port);
    if (received) this.deliver(received.message);
    return received !== undefined;
  }

  /** Only a call that someone awaits keeps the process alive. */
  async during<T>(reply: Promise<T>): Promise<T> {
    if (this.awaited++ === 0) this.port.ref();
    try {
      return await reply;
    } finally {
      if (--this.awaited === 0) this.port.unref();
    }
  }

  private deliver(reply: Reply): void {
    this.open.get(reply.id)?.(reply);
    this.open.delete(reply.id);
  }
}

/** A call that is under way. Its failure is thrown to whoever asks for its result. */
export class Pending<T> {
  private reply: Reply | undefined;
  private readonly arrival: Promise<void>;

  constructor(
    private readonly line: Line,
    call: Omit<Call, 'id'>,
  ) {
    this.arrival = new Promise((resolve) =>
      line.send(call, (reply) => {
        this.reply = reply;
        resolve();
      }),
    );
  }

  /** Blocks the thread. */
  wait(): T {
    const { line } = this;
    while (!this.reply) {
      const rung = Atomics.load(line.bell, 0);
      if (line.takeReply()) continue;
      if (Atomics.wait(line.bell, 0, rung, LONG_WAIT_MILLISECONDS) === 'timed-out') expectLongStep();
    }
    return this.outcome(this.reply);
  }

  /** The signal ends the waiting, and not the call. */
  async result(signal?: AbortSignal): Promise<T> {
    await this.line.during(signal ? unlessAborted(signal, () => this.arrival) : this.arrival);
    return this.outcome(this.reply as Reply);
  }

  /** Ctrl-C may end the process from inside `wait`, and V8 allows no wait within another. */
  waitAtExit(): void {
    const deadline = performance.now() + PATIENCE_AT_EXIT_MILLISECONDS;
    while (!this.reply && performance.now() < deadline) this.line.takeReply();
  }

  private outcome({ value, failure }: Reply): T {
    if (!failure) return value as T;
    const { isRefusal, message, code } = failure;
    throw isRefusal ? new UsageError(message, code) : Object.assign(new Error(message), { code });
  }
}

export function callService<Name extends keyof Operations>(
  name: Name,
  ...args: Parameters<Operations[Name]>
): Pending<Awaited<ReturnType<Operations[Name]>>> {
  line ??= new Line();
  return new Pending(line, { name, args });
}
