// Instances of the Wasm kernels (the files *.kernel.ts), and the way data gets in and out of them.

import { UsageError } from '../model/errors.js';
import { option } from '../model/options/spelling.js';
import type { Items, Rows } from '../model/rows.js';
import { copyBytes } from './copy-bytes.js';
import { type KernelCalls, kernelBinary } from './kernels.generated.js';
import { writePowerOfTen } from './write/powers-of-ten.js';

type Exports = KernelCalls & { memory: WebAssembly.Memory };

/** See host.kernel.ts. */
interface Host {
  irregularItem?(start: number, end: number): void;
  irregularCell?(start: number, end: number): boolean;
  codeIrregular?(start: number, end: number, isCell: number): number;
  rejectRow?(row: number, fault: number): void;
  writeCountColumns?(count: number, to: number): number;
}

/** The addresses of a `Rows` in a kernel's memory, in the order in which kernels take them. */
export type RowsAt = [offsets: number, items: number, rows: number];

/** Addresses pass to JavaScript as signed 32-bit numbers. */
export const MOST_KERNEL_BYTES = 2 ** 31 - 2 ** 20;

let compiled: WebAssembly.Module | undefined;
const idle: Kernel[] = [];
const MOST_KEEPING = 3;
const LARGEST_IDLE_BYTES = 24 << 20;
const LARGEST_LITTLE_BYTES = 16 << 20;
let inUse = 0;
let memoryLimit = MOST_KERNEL_BYTES;

/** For a worker, which serves one context. Jobs plan for a task's memory, and a kernel that needs far more gives up. */
export function limitKernels(taskMemory: number): void {
  memoryLimit = Math.min(MOST_KERNEL_BYTES, Math.max(2 * taskMemory, 96 << 20));
}

function outOfMemory(): never {
  const cure = `Raise ${option('memory')} or the threshold, or use ${option('algorithm', 'son')} with more ${option('partitions')}.`;
  throw new UsageError(`A task needs more than the ${Math.round(memoryLimit / 2 ** 20)} MiB it may use. ${cure}`);
}

type MemoryNeed = 'little' | 'much';

/** The place of the idle kernel that suits best, or -1 if a new one is better. */
function spareFor(need: MemoryNeed | undefined): number {
  // A stage searches, counts and formats at once, so a few kernels may keep their data.
  const mayAdd = idle.length + inUse < MOST_KEEPING;
  if (need === undefined || idle.length === 0) return idle.at(-1)?.kept && mayAdd ? -1 : idle.length - 1;
  const sizes = idle.map(({ bytes }) => bytes.length);
  const largest = sizes.indexOf(Math.max(...sizes));
  if (need === 'much') return largest;
  const free = [...idle.keys()].filter((place) => !idle[place].kept && sizes[place] <= LARGEST_LITTLE_BYTES);
  return free.at(-1) ?? (mayAdd ? -1 : sizes.indexOf(Math.min(...sizes)));
}

export class Kernel {
  readonly call: Exports;
  host: Host = {};
  /** What the last user left in memory, below `mark`, for the next one with this key. */
  kept: { key: object; address: number; mark: number } | undefined;
  private byteView: Buffer = Buffer.alloc(0);
  private intView: Int32Array = new Int32Array(0);

  private constructor() {
    compiled ??= new WebAssembly.Module(kernelBinary());
    const host = {
      outOfMemory,
      irregularItem: (start: number, end: number) => this.host.irregularItem?.(start, end),
      irregularCell: (start: number, end: number) => this.host.irregularCell?.(start, end),
      codeIrregular: (start: number, end: number, isCell: number) => this.host.codeIrregular?.(start, end, isCell),
      rejectRow: (row: number, fault: number) => this.host.rejectRow?.(row, fault),
      writePowerOfTen: (power: number, to: number) => writePowerOfTen(power, this.bytes, to),
      writeCountColumns: (count: number, to: number) => this.host.writeCountColumns?.(count, to),
    };
    this.call = new WebAssembly.Instance(compiled, { 'host.kernel': host }).exports as unknown as Exports;
  }

  /**
   * An empty kernel, or the one that has kept the data for `key`. Wasm memory never shrinks and is collected late,
   * so kernels are reused: hold one with `using`, or `release` it. Those who say their `need` keep to one large kernel.
   */
  static acquire(key?: object, need?: MemoryNeed): Kernel {
    const holder = key ? idle.findIndex(({ kept }) => kept?.key === key) : -1;
    const place = holder >= 0 ? holder : spareFor(need);
    const kernel = place >= 0 ? idle.splice(place, 1)[0] : new Kernel();
    inUse++;
    if (holder >= 0 && kernel.kept) {
      kernel.call.releaseArena(kernel.kept.mark);
    } else {
      kernel.kept = undefined;
      kernel.call.resetArena(memoryLimit);
    }
    return kernel;
  }

