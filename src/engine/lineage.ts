// The graph behind a dataset. A node knows its parents and how to plan each of its partitions.
import { removeSpillFiles, spillFiles } from './blocks.js';
import { Broadcast } from './broadcast.js';
import { encodeFrame } from './frames.js';
import { referTo } from './function-refs.js';
import type { AnyFunction } from './function-registry.js';
import type { Scheduler } from './scheduler.js';
import { type Argument, addCounters, type Block, type Counters, type Plan, type TaskSuccess } from './task.js';

export abstract class Lineage {
  /** Names the stage that computes this node. */
  label: string | undefined;

  constructor(
    readonly name: string,
    readonly partitions: number,
    readonly parents: Lineage[],
  ) {}

  /** Runs the stages that must come before `plan`. */
  async prepare(scheduler: Scheduler): Promise<void> {
    for (const parent of this.parents) await parent.prepare(scheduler);
  }

  abstract plan(partition: number): Plan;

  /** The nodes that a stage ending here computes, sources first. */
  fused(): Lineage[] {
    return [...new Set(this.parents.flatMap((parent) => parent.fused())), this];
  }

  /** Forgets the stored partitions that lie in a lost file, so that they are computed again. */
  forget(path: string): void {
    for (const parent of this.parents) parent.forget(path);
  }
}

export class Values extends Lineage {
  private readonly frames: Uint8Array[];

  constructor(name: string, slices: unknown[][]) {
    super(name, slices.length, []);
    this.frames = slices.map((slice) => encodeFrame(slice));
  }

  plan(partition: number): Plan {
    return { kind: 'blocks', blocks: [this.frames[partition]] };
  }
}

/** An argument that takes a job of its own to find. */
export class Deferred {
  constructor(readonly compute: () => Promise<unknown>) {}
}

/** An argument that stands for the number of the partition being computed. */
export const PARTITION_INDEX = Symbol('partition index');

type StepArgument = Argument | typeof PARTITION_INDEX;

export interface StepShape {
  partitions: number;
  /** The partitions of the parents that one partition reads. */
  inputs(partition: number): Plan[];
}

/** A narrow step. By default each partition reads the same partition of the one parent. */
export class Step extends Lineage {
  private prepared: StepArgument[] | undefined;
  private operatorRef = { builtin: '' };
  private readonly shape: StepShape;

  constructor(
    name: string,
    parents: Lineage[],
    private readonly operator: AnyFunction,
    readonly args: unknown[],
    shape?: StepShape,
  ) {
    super(name, (shape ?? parents[0]).partitions, parents);
    this.shape = shape ?? { partitions: this.partitions, inputs: (partition) => [parents[0].plan(partition)] };
  }

  override async prepare(scheduler: Scheduler): Promise<void> {
    if (!this.prepared) {
      const prepared: StepArgument[] = [];
      for (const value of this.args) prepared.push(value === PARTITION_INDEX ? value : await toArgument(value));
      this.operatorRef = (await referTo(this.operator)) as { builtin: string };
      this.prepared = prepared;
    }
    await super.prepare(scheduler);
  }

  plan(partition: number): Plan {
    const args = (this.prepared ?? []).map((arg) =>
      arg === PARTITION_INDEX ? { frame: encodeFrame(partition) } : arg,
    );
    return { kind: 'step', operator: this.operatorRef, args, inputs: this.shape.inputs(partition) };
  }
}

async function toArgument(value: unknown): Promise<Argument> {
  if (value instanceof Deferred) return toArgument(await value.compute());
  if (value instanceof Broadcast) return { broadcast: value.id };
  if (typeof value === 'function') return { function: await referTo(value as AnyFunction) };
  return { frame: encodeFrame(value) };
}

/** The boundary between two stages. Its parent yields `[reducer, record]`. */
export class Shuffle extends Lineage {
  private readonly mapOutputs = new Map<number, TaskSuccess>();
  private running: Promise<void> = Promise.resolve();

  constructor(mapSide: Lineage, reducers: number) {
    super('shuffle', reducers, [mapSide]);
  }

  override prepare(scheduler: Scheduler): Promise<void> {
    // Actions that run at the same time take turns, so the map stage runs once.
    const runMissing = (): Promise<void> => this.runMissing(scheduler);
    this.running = this.running.then(runMissing, runMissing);
    return this.running;
  }

  private async runMissing(scheduler: Scheduler): Promise<void> {
    const [mapSide] = this.parents;
    const partitions = indexes(mapSide.partitions).filter((partition) => !this.mapOutputs.has(partition));
    if (partitions.length === 0) return;
    const sink = { kind: 'shuffle', reducers: this.partitions } as const;
    await scheduler.run(mapSide, sink, (result, partition) => void this.mapOutputs.set(partition, result), partitions);
  }

  /** The sums of the map tasks' counters. */
  counters(): Counters {
    return [...this.mapOutputs.values()].reduce((sums, { counters }) => addCounters(sums, counters), {});
  }

  plan(reducer: number): Plan {
    const blocks = indexes(this.parents[0].partitions).flatMap((partition) => {
      const output = this.mapOutputs.get(partition)?.output;
      if (!output) throw new Error('A shuffle block was lost while another action was planning to read it.');
      return output[reducer];
    });
    return { kind: 'blocks', blocks };
  }

  override fused(): Lineage[] {
    return [this];
  }

  override forget(path: string): void {
    for (const [partition, { output }] of this.mapOutputs) {
      if (spillFiles(output.flat()).has(path)) this.mapOutputs.delete(partition);
    }
    super.forget(path);
  }
}

let cachesMade = 0;

export class Cache extends Lineage {
  readonly id = cachesMade++;
  private readonly stored = new Map<number, Block[]>();

  constructor(parent: Lineage) {
    super('cache', parent.partitions, [parent]);
  }

  store(partition: number, blocks: Block[]): void {
    if (!this.stored.has(partition)) this.stored.set(partition, blocks);
  }

  release(): void {
    removeSpillFiles([...this.stored.values()].flat());
    this.stored.clear();
  }

  override async prepare(scheduler: Scheduler): Promise<void> {
    if (this.stored.size < this.partitions) await super.prepare(scheduler);
  }

  plan(partition: number): Plan {
    const blocks = this.stored.get(partition);
    if (blocks) return { kind: 'blocks', blocks };
    return { kind: 'cache', dataset: this.id, partition, input: this.parents[0].plan(partition) };
  }

  override fused(): Lineage[] {
    return this.stored.size < this.partitions ? super.fused() : [this];
  }

  override forget(path: string): void {
    for (const [partition, blocks] of this.stored) if (spillFiles(blocks).has(path)) this.stored.delete(partition);
    super.forget(path);
  }
}

export const indexes = (length: number): number[] => Array.from({ length }, (_, index) => index);
