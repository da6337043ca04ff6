// Gets the bytes that tasks produce into a file or a stream, with no byte twice and no file half written.

import { indexes, sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import type { ByteStream } from '../../model/options/rows.js';
import type { Dataset } from '../dataset/dataset.js';
import { unlessAborted } from '../scheduling/abort.js';
import { streamResults } from '../scheduling/results.js';
import type { Runtime } from '../scheduling/runtime.js';
import type { Plan, Sink } from '../scheduling/task.js';
import { totalBytes } from '../storage/blocks.js';
import { releaseSignals } from '../storage/temporary-files.js';
import { openOutputFile } from './bucket-file.js';
import { abandonPlaces, newPlaces } from './file-sinks.js';
import { OutputFile } from './output-file.js';
import { Relay } from './relay.js';

const STANDARD_OUTPUT = 1;

export interface Output {
  write(bytes: Uint8Array | string): Promise<void>;
  /** @internal Whether it may hold on to the bytes after that. */
  keepsBytes?: boolean;
}

/** Opens the destination, lets `produce` write to it, and commits a file only if that succeeds. */
export async function withOutput<T>(
  runtime: Runtime | undefined,
  destination: string | ByteStream,
  produce: (output: Output) => Promise<T>,
): Promise<T> {
  if (typeof destination !== 'string') {
    if (typeof destination?.write !== 'function')
      throw new UsageError(`The output must be a path, not ${destination}.`);
    const write = (bytes: Uint8Array | string): Promise<void> =>
      new Promise((resolve, reject) => {
        const chunk = typeof bytes === 'string' ? Buffer.from(bytes) : bytes;
        destination.write(chunk, (error) => (error ? reject(error) : resolve()));
      });
    // A reader that has stopped reading must not keep an interrupted run alive.
    const stoppable: Output['write'] = runtime ? (bytes) => unlessAborted(runtime.signal, () => write(bytes)) : write;
    return produce({ write: stoppable, keepsBytes: Reflect.get(destination, 'fd') !== STANDARD_OUTPUT });
  }
  const file = openOutputFile(destination);
  try {
    file.refuseToReplace(runtime?.inputPaths ?? []);
    const result = await produce(file);
    runtime?.signal.throwIfAborted();
    await file.commit(runtime?.signal);
    return result;
  } finally {
    file.discard();
    await releaseSignals();
  }
}

export interface WriteOptions {
  /** Whether partitions must be written in their order. */
  ordered: boolean;
  /** Whether they take about equally long, so that a task can wait for the one before it at little cost. */
  areEven?: boolean;
  /** Whether no other run may come between those of a partition. */
  areTied?: boolean;
  header?: string;
  /** Called as tasks end, before the latest is written. It may throw to stop the stage. */
  check?: () => void;
}

/** Writes a dataset of byte runs, each made of whole lines. */
export async function writeBytes(chunks: Dataset<Uint8Array>, output: Output, options: WriteOptions): Promise<void> {
  const { runtime } = chunks.context;
  const { ordered, areEven, areTied, header = '', check } = options;
  const [node, partitions] = [chunks.lineage, indexes(chunks.partitions)];

  if ((!ordered || areEven) && runtime.scheduler.executor.local && output instanceof OutputFile && output.draft) {
    // Threads write the draft themselves. A task that was run twice, or out of its turn, spoils it.
    let isSpoiled = false;
    const path = output.draft;
    const places = newPlaces(partitions.length, Buffer.byteLength(header));
    await output.write(header);
    await runtime.scheduler.run(
      node,
      ordered ? { kind: 'place', path, places } : { kind: 'append', path },
      partitions,
      {
        accept(_partition, _output, isRepeat) {
          isSpoiled ||= isRepeat;
          check?.();
        },
        onLoss: () => abandonPlaces(places),
      },
    );
    if (!isSpoiled) return;
    output.startDraft();
  }

  // A run that fails in its first task writes nothing, not even the header.
  let pendingHeader = header;
  const write = async (bytes?: Uint8Array): Promise<void> => {
    const heading = pendingHeader && output.write(pendingHeader);
    pendingHeader = '';
    await Promise.all([heading, bytes && output.write(bytes)]);
  };
  const { executor } = runtime.scheduler;
  // A slow reader holds the tasks up, which must not count against their time.
  const mayRelay = !ordered && !areTied && executor.local && runtime.settings.taskTimeout === undefined;
  const writeLent = (bytes: Uint8Array): Promise<void> => write(output.keepsBytes ? Buffer.from(bytes) : bytes);
  const relay = mayRelay ? new Relay(executor.slots, writeLent) : undefined;
  const sink: Sink = relay ? { kind: 'relay', channel: relay.channel } : { kind: 'bytes' };
  try {
    for await (const blocks of streamResults(runtime, { node, sink, partitions, ordered })) {
      check?.();
      await write();
      if (relay) await relay.finish(blocks);
      else for (const bytes of blocks) await write(bytes);
    }
  } catch (error) {
    throw relay?.failure ? relay.failure.error : error;
  } finally {
    relay?.stop();
  }
}

/** Below this many bytes a partition, the way through the driver costs little. */
const LARGE_INPUT = 4 << 20;
const MOST_OVER_MEAN = 1.25;

function inputBytes(plan: Plan): number {
  if (plan.kind === 'blocks') return totalBytes(plan.blocks);
  return plan.kind === 'cache' ? inputBytes(plan.input) : sumOf(plan.inputs.map(inputBytes));
}

/** Writes a job's lines in order. Its partitions are even if they read large and nearly equal amounts of blocks. */
export async function writeLines(chunks: Dataset<Uint8Array>, output: Output): Promise<void> {
  const { lineage, partitions } = chunks;
  await lineage.prepare(chunks.context.runtime.scheduler);
  const sizes = lineage.isPrepared() ? indexes(partitions).map((partition) => inputBytes(lineage.plan(partition))) : [];
  const mean = sumOf(sizes) / partitions;
  const areEven = mean >= LARGE_INPUT && sizes.every((size) => size <= MOST_OVER_MEAN * mean);
  await writeBytes(chunks, output, { ordered: true, areEven });
}
