// Runs one task. Every kind of worker calls this.

import { errorCode } from '../../model/errors.js';
import { Counters } from '../dataset/counters.js';
import { type CurrentTask, setCurrentTask } from '../dataset/current-task.js';
import { each, flatMapped, type Input, mapped } from '../dataset/steps/pipe.js';
import { loadFunction } from '../functions/function-registry.js';
import { appendChunks, placeChunks, reusedAllocator } from '../output/file-sinks.js';
import { relayChunks } from '../output/relay.js';
import type {
  Argument,
  Block,
  CountingSite,
  Outcome,
  Plan,
  Sink,
  Task,
  TaskFailure,
  TaskMetrics,
  TaskSuccess,
} from '../scheduling/task.js';
import { type BlockWriter, LostBlockError, privateAllocator, readBlock, totalBytes } from '../storage/blocks.js';
import { type FrameWriter, RecordWriter, Writers } from '../storage/frame-writers.js';
import { decodeFrame } from '../storage/frames.js';
import { limitReadAhead } from '../stores/read-ahead.js';
import { TaskStorage, type WorkerStorage } from './task-storage.js';

export interface WorkerEnvironment extends WorkerStorage {
  name: string;
  /** Set on a thread that other contexts share, which one slow reader must not hold up. */
  mustNotWait?: boolean;
  /** The broadcasts that the last task used, decoded. The next task of the stage will want the same. */
  heldBroadcasts: Map<number, unknown>;
  /** The frame of a broadcast. Asked only when this worker does not hold the value yet. */
  broadcast(id: number): Uint8Array | Promise<Uint8Array>;
}

/** The code of what a task throws once it is past its deadline. */
export const OVERDUE = 'OVERDUE';

const LARGEST_RESULT_IN_MEMORY = 32 << 20;

export const now = (): number => performance.timeOrigin + performance.now();

export class TaskRun implements CurrentTask {
  readonly partition: number;
  readonly memory: number;
  readonly metrics: TaskMetrics;
  readonly counters = new Map<CountingSite, Counters>();
  readonly cached: TaskSuccess['cached'] = [];
  readonly broadcasts = new Map<number, unknown>();
  readonly storage: TaskStorage;
  private shuffled: Writers<FrameWriter> | undefined;

  constructor(
    task: Task,
    private readonly worker: WorkerEnvironment,
    private readonly deadline: number | undefined,
  ) {
    this.partition = task.partition;
    this.memory = task.memory;
    this.storage = new TaskStorage(task, worker);
    const zeros = { recordsIn: 0, bytesIn: 0, recordsOut: 0, bytesOut: 0, bytesSpilled: 0 };
    this.metrics = { worker: worker.name, start: now(), end: 0, ...zeros };
  }

  countInput(records: number, bytes: number): void {
    this.metrics.recordsIn += records;
    this.metrics.bytesIn += bytes;
  }

  countGarbage(bytes: number): void {
    this.worker.garbage?.add(bytes);
  }

  readFrame<T>(block: Block, inPlace = false): T {
    this.countGarbage(block.length);
    return decodeFrame<T>(readBlock(block, inPlace));
  }

  /** The records in the blocks of a `RecordWriter`. */
  read<T>(blocks: Block[], inPlace = false): Iterable<T> {
    return flatMapped(blocks, (block) => this.readFrame<T[]>(block, inPlace));
  }

  /** The writers of the task's output to a shuffle. */
  shuffleWriters<W extends FrameWriter>(
    reducers: number,
    newWriter: (store: BlockWriter, frameBytes: number) => W,
  ): Writers<W> {
    const store = this.storage.shuffleWriter();
    const writers = new Writers(reducers, this.memory, (frameBytes) => newWriter(store, frameBytes));
    this.shuffled = writers;
    return writers;
  }

  /** A writer to a spill file that is removed when the task ends. */
  scratch(): BlockWriter {
    return this.storage.scratchWriter();
  }

  throwIfStopped(): void {
    if (this.deadline === undefined || now() <= this.deadline) return;
    throw Object.assign(new Error('The task is past its deadline.'), { name: 'AbortError', code: OVERDUE });
  }

  async evaluate(plan: Plan): Promise<Input<unknown>> {
    if (plan.kind === 'blocks') {
      const blocks = this.storage.unpack(plan.blocks);
      this.metrics.bytesIn += totalBytes(blocks);
      return Object.assign(this.counted(this.read(blocks, plan.inPlace), 'recordsIn'), { blocks });
    }
    if (plan.kind === 'cache') {
      const store = this.storage.lastingWriter();
      const blocks = writeRecords(await this.evaluate(plan.input), store);
      this.cached.push({ dataset: plan.dataset, partition: plan.partition, blocks });
      return this.read(blocks, true);
    }
    const inputs = [];
    for (const input of plan.inputs) inputs.push(await this.evaluate(input));
    const args = await this.resolveAll(plan.args);
    const records = await (await loadFunction(plan.operator))(inputs, ...args);
    if (Symbol.iterator in Object(records)) return this.untilDeadline(records as Iterable<unknown>);
    if (Symbol.asyncIterator in Object(records)) return this.drain(records as AsyncIterable<unknown>);
    throw new TypeError('The function given to mapPartitions must return an array or another iterable.');
  }

