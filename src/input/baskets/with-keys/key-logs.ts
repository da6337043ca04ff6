// Gathers the keys of the baskets that a scanner puts out, for the plans that ask for them.

import type { CellKeys, RowKeys } from '../../../model/keyed-rows.js';
import { grown } from '../../../model/rows.js';

/** Rows are numbered within one of their task's `RowSpan`s. */
export type ScannedKeys = (RowKeys & { span: number }) | CellKeys;

/** `add` notes the rows that gave the next baskets. `take` gives the keys since its last call. */
export type KeyLog = RowKeyLog | CellKeyLog;

export class RowKeyLog {
  file = '';
  span = 0;
  /** For each of the rows that are being scanned. */
  numberAt: (place: number) => number = (place) => place + 1;
  private numbers: number[] = [];

  add(origins: Int32Array): void {
    for (let i = 0; i < origins.length; i++) this.numbers.push(this.numberAt(origins[i]));
  }

  take(): ScannedKeys {
    return { file: this.file, span: this.span, numbers: Float64Array.from(this.numbers.splice(0)) };
  }
}

export class CellKeyLog {
  /** Of the rows that are being scanned. */
  keys: CellKeys = { offsets: Uint32Array.of(0), items: new Uint8Array(0) };
  private offsets = [0];
  private bytes = new Uint8Array(0);

  add(origins: Int32Array): void {
    const { offsets, items } = this.keys;
    let length = this.offsets[this.offsets.length - 1];
    for (const row of origins) {
      this.bytes = grown(this.bytes, length + offsets[row + 1] - offsets[row]);
      for (let at = offsets[row]; at < offsets[row + 1]; at++) this.bytes[length++] = items[at];
      this.offsets.push(length);
    }
  }

  take(): CellKeys {
    const offsets = Uint32Array.from(this.offsets);
    this.offsets = [0];
    return { offsets, items: this.bytes.slice(0, offsets[offsets.length - 1]) };
  }
}
