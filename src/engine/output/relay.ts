// Hands the lines of running tasks to the driver through a little shared memory, for an output that threads cannot
// write themselves, such as a pipe. Storing each task's bytes until it ends takes longer than making them.
//
// Every run says where it stands among its partition's bytes. A task gives the same runs each time, so the driver
// skips those that an earlier attempt has sent, and no line is written twice.

import { indexes } from '../../model/arrays.js';
import { copyBytes } from '../../wasm/copy-bytes.js';
import type { Block } from '../scheduling/task.js';
import { type BlockWriter, readBlock } from '../storage/blocks.js';

/** Until a task has made so many bytes it sends none, so that one which fails early has written nothing. */
const HELD_BYTES = 1 << 20;
const SLOT_BYTES = 3 << 19;
const SLOTS = 2;
/** A thread that dies keeps its lane, since it may not be dead yet. A task that finds none stores its bytes. */
const SPARE_LANES = 4;

enum Lane {
  IS_CLAIMED,
  SENT,
  TAKEN,
  WIDTH,
}

/** All of it is shared, and only what is used of it is real. */
export interface Channel {
  /** It counts the runs that were sent, and is below 0 once the driver has stopped taking them. */
  bell: Int32Array;
  lanes: Int32Array;
  /** For each slot: the partition, and where its run starts and ends there. */
  labels: Float64Array;
  slots: Uint8Array;
}

const STOPPED = -(2 ** 30);

const laneOf = ({ lanes }: Channel, lane: number): Int32Array =>
  lanes.subarray(Lane.WIDTH * lane, Lane.WIDTH * (lane + 1));
const laneNumbers = ({ lanes }: Channel): number[] => indexes(lanes.length / Lane.WIDTH);

/** A task's end of a channel. */
interface Sender {
  send(run: Uint8Array, partition: number, start: number): void | Promise<void>;
  close?(): void;
}

/** A task on the driver's own thread hands over its runs directly. */
const directSenders = new WeakMap<Channel, Sender>();

class LaneSender implements Sender {
  private readonly counts: Int32Array;

  constructor(
    private readonly channel: Channel,
    private readonly lane: number,
  ) {
    this.counts = laneOf(channel, lane);
  }

  static claim(channel: Channel): Sender | undefined {
    const isWon = (lane: number): boolean =>
      Atomics.compareExchange(laneOf(channel, lane), Lane.IS_CLAIMED, 0, 1) === 0;
    const lane = laneNumbers(channel).find(isWon);
    return lane === undefined ? undefined : new LaneSender(channel, lane);
  }

  send(run: Uint8Array, partition: number, start: number): void {
    const { bell, labels, slots } = this.channel;
    this.waitUntilAtMost(SLOTS - 1);
    const slot = SLOTS * this.lane + (this.counts[Lane.SENT] % SLOTS);
    labels.set([partition, start, start + run.length], 3 * slot);
    copyBytes(run, slots, SLOT_BYTES * slot);
    Atomics.add(this.counts, Lane.SENT, 1);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  }

  close(): void {
    this.waitUntilAtMost(0);
    Atomics.store(this.counts, Lane.IS_CLAIMED, 0);
  }

  private waitUntilAtMost(untaken: number): void {
    for (;;) {
      const taken = Atomics.load(this.counts, Lane.TAKEN);
      if (Atomics.load(this.channel.bell, 0) < 0) throw new Error('The output takes no more bytes.');
      if (this.counts[Lane.SENT] - taken <= untaken) return;
      Atomics.wait(this.counts, Lane.TAKEN, taken);
    }
  }
}

