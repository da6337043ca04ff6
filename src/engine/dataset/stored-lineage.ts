// The two nodes of a lineage that keep their partitions as blocks, and compute again those that are lost.

import { indexes } from '../../model/arrays.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { Block, Plan } from '../scheduling/task.js';
import type { BlockStore, StoredPartitions } from '../storage/block-store.js';
import { Lineage } from './lineage.js';

/** The boundary between two stages. Its parent writes the blocks of each reducer. */
export class Shuffle extends Lineage {
  private readonly mapOutputs: StoredPartitions;
  private running: Promise<void> = Promise.resolve();

  constructor(mapSide: Lineage, reducers: number, store: BlockStore) {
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
    const outputs = indexes(this.parents[0].partitions).map((partition) => this.mapOutputs.get(partition) as Block[][]);
    return { kind: 'blocks', blocks: outputs.flatMap((output) => output[reducer]) };
  }

  override fused(): Lineage[] {
    return [this];
  }

  private runMissing(scheduler: Scheduler): Promise<void> {
    const [mapSide] = this.parents;
    const missing = indexes(mapSide.partitions).filter((partition) => !this.mapOutputs.get(partition));
    return scheduler.run(mapSide, { kind: 'shuffle' }, missing, {
      accept: (partition, output) => this.mapOutputs.put(partition, output),
    });
  }
}

let cachesMade = 0;

export class Cache extends Lineage {
  readonly id = cachesMade++;
  readonly stored: StoredPartitions;

  constructor(parent: Lineage, store: BlockStore) {
    super('cache', parent.partitions, [parent]);
    this.stored = store.newPartitions(this);
  }

  private get isWhole(): boolean {
    return this.stored.size === this.partitions;
  }

  override async prepare(scheduler: Scheduler): Promise<void> {
    if (!this.isWhole) await super.prepare(scheduler);
  }

  override isPrepared(): boolean {
    return this.isWhole || super.isPrepared();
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
