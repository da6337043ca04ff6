// One spark-submit process, and the socket to the bridge that it runs.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { errorCode, UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { markTemporary, removeTemporary } from '../../storage/temporary-files.js';
import type { Launch } from './launch.js';
import { type Message, readMessages, sendMessage } from './messages.js';

export type Request =
  | ({ type: 'setup' } & Launch['setup'])
  /** Asks for `executors`, once there is one. */
  | { type: 'census' }
  | { type: 'file'; path: string }
  | { type: 'broadcast'; id: number }
  | { type: 'forget'; id: number }
  /** Batches come in order, and each is one Spark task. */
  | { type: 'task'; batch: number; index: number }
  /**
   * Submits the tasks sent since the last `run` as one Spark job, which an `end` always answers.
   * A batch starts no task after `seconds`.
   */
  | { type: 'run'; job: number; name: string; broadcasts: number[]; seconds: number }
  | { type: 'cancel' };

export type Reply =
  | { type: 'executors'; slotsByHost: Record<string, number> }
  | { type: 'outcome'; job: number; index: number; attempts: number }
  /** A node cannot run tasks at all. */
  | { type: 'refusal'; job: number; message: string }
  /** The batch of task `index` did not start, for want of a Node. `fault` says why the shipped one does not serve. */
  | { type: 'noNode'; job: number; index: number; host: string; platform: string; libc: string; fault: string }
  | { type: 'end'; job: number; error: string | null };

const LOG_CHARACTERS_KEPT = 1 << 16;
const STOP_MILLISECONDS = 10_000;

export class Application {
  readonly folder: string;
  /** The end of what Spark has printed. */
  log = '';
  private readonly server: Server;
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;
  private socket: Socket | undefined;
  private replies: AsyncGenerator<Message<Reply>, void> | undefined;
  private answered = false;

  constructor(private readonly launch: Launch) {
    this.folder = launch.setup.privateFolder;
    mkdirSync(this.folder, { mode: 0o700 });
    markTemporary(this.folder);
    // spark-submit mixes the bridge's output with its own log, and passes on neither input nor other descriptors.
    const path = join(this.folder, 'bridge');
    this.server = createServer().listen(path);
    // In a group of its own, Spark does not hear Ctrl-C, and is stopped in good order from here.
    this.child = spawn(launch.command, [...launch.args, path], {
      env: launch.env,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    this.exited = new Promise((resolve) => this.child.on('close', resolve));
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.log = (this.log + text).slice(-LOG_CHARACTERS_KEPT);
        if (launch.verbose) process.stderr.write(text);
      });
    }
  }

  /** Waits for the bridge to call, or for spark-submit to end without it. */
  async connect(): Promise<void> {
    try {
      const spawned = once(this.child, 'spawn').then(() => this.exited);
      [this.socket] = await Promise.race([once(this.server, 'connection'), spawned.then(() => [])]);
    } catch (error) {
      if (this.child.pid !== undefined) throw error;
      throw new UsageError(
        `${option('master')} needs Spark, and ${this.launch.command} cannot be run (${errorCode(error)}). ` +
          'Install it, as with "pip install pyspark", and put spark-submit on the PATH or set SPARK_HOME to the folder above its bin.',
      );
    } finally {
      this.server.close();
    }
    this.replies = this.socket && readMessages<Reply>(this.socket.on('error', () => {}));
    this.send({ type: 'setup', ...this.launch.setup });
  }

  send(request: Request, payload?: Uint8Array): void {
    if (this.socket?.writable) sendMessage(this.socket, request, payload);
  }

  /** The next reply, or nothing if Spark has ended. The log is complete by then. */
  async receive(): Promise<Message<Reply> | undefined> {
    const reply = (await this.replies?.next())?.value;
    if (!reply) return void (await this.stop());
    this.answered = true;
    return reply;
  }

  /** An idle application does not keep the process alive. It ends by itself when its socket closes. */
  keepProcessAlive(alive: boolean): void {
    for (const handle of [this.child, this.child.stdout as Socket, this.child.stderr as Socket, this.socket]) {
      if (alive) handle?.ref();
      else handle?.unref();
    }
  }

  async stop(): Promise<void> {
    this.keepProcessAlive(true);
    // A bridge that is still starting Spark does not watch its socket. One that has hung up is ending already.
    if (!this.answered && !this.socket?.readableEnded) this.signal('SIGTERM');
    this.socket?.destroy();
    using _timer = setTimeout(() => {
      this.signal('SIGKILL');
      this.child.stdout?.destroy();
      this.child.stderr?.destroy();
    }, STOP_MILLISECONDS);
    await this.exited;
    removeTemporary(this.folder);
  }

  private signal(name: NodeJS.Signals): void {
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, name);
    } catch {
      // Every process of the group has ended.
    }
  }
}
