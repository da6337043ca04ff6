// Turns a dataset into a stage of tasks, hands it to the executor, and recomputes what was lost.

import { STORE_FAILED, TaskError, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { Progress, StageReport } from '../../model/results/reports.js';
import { Broadcast } from '../dataset/broadcast.js';
import { Counters } from '../dataset/counters.js';
import { Cache, type Lineage, Step } from '../dataset/lineage.js';
import { withBoundArguments } from '../dataset/step-arguments.js';
import { now } from '../executors/run-task.js';
import { withSourcePlaces } from '../functions/source-places.js';
import type { BlockStore } from '../storage/block-store.js';
import type { WorkDir } from '../storage/work-dir.js';
import type { Block, Executor, OutcomeHandler, Sink, Stage, TaskFailure, TaskSuccess } from './task.js';

/** Where the outputs of a stage's tasks go. */
export interface Recipient extends Pick<Stage, 'heldBack'> {
  /** Gets each partition once, as they finish. `isRepeat` says that an earlier attempt may have had effects. */
  accept(partition: number, output: Block[][], isRepeat: boolean): void;
  /** Called when a partition will come only after the rest of the stage, and a recomputation. */
  onLoss?(): void;
  /** Aborts when no more are wanted. */
  signal?: AbortSignal;
}

export const MOST_RECOMPUTATIONS = 8;

export function keepsLosingFiles({ bucketDir, path }: WorkDir): Error {
  const message = `The spill files in ${bucketDir ?? path} keep disappearing. Choose a ${option('workDir')} that nothing cleans up.`;
  return Object.assign(new Error(message), { code: 'LOST_BLOCK' });
}

export class Scheduler {
  readonly stages: StageReport[] = [];
  private readonly epoch = now();

  constructor(
    readonly executor: Executor,
    readonly store: BlockStore,
    readonly settings: {
      workDir: WorkDir;
      taskMemory: number;
      signal: AbortSignal;
      onProgress?(progress: Progress): void;
    },
  ) {}

  async run(node: Lineage, sink: Sink, partitions: number[], recipient: Recipient): Promise<void> {
    const pending = new Set(partitions);
    for (let round = 0; pending.size > 0; round++) {
      if (round > MOST_RECOMPUTATIONS) throw keepsLosingFiles(this.settings.workDir);
      this.settings.signal.throwIfAborted();
      await node.prepare(this);
      if (!node.isPrepared()) continue;
      await this.runStage(node, sink, [...pending], {
        ...recipient,
        accept(partition, output, isRepeat) {
          pending.delete(partition);
          recipient.accept(partition, output, isRepeat || round > 0);
        },
      });
    }
  }

  /** A task that misses a spill file gives no output, and the partitions in that file are forgotten. */
  private async runStage(node: Lineage, sink: Sink, partitions: number[], recipient: Recipient): Promise<void> {
    const { workDir, taskMemory, onProgress } = this.settings;
    const signal = AbortSignal.any([this.settings.signal, recipient.signal ?? []].flat());
    signal.throwIfAborted();
    const fused = node.fused();
    const args = withBoundArguments(fused.flatMap((step) => (step instanceof Step ? step.args : [])));
    const broadcasts = new Map(args.filter((arg) => arg instanceof Broadcast).map(({ id, frame }) => [id, frame]));
    const report = this.startReport(fused, sink);
    const name = `stage ${report.id} (${report.name})`;
    const common = { sink, workDir: workDir.path, bucketDir: workDir.bucketDir, memory: taskMemory };
    const tasks = partitions.map((partition) => ({ ...common, partition, plan: node.plan(partition) }));
    const lostFiles = new Set<string>();

    const onOutcome: OutcomeHandler = (index, outcome, attempts) => {
      const partition = partitions[index];
      if (!outcome.ok) {
        if (!outcome.lostFile) throw toError(outcome, name, partition);
        lostFiles.add(outcome.lostFile);
        recipient.onLoss?.();
        return;
      }
      keepSideResults(outcome, fused, args);
      const [start, end] = [outcome.metrics.start - this.epoch, outcome.metrics.end - this.epoch];
      report.tasks.push({ ...outcome.metrics, partition, attempts, start, end });
      recipient.accept(partition, outcome.output, attempts > 1);
      onProgress?.({ stage: report.name, done: report.tasks.length, total: tasks.length });
    };

    try {
      onProgress?.({ stage: report.name, done: 0, total: tasks.length });
      await this.executor.run({ name, tasks, broadcasts, signal, heldBack: recipient.heldBack }, onOutcome);
    } finally {
      report.end = now() - this.epoch;
    }
    if (lostFiles.size === 0) return;
    report.notes.push('Spill files were lost; their blocks are recomputed.');
    this.store.forgetLost(lostFiles, workDir.bucketDir);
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

/** Hands what a task cached and counted to the nodes and arguments of its stage. */
function keepSideResults({ cached, counts }: TaskSuccess, fused: Lineage[], args: unknown[]): void {
  for (const { dataset, partition, blocks } of cached) {
    const cache = fused.find((node): node is Cache => node instanceof Cache && node.id === dataset);
    cache?.stored.put(partition, [blocks]);
  }
  for (const { counters, site, tally } of counts) {
    args.find((arg): arg is Counters => arg instanceof Counters && arg.id === counters)?.record(site, tally);
  }
}

function toError({ error }: TaskFailure, stage: string, partition: number): Error {
  if (error.name === 'UsageError') return new UsageError(error.message, error.code);
  if (error.code === STORE_FAILED) return Object.assign(new Error(error.message), { code: error.code });
  const stack = error.stack && withSourcePlaces(error.stack);
  return new TaskError(stage, partition, Object.assign(new Error(error.message), error, { stack }));
}
