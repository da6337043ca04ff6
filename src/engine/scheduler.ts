// Turns a dataset into a stage of tasks, hands it to the executor, and recomputes what was lost.
import { Broadcast } from './broadcast.js';
import { TaskError, UsageError } from './errors.js';
import { Cache, indexes, type Lineage, Step } from './lineage.js';
import type { Progress, StageReport } from './reports.js';
import { now } from './run-task.js';
import type { Executor, Sink, TaskFailure, TaskSuccess } from './task.js';
import type { WorkDir } from './work-dir.js';

export type Consumer = (result: TaskSuccess, partition: number, attempts: number) => void | Promise<void>;

export interface SchedulerSettings {
  workDir: WorkDir;
  taskMemory: number;
  signal: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const MOST_RECOMPUTATIONS = 8;

export class Scheduler {
  readonly stages: StageReport[] = [];
  private readonly epoch = now();

  constructor(
    readonly executor: Executor,
    readonly settings: SchedulerSettings,
  ) {}

  /** Computes the partitions and gives `consume` each result once, as they finish. */
  async run(node: Lineage, sink: Sink, consume: Consumer, partitions = indexes(node.partitions)): Promise<void> {
    const pending = new Set(partitions);
    for (let round = 0; pending.size > 0; round++) {
      this.settings.signal.throwIfAborted();
      await node.prepare(this);
      const lostFiles = await this.runStage(node, sink, [...pending], (result, partition, attempts) => {
        pending.delete(partition);
        return consume(result, partition, attempts + round);
      });
      if (lostFiles.length > 0 && round === MOST_RECOMPUTATIONS) {
        throw new Error(`Spill files such as ${lostFiles[0]} keep disappearing. Choose another --work-dir.`);
      }
      if (lostFiles.length > 0) this.stages.at(-1)?.notes.push('Spill files were lost; their blocks are recomputed.');
      for (const path of this.settings.workDir.lostAlongWith(lostFiles)) node.forget(path);
    }
  }

  /** As `run`, but the results arrive in partition order, one at a time. */
  async runInOrder(node: Lineage, sink: Sink, consume: Consumer): Promise<void> {
    const early = new Map<number, () => void | Promise<void>>();
    let next = 0;
    let consuming = Promise.resolve();
    await this.run(node, sink, (result, partition, attempts) => {
      early.set(partition, () => consume(result, partition, attempts));
      for (let ready = early.get(next); ready; ready = early.get(next)) {
        early.delete(next++);
        consuming = consuming.then(ready);
      }
      return consuming;
    });
  }

  /** Returns the spill files that tasks found missing. */
  private async runStage(node: Lineage, sink: Sink, partitions: number[], consume: Consumer): Promise<string[]> {
    const { workDir, taskMemory, onProgress } = this.settings;
    const fused = node.fused();
    const report = this.startReport(fused, sink);
    const name = `stage ${report.id} (${report.name})`;
    const common = { stage: report.id, sink, workDir: workDir.path, memory: taskMemory };
    const tasks = partitions.map((partition) => ({ ...common, partition, plan: node.plan(partition) }));
    const lostFiles = new Set<string>();

    onProgress?.({ stage: report.name, done: 0, total: tasks.length });
    try {
      await this.executor.run({ name, tasks, broadcasts: broadcastsOf(fused) }, async (index, outcome, attempts) => {
        const partition = partitions[index];
        if (!outcome.ok) {
          if (!outcome.lostFile) throw toError(outcome, name, partition);
          lostFiles.add(outcome.lostFile);
          return;
        }
        for (const cached of outcome.cached) {
          const cache = fused.find((step): step is Cache => step instanceof Cache && step.id === cached.dataset);
          cache?.store(cached.partition, cached.blocks);
          workDir.track(cached.blocks);
        }
        if (sink.kind === 'shuffle') workDir.track(outcome.output.flat());
        const { start, end } = outcome.metrics;
        report.tasks.push({
          ...outcome.metrics,
          partition,
          attempts,
          start: start - this.epoch,
          end: end - this.epoch,
        });
        onProgress?.({ stage: report.name, done: report.tasks.length, total: tasks.length });
        await consume(outcome, partition, attempts);
      });
    } finally {
      report.end = now() - this.epoch;
    }
    return [...lostFiles];
  }

  private startReport(fused: Lineage[], sink: Sink): StageReport {
    const steps = fused.map(({ name }) => name).filter(Boolean);
    const name = fused.findLast(({ label }) => label)?.label ?? steps.at(-1) ?? '';
    const start = now() - this.epoch;
    const id = this.stages.length + 1;
    this.stages.push({ id, name, steps, shuffles: sink.kind === 'shuffle', start, end: start, tasks: [], notes: [] });
    return this.stages[id - 1];
  }
}

function broadcastsOf(fused: Lineage[]): Map<number, Uint8Array> {
  const args = fused.flatMap((node) => (node instanceof Step ? node.args : []));
  return new Map(args.filter((arg) => arg instanceof Broadcast).map(({ id, frame }) => [id, frame]));
}

function toError({ error }: TaskFailure, stage: string, partition: number): Error {
  if (error.name === 'UsageError') return new UsageError(error.message, error.code);
  return new TaskError(stage, partition, Object.assign(new Error(error.message), error));
}
