// Gathers records into the frames that blocks hold.

import { heapBytes } from '../dataset/steps/heap-bytes.js';
import type { Block } from '../scheduling/task.js';
import type { BlockWriter } from './blocks.js';

const MOST_RECORDS_PER_FRAME = 4096;

/**
 * Gathers records into frames of about `frameBytes`, learning from each frame how many records that is. A reducer that
 * spills cuts its input by these frames, so a change in their size changes the order of its keys.
 */
export abstract class FrameWriter {
  /** The records in the frames so far. */
  written = 0;
  private readonly blocks: Block[] = [];
  private waiting = 0;
  private recordsPerFrame = 1;

  constructor(
    private readonly store: BlockWriter,
    private readonly frameBytes = 1 << 16,
  ) {}

  finish(): Block[] {
    if (this.waiting > 0) this.flush();
    return this.blocks;
  }

  /** Nothing, if it is held in a compact form. */
  protected abstract get lastRecord(): unknown;

  /** Gives up the records that have gathered, as the value to store. */
  protected abstract takeFrame(): unknown;

  protected countRecord(): void {
    const isFull = ++this.waiting >= this.recordsPerFrame;
    // Records may become far larger than those that the frame was planned by.
    if (isFull || ((this.waiting & 31) === 0 && heapBytes(this.lastRecord) > this.frameBytes / 4)) this.flush();
  }

  private flush(): void {
    const block = this.store.writeValue(this.takeFrame());
    this.blocks.push(block);
    const fitting = Math.ceil((this.waiting * this.frameBytes) / block.length);
    this.recordsPerFrame = Math.min(fitting, 8 * this.recordsPerFrame, MOST_RECORDS_PER_FRAME);
    this.written += this.waiting;
    this.waiting = 0;
  }
}

/** Its frames are arrays of records. */
export class RecordWriter extends FrameWriter {
  private records: unknown[] = [];

  write(record: unknown): void {
    this.records.push(record);
    this.countRecord();
  }

  /** Stores the record before it returns, so that the caller may reuse its memory. */
  writeAtOnce(record: unknown): void {
    this.write(record);
    this.finish();
  }

  protected get lastRecord(): unknown {
    return this.records.at(-1);
  }

  protected takeFrame(): unknown[] {
    const { records } = this;
    this.records = [];
    return records;
  }
}

/** A writer for each of many destinations, made when it is first wanted. */
export class Writers<W extends FrameWriter> {
  private readonly writers: (W | undefined)[];
  private readonly frameBytes: number;

  constructor(
    count: number,
    memory: number,
    private readonly newWriter: (frameBytes: number) => W,
  ) {
    this.writers = new Array(count).fill(undefined);
    // Records waiting for their frame take several times its size on the heap.
    this.frameBytes = Math.min(1 << 16, memory / 32 / count);
  }

  get written(): number {
    return this.writers.reduce((sum, writer) => sum + (writer?.written ?? 0), 0);
  }

  of(index: number): W {
    return this.writers[index] ?? this.open(index);
  }

  finish(): Block[][] {
    return this.writers.map((writer) => writer?.finish() ?? []);
  }

  private open(index: number): W {
    this.writers[index] = this.newWriter(this.frameBytes);
    return this.writers[index];
  }
}
