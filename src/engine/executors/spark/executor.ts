// Runs each stage as a job of one Spark application. Spark places the tasks and retries those whose worker is lost.

import { addAbortListener } from 'node:events';
import { chmodSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { sumOf } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { unlessAborted } from '../../scheduling/abort.js';
import type { ContextOptions, Settings } from '../../scheduling/settings.js';
import type { Executor, Outcome, OutcomeHandler, Stage, Task } from '../../scheduling/task.js';
import { decodeFrame, encodeFrame } from '../../storage/frames.js';
import type { WorkDir } from '../../storage/work-dir.js';
import { Application, type Reply } from './application.js';
import { explainEarlyExit, explainFailedStage, explainFailedStart, findLostTask } from './failures.js';
import { type Launch, planLaunch, START_TIMEOUT } from './launch.js';
import { checkReachable, type Master, parseMaster } from './master.js';
import type { Message } from './messages.js';
import { ShippedNode } from './shipped-node.js';
import { UserModules } from './user-modules.js';

const STICKY = 0o1000;
const GROUP_WRITE = 0o020;

// Spark takes tens of milliseconds of a slot to run a task, so many small ones travel as one.

/** A batch starts no further task after this long. What is left of it goes into the next round. */
const BATCH_SECONDS = 5;
/** Up to this many tasks a slot go singly. */
const BATCHES_PER_SLOT = 4;

/**
 * Cuts tasks into runs. Until some have been timed all may be small, so there are few runs. After that, a run is what
 * should take half the time allowed.
 */
function intoBatches<T>(tasks: T[], slots: number, meanSeconds: number | undefined): T[][] {
  const evenShare = Math.ceil(tasks.length / (BATCHES_PER_SLOT * slots));
  const size = Math.max(1, Math.min(evenShare, Math.floor(BATCH_SECONDS / 2 / (meanSeconds ?? 0))));
  return Array.from({ length: Math.ceil(tasks.length / size) }, (_, batch) =>
    tasks.slice(batch * size, (batch + 1) * size),
  );
}

export class SparkExecutor implements Executor {
  readonly local = false;
  slots = 0;
  slotsPerMachine = 0;
  private readonly master: Master;
  private readonly launch: Launch;
  private application!: Application;
  private modules!: UserModules;
  private node!: ShippedNode;
  private sentBroadcasts = new Set<number>();
  private jobs = 0;
  private lastStage: Promise<unknown> = Promise.resolve();

  /** Only checks the options. Call `start` next. */
  constructor(
    options: ContextOptions,
    settings: Settings,
    private readonly workDir: WorkDir,
    private readonly signal: AbortSignal,
  ) {
    if (process.platform === 'win32')
      throw new UsageError(`${option('master')} needs Linux or macOS. On Windows, run in WSL.`);
    this.master = parseMaster(String(options.master));
    this.launch = planLaunch(this.master, options, settings, workDir);
  }

  /** Starts the application, and returns when its executors have shown that they can run tasks. */
  async start(): Promise<void> {
    await checkReachable(this.master, this.signal);
    this.signal.throwIfAborted();
    shareLikeParent(this.workDir.ensure());
    const application = new Application(this.launch);
    this.application = application;
    this.modules = new UserModules(application.folder, (path) => application.send({ type: 'file', path }));
    this.node = new ShippedNode(application, this.launch.setup);
    let late = false;
    using _timer = setTimeout(() => {
      // An executor has answered, and a large cluster takes its time to fetch Node.
      if (this.node.isSent) return;
      late = true;
      void application.stop();
    }, this.launch.startSeconds * 1000);
    try {
      await application.connect();
      await this.meetExecutors();
      application.keepProcessAlive(false);
    } catch (error) {
      this.signal.throwIfAborted();
      if (!late) throw error;
      throw new UsageError(
        `${this.master.url} ran no task within ${this.launch.startSeconds} s. Check that it has workers with free ` +
          `cores and memory, and that they can reach this machine. To wait longer, add ${option('sparkConf', { [START_TIMEOUT]: '600' })}.`,
      );
    }
  }

  /** Stages take turns. Spark cannot be held back, so results wait for their reader, the large ones on disk. */
  run(stage: Stage, report: OutcomeHandler): Promise<void> {
    const finished = this.lastStage.then(async () => {
      stage.signal.throwIfAborted();
      using _cancel = addAbortListener(stage.signal, () => this.application.send({ type: 'cancel' }));
      this.application.keepProcessAlive(true);
      try {
        await this.runStage(stage, report);
      } finally {
        if (!this.signal.aborted) this.application.keepProcessAlive(false);
      }
    });
    this.lastStage = finished.catch(() => {});
    return unlessAborted(stage.signal, () => finished);
  }

  async close(): Promise<void> {
    await this.application?.stop();
  }

  /**
   * A standalone master does not say how many executors will come. So empty tasks start Node on those that are here,
   * which takes long enough for others to arrive, until a count finds no more.
   */
  private async meetExecutors(): Promise<void> {
    for (;;) {
      this.application.send({ type: 'census' });
      const reply = await this.receive();
      const counts = reply.type === 'executors' ? Object.values(reply.slotsByHost) : [];
      // Under dynamic allocation there may be no executor until a task asks for one.
      const slots = sumOf(counts) || 1;
      if (slots <= this.slots) return;
      this.slots = slots;
      this.slotsPerMachine = Math.max(1, ...counts);
      const empty: Omit<Task, 'partition'> = {
        plan: { kind: 'blocks', blocks: [] },
        sink: { kind: 'records' },
        workDir: this.workDir.path,
        memory: 0,
      };
      const tasks = Array.from({ length: slots }, (_, partition) => ({ ...empty, partition }));
      await this.runStage({ name: 'start Node', tasks, broadcasts: new Map(), signal: this.signal }, (_, outcome) => {
        if (outcome.ok) return;
        throw new UsageError('Node ends at once on an executor. Its stderr log in the Spark UI says why.');
      });
    }
  }

  private async runStage(stage: Stage, report: OutcomeHandler): Promise<void> {
    const frames = (await this.modules.link(stage.tasks)).map((task) => encodeFrame(task));
    const unreported = new Set(frames.keys());
    const seconds: number[] = [];
    while (unreported.size > 0) {
      stage.signal.throwIfAborted();
      this.sendBroadcasts(stage.broadcasts);
      const meanSeconds = seconds.length > 0 ? sumOf(seconds) / seconds.length : undefined;
      const batches = intoBatches([...unreported], this.slots, meanSeconds);
      await this.runJob(stage, frames, batches, (index, outcome, attempts) => {
        if (!unreported.delete(index)) return;
        if (outcome.ok) seconds.push((outcome.metrics.end - outcome.metrics.start) / 1000);
        report(index, outcome, attempts);
      });
    }
  }

  /** Runs each batch as a Spark task. Its first task gets an outcome, or several, unless its executor lacks Node. */
  private async runJob(
    { name, broadcasts, signal }: Stage,
    frames: Uint8Array[],
    batches: number[][],
    report: OutcomeHandler,
  ): Promise<void> {
    const job = ++this.jobs;
    for (const [batch, indexes] of batches.entries()) {
      for (const index of indexes) this.application.send({ type: 'task', batch, index }, frames[index]);
    }
    this.application.send({ type: 'run', job, name, broadcasts: [...broadcasts.keys()], seconds: BATCH_SECONDS });

    const awaited = new Set(batches.map(([first]) => first));
    try {
      for (;;) {
        const reply = await this.receive();
        signal.throwIfAborted();
        // What a cancelled job had under way may still arrive.
        if (reply.type === 'executors' || reply.job !== job) continue;
        if (reply.type === 'refusal') throw new UsageError(reply.message);
        if (reply.type !== 'end') {
          awaited.delete(reply.index);
          if (reply.type === 'noNode') this.node.supply(reply);
          else report(reply.index, decodeFrame<Outcome>(reply.payload), reply.attempts);
          continue;
        }
        if (awaited.size === 0) return;
        const lost = findLostTask(reply.error ?? '', batches);
        if (lost) report(lost.index, lost.outcome, lost.attempts);
        throw explainFailedStage(reply.error ?? 'the outcomes of some tasks never arrived');
      }
    } catch (error) {
      this.application.send({ type: 'cancel' });
      throw error;
    }
  }

  /** Spark keeps a broadcast until a stage brings new ones and has no use for it. */
  private sendBroadcasts(broadcasts: Map<number, Uint8Array>): void {
    const fresh = [...broadcasts].filter(([id]) => !this.sentBroadcasts.has(id));
    if (fresh.length === 0) return;
    for (const id of this.sentBroadcasts) if (!broadcasts.has(id)) this.application.send({ type: 'forget', id });
    for (const [id, frame] of fresh) this.application.send({ type: 'broadcast', id }, frame);
    this.sentBroadcasts = new Set(broadcasts.keys());
  }

  private async receive(): Promise<Message<Reply>> {
    const reply = await this.application.receive();
    this.signal.throwIfAborted();
    if (reply) return reply;
    throw this.jobs === 0 ? explainFailedStart(this.application.log) : explainEarlyExit();
  }
}

/** Executors often run as another user. A --work-dir that a group shares, unlike /tmp, lets that group in. */
function shareLikeParent(folder: string): void {
  const { mode } = statSync(dirname(folder));
  if (mode & GROUP_WRITE && !(mode & STICKY)) chmodSync(folder, (mode & 0o2070) | 0o700);
}