  async write(records: Iterable<unknown>, sink: Sink): Promise<Block[][]> {
    const { metrics } = this;
    if (sink.kind === 'append' || sink.kind === 'place') {
      const chunks = this.counted(records as Iterable<Uint8Array>, 'recordsOut');
      const store = (): BlockWriter =>
        this.storage.scratchWriter(reusedAllocator(Math.floor(Math.min(LARGEST_RESULT_IN_MEMORY, this.memory / 8))));
      metrics.bytesOut =
        sink.kind === 'append' ? appendChunks(chunks, sink.path) : placeChunks(chunks, sink, this.partition, store());
      return [[]];
    }
    const output = sink.kind === 'shuffle' ? [...(records as Iterable<Block[]>)] : [await this.reply(records, sink)];
    metrics.recordsOut += this.shuffled?.written ?? 0;
    metrics.bytesOut = totalBytes(output.flat());
    return output;
  }

  close(succeeded: boolean): void {
    this.metrics.bytesSpilled += this.storage.close(succeeded);
    this.metrics.end = now();
  }

  private reply(records: Iterable<unknown>, sink: Sink): Block[] | Promise<Block[]> {
    const store = this.storage.lastingWriter(privateAllocator(Math.min(LARGEST_RESULT_IN_MEMORY, this.memory / 16)));
    const counted = this.counted(records, 'recordsOut');
    if (sink.kind === 'relay')
      return relayChunks(
        counted as Iterable<Uint8Array>,
        sink.channel,
        this.partition,
        store,
        !this.worker.mustNotWait,
      );
    return sink.kind === 'records'
      ? writeRecords(counted, store)
      : Array.from(counted, (bytes) => store.writeBytes(bytes as Uint8Array));
  }

  /** Steps pass plain iterables to each other, so an asynchronous source is stored first. */
  private async drain(records: AsyncIterable<unknown>): Promise<Iterable<unknown>> {
    const writer = new RecordWriter(this.storage.scratchWriter(privateAllocator(this.memory / 4)));
    for await (const record of records) writer.write(record);
    return this.read(writer.finish(), true);
  }

  private counted<T>(records: Iterable<T>, metric: 'recordsIn' | 'recordsOut'): Iterable<T> {
    return mapped(records, (record) => {
      this.metrics[metric]++;
      return record;
    });
  }

  private untilDeadline<T>(records: Iterable<T>): Iterable<T> {
    if (this.deadline === undefined) return records;
    return mapped(records, (record) => {
      this.throwIfStopped();
      return record;
    });
  }

  private async resolveAll(args: Argument[]): Promise<unknown[]> {
    const values = [];
    for (const argument of args) values.push(await this.resolve(argument));
    return values;
  }

  private async resolve(argument: Argument): Promise<unknown> {
    if ('frame' in argument) return decodeFrame(argument.frame);
    if ('function' in argument) {
      const fn = await loadFunction(argument.function);
      const bound = await this.resolveAll(argument.bound);
      return bound.length === 0 ? fn : (...own: unknown[]) => fn(...own, ...bound);
    }
    if ('counters' in argument) return this.counters.set(argument, new Counters()).get(argument);
    const { heldBroadcasts } = this.worker;
    const id = argument.broadcast;
    if (!heldBroadcasts.has(id)) heldBroadcasts.set(id, decodeFrame(await this.worker.broadcast(id)));
    this.broadcasts.set(id, heldBroadcasts.get(id));
    return heldBroadcasts.get(id);
  }
}

function writeRecords(records: Iterable<unknown>, store: BlockWriter): Block[] {
  const writer = new RecordWriter(store);
  each(records, (record) => writer.write(record));
  return writer.finish();
}

/** Errors travel as data, since a thrown one loses its name and code between threads. */
export function describeFailure(thrown: unknown): TaskFailure {
  const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  const lostFile = thrown instanceof LostBlockError ? thrown.path : undefined;
  return { ok: false, error: { name, message, stack, code: errorCode(thrown) }, lostFile };
}

export async function runTask(task: Task, worker: WorkerEnvironment, deadline?: number): Promise<Outcome> {
  const run = new TaskRun(task, worker, deadline);
  let output: Block[][] | undefined;
  setCurrentTask(run);
  limitReadAhead(task.memory, worker.garbage);
  try {
    output = await run.storage.handOver(await run.write(await run.evaluate(task.plan), task.sink), run.cached);
    const counts = Array.from(run.counters, ([site, counters]) => ({ ...site, tally: counters.toTally() }));
    return { ok: true, output, metrics: run.metrics, cached: run.cached, counts };
  } catch (error) {
    return describeFailure(error);
  } finally {
    setCurrentTask(undefined);
    worker.heldBroadcasts = run.broadcasts;
    run.close(output !== undefined);
  }
}
