// The graph behind a dataset. A node knows its parents and how to plan each of its partitions.

import { indexes } from '../../model/arrays.js';
import { referTo } from '../functions/function-refs.js';
import type { AnyFunction } from '../functions/function-registry.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { Block, PackFile, Plan } from '../scheduling/task.js';
import type { BlockStore, StoredPartitions } from '../storage/block-store.js';
import { encodeFrame } from '../storage/frames.js';
import { packAt } from '../storage/packs.js';
import { type StepArgument, toArgument } from './step-arguments.js';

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

  /** Whether `plan` has all it needs. Blocks may have been lost since `prepare`. */
  isPrepared(): boolean {
    return this.parents.every((parent) => parent.isPrepared());
  }

  abstract plan(partition: number): Plan;

  /** The nodes that a stage ending here computes, sources first. */
  fused(): Lineage[] {
    return [...new Set(this.parents.flatMap((parent) => parent.fused())), this];
  }
}

/** A source whose records the driver has, or finds when the first action asks for them. */
export class Values extends Lineage {
  private frames: Uint8Array[] | undefined;
  private readonly find: (() => Promise<unknown[][]>) | undefined;
  private found: Promise<void> | undefined;

  constructor(name: string, partitions: number, slices: unknown[][] | (() => Promise<unknown[][]>)) {
    super(name, partitions, []);
    if (Array.isArray(slices)) this.store(slices);
    else this.find = slices;
  }

  override async prepare(): Promise<void> {
    this.found ??= this.find?.().then((slices) => this.store(slices));
    await this.found;
  }

  override isPrepared(): boolean {
    return this.frames !== undefined;
  }

  plan(partition: number): Plan {
    return { kind: 'blocks', blocks: [(this.frames as Uint8Array[])[partition]] };
  }

  private store(slices: unknown[][]): void {
    this.frames = slices.map((slice) => encodeFrame(slice));
  }
}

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
      for (const value of this.args) prepared.push(await toArgument(value));
      this.operatorRef = (await referTo(this.operator)) as { builtin: string };
      this.prepared ??= prepared;
    }
    await super.prepare(scheduler);
  }

  override isPrepared(): boolean {
    return this.prepared !== undefined && super.isPrepared();
  }

  plan(partition: number): Plan {
    const args = (this.prepared ?? []).map((argumentFor) => argumentFor(partition));
    return { kind: 'step', operator: this.operatorRef, args, inputs: this.shape.inputs(partition) };
  }
}

// The two nodes of a lineage that keep their partitions as blocks, and compute again those that are lost.

/** Where a reducer's blocks are: in this list of the outputs of these map tasks. */
export type Route = (reducer: number) => { maps: number[]; list: number };

/** The boundary between two stages. Its parent writes the blocks of each reducer. */
export class Shuffle extends Lineage {
  private readonly mapOutputs: StoredPartitions;
  private running: Promise<void> = Promise.resolve();

  /** Without a `route`, each reducer has a list of its own in every output. */
  constructor(
    mapSide: Lineage,
    reducers: number,
    store: BlockStore,
    private readonly isPacked: boolean,
    private readonly route: Route = (list) => ({ maps: indexes(mapSide.partitions), list }),
  ) {
    super('shuffle', reducers, [mapSide]);
    this.mapOutputs = store.newPartitions(this);
  }

  override prepare(scheduler: Scheduler): Promise<void> {
    // Actions that run at the same time take turns, so the map stage runs once.
    const runMissing = (): Promise<void> => this.runMissing(scheduler);
    this.running = this.running.then(runMissing, runMissing);
    return this.running;
  }

  override isPrepared(): boolean {
    return this.mapOutputs.size === this.parents[0].partitions;
  }

  plan(reducer: number): Plan {
    const { maps, list } = this.route(reducer);
    const outputs = maps.map((partition) => this.mapOutputs.get(partition) as Block[][]);
    const blocksOf = (output: Block[][]): Block[] =>
      this.isPacked ? packAt(output[0][0] as PackFile, list) : output[list];
    return { kind: 'blocks', blocks: outputs.flatMap(blocksOf) };
  }

  override fused(): Lineage[] {
    return [this];
  }

  private runMissing(scheduler: Scheduler): Promise<void> {
    const [mapSide] = this.parents;
    const missing = indexes(mapSide.partitions).filter((partition) => !this.mapOutputs.get(partition));
    return scheduler.run(mapSide, { kind: 'shuffle', isPacked: this.isPacked }, missing, {
      accept: (partition, output) => this.mapOutputs.put(partition, output),
    });
  }
}

let cachesMade = 0;

export class Cache extends Lineage {
  readonly id = cachesMade++;
  readonly stored: StoredPartitions;
  private lossError: (() => Error) | undefined;

  constructor(parent: Lineage, store: BlockStore) {
    super('cache', parent.partitions, [parent]);
    this.stored = store.newPartitions(this);
  }

  private get isWhole(): boolean {
    return this.stored.size === this.partitions;
  }

  /** Lets go of what a whole cache was computed from. A loss is then an error. */
  cutOff(lossError: () => Error): void {
    this.parents.length = 0;
    this.lossError = lossError;
  }

  override async prepare(scheduler: Scheduler): Promise<void> {
    if (this.isWhole) return;
    if (this.lossError) throw this.lossError();
    await super.prepare(scheduler);
  }

  override isPrepared(): boolean {
    return this.isWhole || (!this.lossError && super.isPrepared());
  }

  plan(partition: number): Plan {
    const [blocks] = this.stored.get(partition) ?? [];
    if (blocks) return { kind: 'blocks', blocks, inPlace: true };
    return { kind: 'cache', dataset: this.id, partition, input: this.parents[0].plan(partition) };
  }

  override fused(): Lineage[] {
    return this.isWhole ? [this] : super.fused();
  }
}
