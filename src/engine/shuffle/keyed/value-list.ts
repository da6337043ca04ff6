import type { Key } from '../../../model/keys.js';
import { operatorTask } from '../../dataset/current-task.js';
import { heapBytes } from '../../dataset/steps/heap-bytes.js';
import type { Block } from '../../scheduling/task.js';
import { bodyLengthOf, decodeFrame } from '../../storage/frames.js';
import { KeyList, type StoredKeys } from './key-list.js';

const LONGEST_TEXT = 40;
const LONGEST_TUPLE = 8;
/** Values are fetched from all over a list so many at a time, which lets the cache misses overlap. */
const PICKED_AT_ONCE = 1024;

const isShortText = (value: unknown): value is string => typeof value === 'string' && value.length <= LONGEST_TEXT;

function isSmall(value: unknown): value is Key {
  if (!Array.isArray(value)) return isShortText(value);
  if (value.length > LONGEST_TUPLE) return false;
  for (let i = 0; i < value.length; i++) if (typeof value[i] !== 'number' && !isShortText(value[i])) return false;
  return true;
}

export type StoredValues<V> = { encoded: StoredKeys } | { objects: V[] };

/** A frame of encoded values has only the places of its arrays in its body. */
const LONGEST_ENCODED_BODY = 128;

/** Reads a frame that ends in values. It does so in place, unless they are objects, which a job may change. */
export function readFrameOfValues<F extends [...unknown[], StoredValues<unknown>]>(block: Block): F {
  if (block instanceof Uint8Array && bodyLengthOf(block) <= LONGEST_ENCODED_BODY) {
    const frame = decodeFrame<F>(block);
    if ('encoded' in (frame.at(-1) as StoredValues<unknown>)) return frame;
  }
  return operatorTask().readFrame<F>(block);
}

/**
 * The values in a shuffle. While all are short strings or small tuples they are kept as keys are, so that a reducer
 * can hold millions without making any, and the garbage collector has none to move.
 */
export class ValueList<V> {
  constructor(
    readonly encoded = new KeyList(),
    public objects: V[] | undefined = undefined,
    /** The size of the block that they came from. A sample may miss a rare large value, and this does not. */
    private readonly storedBytes = 0,
  ) {}

  static from<V>(stored: StoredValues<V>, block: Block): ValueList<V> {
    if ('objects' in stored) return new ValueList(undefined, stored.objects, block.length);
    const [cells, long] = stored.encoded;
    // A view of what was read from a file would keep the keys alive, which may be far larger than the values.
    return new ValueList(new KeyList(block instanceof Uint8Array ? [cells, long] : [cells.slice(), long.slice()]));
  }

  static concat<V>(lists: ValueList<V>[]): ValueList<V> {
    if (lists.every(({ objects }) => !objects))
      return new ValueList(KeyList.concat(lists.map(({ encoded }) => encoded)));
    const objects: V[] = [];
    for (const list of lists) for (const value of list.toArray()) objects.push(value);
    return new ValueList(undefined, objects);
  }

  get bytes(): number {
    return this.objects ? Math.max(this.storedBytes, heapBytes(this.objects)) : 3 * this.encoded.bytes;
  }

  get lastObject(): V | undefined {
    return this.objects?.at(-1);
  }

  /** Empties the list. What it gives lasts until the next change. */
  take(): StoredValues<V> {
    const stored = this.objects ? { objects: this.objects } : { encoded: this.encoded.stored };
    this.objects = undefined;
    this.encoded.clear();
    return stored;
  }

  push(value: V): void {
    if (!this.objects && isSmall(value)) this.encoded.push(value);
    else this.toArray().push(value);
  }

  pushFrom(other: ValueList<V>, index: number): void {
    if (this.objects || other.objects) this.toArray().push(other.at(index));
    else this.encoded.pushFrom(other.encoded, index);
  }

  toArray(): V[] {
    if (this.objects) return this.objects;
    const objects: V[] = [];
    for (let i = 0; i < this.encoded.length; i++) objects.push(this.encoded.at(i) as V);
    this.objects = objects;
    return objects;
  }

  private at(index: number): V {
    return this.objects ? this.objects[index] : (this.encoded.at(index) as V);
  }
}

/** Gives a list's values in the `order` of their indexes. Those that are encoded are made only as they are taken. */
export class OrderedValues<V> {
  private readonly picked = new KeyList();
  private nextPicked = 0;
  private nextInOrder = 0;

  constructor(
    private readonly list: ValueList<V>,
    private readonly order: Int32Array,
  ) {}

  take(count: number): V[] {
    const { objects } = this.list;
    const run: V[] = new Array(count);
    for (let i = 0; i < count; i++) run[i] = objects ? objects[this.order[this.nextInOrder++]] : this.nextEncoded();
    return run;
  }

  private nextEncoded(): V {
    if (this.nextPicked === this.picked.length) this.pickMore();
    return this.picked.at(this.nextPicked++) as V;
  }

  private pickMore(): void {
    this.picked.pick(this.list.encoded, this.order.subarray(this.nextInOrder, this.nextInOrder + PICKED_AT_ONCE));
    this.nextInOrder += this.picked.length;
    this.nextPicked = 0;
  }
}
