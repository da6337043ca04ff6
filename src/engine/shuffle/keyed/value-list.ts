import type { Key } from '../../../model/keys.js';
import { heapBytes } from '../../dataset/steps/heap-bytes.js';
import { KeyList, type StoredKeys } from './key-list.js';

const LONGEST_TEXT = 40;
const LONGEST_TUPLE = 8;

const isShortText = (value: unknown): value is string => typeof value === 'string' && value.length <= LONGEST_TEXT;

function isSmall(value: unknown): value is Key {
  if (!Array.isArray(value)) return isShortText(value);
  if (value.length > LONGEST_TUPLE) return false;
  for (let i = 0; i < value.length; i++) if (typeof value[i] !== 'number' && !isShortText(value[i])) return false;
  return true;
}

export type StoredValues<V> = { encoded: StoredKeys } | { objects: V[] };

/**
 * The values in a shuffle. While all are short strings or small tuples they are kept as keys are, so that a reducer
 * can hold millions without making any, and the garbage collector has none to move.
 */
export class ValueList<V> {
  private readonly encoded: KeyList;
  private objects: V[] | undefined;

  /** `storedBytes` is the size of the block that they came from. A sample may miss a rare large value, and it does not. */
  constructor(
    stored?: StoredValues<V>,
    private readonly storedBytes = 0,
  ) {
    this.encoded = new KeyList(stored && 'encoded' in stored ? stored.encoded : undefined);
    this.objects = stored && 'objects' in stored ? stored.objects : undefined;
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

  at(index: number): V {
    return this.objects ? this.objects[index] : (this.encoded.at(index) as V);
  }

  toArray(): V[] {
    if (this.objects) return this.objects;
    const objects: V[] = [];
    for (let i = 0; i < this.encoded.length; i++) objects.push(this.encoded.at(i) as V);
    this.objects = objects;
    return objects;
  }
}
