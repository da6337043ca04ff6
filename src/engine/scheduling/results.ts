// Brings the results of a stage to the driver, no faster than the driver uses them.

import type { Lineage } from '../dataset/lineage.js';
import {
  BlockWriter,
  LostBlockError,
  OpenBlocks,
  privateAllocator,
  removeSpillFiles,
  totalBytes,
} from '../storage/blocks.js';
import { unpack } from '../storage/packs.js';
import { slabBytes } from '../storage/shared-memory.js';
import { expectLongStep } from './long-steps.js';
import type { Runtime } from './runtime.js';
import { keepsLosingFiles, MOST_RECOMPUTATIONS, type Recipient } from './scheduler.js';
import type { Block, Sink } from './task.js';

export interface ResultRequest {
  node: Lineage;
  sink: Sink;
  partitions: number[];
  /** Whether they must come in the order of `partitions`. */
  ordered: boolean;
}

/** The part of the budget that results may take while they wait for an earlier one. */
const WAITING_SHARE = 1 / 16;

/** With this many bytes of records, what the driver does next may keep it busy for a second. */
const LARGE_RESULT_BYTES = 12 << 20;

/** The outputs that have arrived and are not used yet. */
class Inbox implements Recipient {
  readonly outputs = new Map<number, Block[]>();
  private failure: { error: unknown } | undefined;
  /** Set while the reader waits for an output. */
  private wakeReader: (() => void) | undefined;
  private pause: Promise<void> | undefined;
  private endPause = (): void => {};
  private bytesInMemory = 0;
  private awaitsRecomputation = false;

  constructor(
    private readonly mostUnread: number,
    private readonly mostBytes: number,
  ) {}

  readonly accept = (partition: number, [blocks]: Block[][]): void => {
    this.outputs.set(partition, blocks);
    this.bytesInMemory += slabBytes(blocks);
    this.wakeReader?.();
  };

  /** Tasks start in order, so the one that a reader waits for is running, unless it must run again after the rest. */
  readonly heldBack = (): Promise<void> | undefined => {
    const isFull = this.wakeReader
      ? this.bytesInMemory > this.mostBytes && !this.awaitsRecomputation
      : this.outputs.size >= this.mostUnread;
    if (!isFull) return undefined;
    this.pause ??= new Promise((resolve) => {
      this.endPause = resolve;
    });
    return this.pause;
  };

  readonly onLoss = (): void => {
    this.awaitsRecomputation = true;
    this.resume();
  };

  /** Has the tasks that are held back ask again. */
  private resume(): void {
    this.endPause();
    this.pause = undefined;
  }

  fail(error: unknown): void {
    this.failure = { error };
    this.wakeReader?.();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  /** The output of this partition, or with none named the oldest. */
  async take(wanted: number | undefined): Promise<[partition: number, blocks: Block[]]> {
    for (;;) {
      this.throwIfFailed();
      const [partition] = wanted === undefined ? this.outputs.keys() : [wanted];
      const blocks = this.outputs.get(partition);
      this.resume();
      if (blocks) {
        this.outputs.delete(partition);
        this.bytesInMemory -= slabBytes(blocks);
        return [partition, blocks];
      }
      await new Promise<void>((resolve) => {
        this.wakeReader = resolve;
      });
      this.wakeReader = undefined;
    }
  }
}

/** Yields the blocks of each partition once. Leaving the loop early stops the stage. */
export async function* streamResults(runtime: Runtime, request: ResultRequest): AsyncGenerator<Iterable<Uint8Array>> {
  const { node, sink, partitions, ordered } = request;
  const { scheduler } = runtime;
  const inbox = new Inbox(scheduler.executor.slots, runtime.settings.memory * WAITING_SHARE);
  const { accept, heldBack, onLoss } = inbox;
  const stop = new AbortController();
  let isRunning = true;
  const finished = scheduler.run(node, sink, partitions, { accept, heldBack, onLoss, signal: stop.signal }).then(
    () => {
      isRunning = false;
    },
    (error) => inbox.fail(error),
  );
  try {
    let bytes = 0;
    for (const next of partitions) {
      const [partition, output] = await inbox.take(ordered ? next : undefined);
      bytes += totalBytes(output);
      if (sink.kind === 'records' && bytes > LARGE_RESULT_BYTES) expectLongStep();
      using blocks = await openResult(runtime, request, partition, output);
      yield blocks;
    }
    await finished;
    inbox.throwIfFailed();
  } finally {
    if (isRunning) stop.abort();
    removeSpillFiles([...inbox.outputs.values()].flat());
  }
}

function openBlocks({ garbage, settings, workDir }: Runtime, blocks: Block[]): OpenBlocks {
  const fetched = new BlockWriter(() => workDir.ensure(), privateAllocator(settings.memory * WAITING_SHARE));
  let opened: OpenBlocks | undefined;
  try {
    opened = new OpenBlocks(unpack(blocks, fetched), garbage, blocks);
    return opened;
  } finally {
    fetched.close(opened === undefined);
  }
}

/** Computes the partition again for as long as its spill file is lost before it is open. */
async function openResult(
  runtime: Runtime,
  { node, sink }: ResultRequest,
  partition: number,
  firstBlocks: Block[],
): Promise<OpenBlocks> {
  const { scheduler } = runtime;
  let blocks = firstBlocks;
  for (let round = 0; ; round++) {
    try {
      return openBlocks(runtime, blocks);
    } catch (error) {
      if (!(error instanceof LostBlockError)) throw error;
      if (round === MOST_RECOMPUTATIONS) throw keepsLosingFiles(scheduler.settings.workDir);
    }
    scheduler.stages.at(-1)?.notes.push('The spill file of a result was lost; its partition is recomputed.');
    await scheduler.run(node, sink, [partition], {
      accept(_, output) {
        [blocks] = output;
      },
    });
  }
}
