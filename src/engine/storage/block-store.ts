// The driver's record of the blocks that a context's caches and shuffles hold.
import type { Block } from '../scheduling/task.js';
import { kindAt } from '../stores/paths.js';
import { expectWalk } from '../stores/remote.js';
import { removeSpillFiles, spillFiles } from './blocks.js';
import { addStored, type Ledger, slabBytes, storedBytes } from './shared-memory.js';

/** The stored partitions of one cache or shuffle. Each is a list of blocks for each reducer, or just one list. */
export class StoredPartitions {
  private readonly partitions = new Map<number, Block[][]>();

  constructor(private readonly account: (bytes: number) => void) {}

  get size(): number {
    return this.partitions.size;
  }

  get(partition: number): Block[][] | undefined {
    return this.partitions.get(partition);
  }

  /** If two tasks computed the same partition, the first to finish stands. */
  put(partition: number, output: Block[][]): void {
    if (this.partitions.has(partition)) {
      removeSpillFiles(output.flat());
      return;
    }
    this.partitions.set(partition, output);
    this.account(slabBytes(output.flat()));
  }

  drop(isUnwanted: (blocks: Block[]) => boolean = () => true): void {
    for (const [partition, output] of this.partitions) {
      const blocks = output.flat();
      if (!isUnwanted(blocks)) continue;
      this.partitions.delete(partition);
      removeSpillFiles(blocks);
      this.account(-slabBytes(blocks));
    }
  }

  /** For a context that is closing, and removes its whole folder. */
  abandon(): void {
    this.partitions.clear();
  }
}

/** Less than this is not worth stopping every thread for. */
const WORTH_COLLECTING = 4 << 20;

export class BlockStore {
  private readonly inUse = new Set<StoredPartitions>();
  private readonly unreachable = new FinalizationRegistry<StoredPartitions>((stored) => {
    stored.drop();
    this.inUse.delete(stored);
  });
  private uncollected = 0;
  private collecting: NodeJS.Immediate | undefined;

  /** Shared memory is freed only once every thread that has seen it has collected its garbage. */
  constructor(
    private readonly ledger: Ledger,
    private readonly collectEverywhere: () => void,
    private readonly parent?: BlockStore,
  ) {}

  /** A store within the same budget, whose blocks can be dropped together. */
  branch(): BlockStore {
    return new BlockStore(this.ledger, this.collectEverywhere, this);
  }

  /** Makes partitions of this branch its parent's, until that closes. */
  handOver(stored: StoredPartitions): void {
    this.inUse.delete(stored);
    this.unreachable.unregister(stored);
    this.parent?.inUse.add(stored);
  }

  dropAll(): void {
    for (const stored of this.inUse) stored.drop();
  }

  /** They are dropped once nothing refers to their owner. */
  newPartitions(owner: object): StoredPartitions {
    const stored = new StoredPartitions((bytes) => this.account(bytes));
    this.inUse.add(stored);
    this.unreachable.register(owner, stored, stored);
    return stored;
  }

  /** Drops the partitions in these files, so that they are computed again. Files are seldom lost alone. */
  forgetLost(paths: Set<string>, bucketDir?: string): void {
    if (bucketDir) expectWalk(bucketDir);
    const isLost = (path: string): boolean => paths.has(path) || !kindAt(path);
    for (const stored of this.inUse) stored.drop((blocks) => [...spillFiles(blocks)].some(isLost));
    this.parent?.forgetLost(paths);
  }

  /** Returns the bytes of shared memory that it lets go of. */
  close(): number {
    clearImmediate(this.collecting);
    for (const stored of this.inUse) stored.abandon();
    return storedBytes(this.ledger) + this.uncollected;
  }

  private account(bytes: number): void {
    addStored(this.ledger, bytes);
    this.uncollected += Math.max(0, -bytes);
    if (this.uncollected < WORTH_COLLECTING || this.collecting) return;
    this.collecting = setImmediate(() => {
      this.collecting = undefined;
      this.uncollected = 0;
      this.collectEverywhere();
    });
  }
}