  static use<T>(work: (kernel: Kernel) => T, need?: MemoryNeed): T {
    const kernel = Kernel.acquire(undefined, need);
    try {
      return work(kernel);
    } finally {
      kernel.release();
    }
  }

  /** As `use`, for work that yields its results. The kernel is taken when the first is asked for. */
  static *during<T>(work: (kernel: Kernel) => Iterable<T>, need?: MemoryNeed): Generator<T> {
    using kernel = Kernel.acquire(undefined, need);
    yield* work(kernel);
  }

  /** For the end of a run. Leaves to the collector the data that kernels keep, and those that have grown large. */
  static trimIdle(kept = MOST_KEEPING): void {
    const small = idle.filter(({ bytes }) => bytes.length <= LARGEST_IDLE_BYTES).slice(0, kept);
    for (const kernel of small) kernel.kept = undefined;
    idle.splice(0, idle.length, ...small);
  }

  /** The address of the data for the `key` with which it was acquired. `load` puts that in, unless it is still there. */
  keep(key: object, load: () => number): number {
    this.kept ??= { key, address: load(), mark: this.call.arenaMark() };
    return this.kept.address;
  }

  release(): void {
    this.host = {};
    inUse--;
    // Short uses take from the back, which spares the data that is kept at the front.
    if (this.kept) idle.unshift(this);
    else idle.push(this);
  }

  /** @internal For `using`. */
  [Symbol.dispose](): void {
    this.release();
  }

  /** All of the memory. A view goes stale when the memory grows, so ask again after any call that allocates. */
  get bytes(): Buffer {
    if (this.byteView.length === 0) this.byteView = Buffer.from(this.call.memory.buffer);
    return this.byteView;
  }

  get ints(): Int32Array {
    if (this.intView.length === 0) this.intView = new Int32Array(this.call.memory.buffer);
    return this.intView;
  }

  uints(address: number, length: number): Uint32Array {
    return new Uint32Array(this.call.memory.buffer, address, length);
  }

  floats(address: number, length: number): Float64Array {
    return new Float64Array(this.call.memory.buffer, address, length);
  }

  zeros(bytes: number): number {
    const address = this.call.allocate(bytes);
    this.bytes.fill(0, address, address + bytes);
    return address;
  }

  put(array: ArrayBufferView, address: number = this.call.allocate(array.byteLength)): number {
    copyBytes(array, this.bytes, address);
    return address;
  }

  /** Copies blocks in as one table of 32-bit items. */
  putRows(blocks: readonly Rows[]): RowsAt {
    const rows = blocks.reduce((sum, { offsets }) => sum + offsets.length - 1, 0);
    const itemCount = blocks.reduce((sum, { items }) => sum + items.length, 0);
    const offsetsAt = this.call.allocate(4 * (rows + 4));
    const itemsAt = this.call.allocate(4 * (itemCount + 8));
    this.ints[offsetsAt >> 2] = 0;
    let [row, base] = [0, 0];
    for (const { offsets, items } of blocks) {
      this.put(items, itemsAt + 4 * base);
      if (items instanceof Uint16Array) this.call.widen(itemsAt + 4 * base, items.length);
      this.put(offsets, offsetsAt + 4 * row);
      if (base > 0) this.call.addToEach(offsetsAt + 4 * row, offsets.length, base);
      row += offsets.length - 1;
      base += offsets[offsets.length - 1];
    }
    return [offsetsAt, itemsAt, rows];
  }

  /** Copies rows out, with 16-bit items if `itemCount` allows. It may overwrite the items in the kernel. */
  takeRows([offsetsAt, itemsAt, rows]: RowsAt, itemCount: number): Rows {
    const offsets = this.uints(offsetsAt, rows + 1).slice();
    return { offsets, items: this.takeItems(itemsAt, offsets[rows], itemCount) };
  }

  takeItems(address: number, length: number, itemCount: number): Items {
    if (itemCount > 2 ** 16) return this.uints(address, length).slice();
    this.call.narrow(address, length);
    return new Uint16Array(this.call.memory.buffer, address, length).slice();
  }

  /** Has each block in memory in turn while `visit` runs. What `visit` allocates goes with the block. */
  forEachBlock(blocks: Iterable<Rows>, visit: (rows: RowsAt) => void): void {
    const mark = this.call.arenaMark();
    for (const block of blocks) {
      visit(this.putRows([block]));
      this.call.releaseArena(mark);
    }
  }
}
