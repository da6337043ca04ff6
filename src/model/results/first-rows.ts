/**
 * Keeps the first `wanted` rows of a stream in some order, and holds no more than about twice as many. An entry is a
 * row, or a block of them.
 */
export class FirstRows<Entry> {
  /** The entry with the last wanted row so far, once there are enough. A row that comes after it need not be added. */
  last: Entry | undefined;
  private entries: Entry[] = [];
  private rows = 0;

  /** `cut` sorts the rows of the entries, and gives the first `wanted`. */
  constructor(
    private readonly wanted: number,
    private readonly cut: (entries: Entry[], wanted: number) => Entry[],
  ) {}

  /** For entries that are single rows. */
  static by<Row>(compare: (a: Row, b: Row) => number, wanted: number): FirstRows<Row> {
    return new FirstRows<Row>(wanted, (rows) => rows.sort(compare).slice(0, wanted));
  }

  add(entry: Entry, rows = 1): void {
    this.entries.push(entry);
    this.rows += rows;
    if (this.rows < 2 * this.wanted) return;
    this.entries = this.sorted();
    this.rows = this.wanted;
    this.last = this.entries.at(-1);
  }

  sorted(): Entry[] {
    return this.cut(this.entries, this.wanted);
  }
}
