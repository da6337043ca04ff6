import { heapBytes } from '../steps/heap-bytes.js';
import { KeyList, type StoredKeys } from './key-list.js';

const LONGEST_ENCODED = 40;

export type StoredValues<V> = { texts: StoredKeys } | { objects: V[] };

/**
 * The values of pairs. While all are short strings they are kept as keys are, so that a reducer can hold millions
 * without making any, and the garbage collector has none to move.
 */
export class ValueList<V> {
  private readonly texts: KeyList;
  private objects: V[] | undefined;

  constructor(stored?: StoredValues<V>) {
    this.texts = new KeyList(stored && 'texts' in stored ? stored.texts : undefined);
    this.objects = stored && 'objects' in stored ? stored.objects : undefined;
  }

  get bytes(): number {
    return this.objects ? heapBytes(this.objects) : 3 * this.texts.bytes;
  }

  /** Empties the list. What it gives lasts until the next change. */
  take(): StoredValues<V> {
    const stored = this.objects ? { objects: this.objects } : { texts: this.texts.stored };
    this.objects = undefined;
    this.texts.clear();
    return stored;
  }

  push(value: V): void {
    if (!this.objects && typeof value === 'string' && value.length <= LONGEST_ENCODED) this.texts.push(value);
    else this.toArray().push(value);
  }

  pushFrom(other: ValueList<V>, index: number): void {
    if (this.objects || other.objects) this.toArray().push(other.at(index));
    else this.texts.pushFrom(other.texts, index);
  }

  at(index: number): V {
    return this.objects ? this.objects[index] : (this.texts.at(index) as V);
  }

  toArray(): V[] {
    if (this.objects) return this.objects;
    const objects: V[] = [];
    for (let i = 0; i < this.texts.length; i++) objects.push(this.texts.at(i) as V);
    this.objects = objects;
    return objects;
  }
}
