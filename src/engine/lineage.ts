// The graph behind a dataset. A node knows its parents and how to plan each of its partitions.

import { Broadcast } from './broadcast.js';
import { Counters } from './counters.js';
import { encodeFrame } from './frames.js';
import { referTo } from './function-refs.js';
import type { AnyFunction } from './function-registry.js';
import type { Scheduler } from './scheduler.js';
import type { Argument, Plan } from './task.js';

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

type StepArgument = (partition: number) => Argument;

let sitesMade = 0;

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

async function toArgument(value: unknown): Promise<StepArgument> {
  if (value === PARTITION_INDEX) return (partition) => ({ frame: encodeFrame(partition) });
  if (value instanceof Counters) {
    const site = sitesMade++;
    return (partition) => ({ counters: value.id, site: `${site} ${partition}` });
  }
  const argument = await toFixedArgument(value instanceof Deferred ? await value.compute() : value);
  return () => argument;
}

async function toFixedArgument(value: unknown): Promise<Argument> {
  if (value instanceof Broadcast) return { broadcast: value.id };
  if (typeof value === 'function') return { function: await referTo(value as AnyFunction) };
  return { frame: encodeFrame(value) };
}