/** Sends the runs that it can, if it `mayWait`. Returns the others, after a block with their partition and start. */
export async function relayChunks(
  runs: Iterable<Uint8Array>,
  channel: Channel,
  partition: number,
  store: BlockWriter,
  mayWait: boolean,
): Promise<Block[]> {
  const held: Block[] = [];
  let sender: Sender | undefined;
  let [made, sent, maySend] = [0, 0, mayWait];
  for (const run of runs) {
    if (run.length === 0) continue;
    made += run.length;
    maySend &&= run.length <= SLOT_BYTES;
    if (maySend && made > HELD_BYTES) sender ??= directSenders.get(channel) ?? LaneSender.claim(channel);
    if (!maySend || !sender) {
      held.push(store.writeBytes(run));
      continue;
    }
    for (const block of [...held.splice(0), run]) {
      await sender.send(readBlock(block, true), partition, sent);
      sent += block.length;
    }
  }
  sender?.close?.();
  return [new Uint8Array(Float64Array.of(partition, sent).buffer), ...held];
}

/** The driver's end. `write` must be done with its bytes when it resolves. */
export class Relay {
  readonly channel: Channel;
  /** What `write` threw, after which the tasks fail too. */
  failure: { error: unknown } | undefined;
  private readonly written = new Map<number, number>();

  constructor(
    tasksAtOnce: number,
    private readonly write: (bytes: Uint8Array) => Promise<void>,
  ) {
    const lanes = tasksAtOnce + SPARE_LANES;
    this.channel = {
      bell: new Int32Array(new SharedArrayBuffer(4)),
      lanes: new Int32Array(new SharedArrayBuffer(4 * Lane.WIDTH * lanes)),
      labels: new Float64Array(new SharedArrayBuffer(8 * 3 * SLOTS * lanes)),
      slots: new Uint8Array(new SharedArrayBuffer(SLOT_BYTES * SLOTS * lanes)),
    };
    directSenders.set(this.channel, { send: (...run) => this.writeOnce(...run) });
    this.listen().catch(() => this.stop());
  }

  /** Writes what `relayChunks` returned. */
  async finish(blocks: Iterable<Uint8Array>): Promise<void> {
    let place: Float64Array | undefined;
    for (const run of blocks) {
      if (place) {
        await this.writeOnce(run, place[0], place[1]);
        place[1] += run.length;
      } else place = new Float64Array(new Uint8Array(run).buffer);
    }
  }

  stop(): void {
    const { bell } = this.channel;
    Atomics.store(bell, 0, STOPPED);
    Atomics.notify(bell, 0);
    for (const counts of laneNumbers(this.channel).map((lane) => laneOf(this.channel, lane))) this.take(counts);
  }

  private take(counts: Int32Array): void {
    Atomics.add(counts, Lane.TAKEN, 1);
    Atomics.notify(counts, Lane.TAKEN);
  }

  private async listen(): Promise<void> {
    const { bell, labels, slots } = this.channel;
    for (let rung = 0; rung >= 0; rung = Atomics.load(bell, 0)) {
      for (const lane of laneNumbers(this.channel)) {
        const counts = laneOf(this.channel, lane);
        for (
          const sent = Atomics.load(counts, Lane.SENT);
          counts[Lane.TAKEN] < sent && bell[0] >= 0;
          this.take(counts)
        ) {
          const slot = SLOTS * lane + (counts[Lane.TAKEN] % SLOTS);
          const [partition, start, end] = labels.subarray(3 * slot);
          await this.writeOnce(slots.subarray(SLOT_BYTES * slot, SLOT_BYTES * slot + end - start), partition, start);
        }
      }
      // Signals and the tasks' outcomes must get their turn, even if there is always a run waiting.
      const { async, value } = Atomics.waitAsync(bell, 0, rung);
      await (async ? value : new Promise(setImmediate));
    }
  }

  private async writeOnce(run: Uint8Array, partition: number, start: number): Promise<void> {
    const written = this.written.get(partition) ?? 0;
    if (start + run.length <= written) return;
    try {
      if (start !== written)
        throw new Error('A task that was run again gave other lines, so the output is incomplete.');
      this.written.set(partition, start + run.length);
      await this.write(run);
    } catch (error) {
      this.failure ??= { error };
      throw error;
    }
  }
}
