import { KernelUser, Room } from '../columns/columns.js';

/** Finds the line breaks of one piece of text at a time. */
export class LineEnds extends KernelUser {
  private readonly text = new Room(this.kernel);
  private readonly ends = new Room(this.kernel);

  /** The index of each break's last byte among `length` bytes. `read` supplies them, and the next if there is one. */
  find(length: number, read: (into: Buffer) => void): Int32Array {
    const { kernel } = this;
    const ends = this.ends.fit(4 * length);
    const text = this.text.bytes(length + 1);
    text[length] = 0;
    read(text);
    return kernel.ints.slice(ends >> 2, (ends >> 2) + kernel.call.findLineEnds(this.text.address, length, ends));
  }
}
