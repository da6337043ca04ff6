// Batches of the records of a text file that are parsed in JavaScript, one at a time.

import type { Cell } from '../../wasm/read/columns/columns.js';
import type { BadRows } from '../bad-rows.js';
import { cutAtLine, placeInText } from '../sources/lines.js';
import { columnsInUse, type TableRange, type TableStorage } from '../table.js';
import type { Batch, Format, Reader, Workspace } from './format.js';
import { RowLoader, RowPacker } from './packed-columns.js';
import { linesOf, type TextRecord, textOf } from './text-records.js';

/** Parses the records of one range of a text file, and gathers those that are sound into batches. */
export class RecordGatherer {
  private readonly packer: RowPacker;
  private positions: number[] = [];

  constructor(
    private readonly range: TableRange,
    private readonly badRows: BadRows,
    private readonly loader: RowLoader,
  ) {
    this.packer = new RowPacker(columnsInUse(range.table));
  }

  get isFull(): boolean {
    return this.packer.isFull;
  }

  /** `parse` gives nothing for a record that is no row. */
  add(record: TextRecord, parse: (text: string) => Cell[] | undefined): void {
    const placeOf = (offset: number): string => placeInText(this.range.file, record.offset + offset);
    const cells = this.badRows.attempt(() => parse(textOf(record)), placeOf);
    if (!cells) return;
    this.packer.add(cells);
    this.positions.push(record.offset);
  }

  *flush(): Generator<Batch> {
    const { positions } = this;
    if (positions.length === 0) return;
    this.positions = [];
    yield this.loader.load(this.packer.take(), (row) => positions[row]);
  }
}

/** A format with a record a line. */
export function lineFormat<S extends TableStorage>(
  cellsOf: (line: string, storage: S) => Cell[] | undefined,
): Format<S> {
  const newReader = ({ kernel, badRows }: Workspace): Reader<S> => {
    const loader = new RowLoader(kernel);
    return function* (range) {
      const gatherer = new RecordGatherer(range, badRows, loader);
      for (const line of linesOf(range)) {
        gatherer.add(line, (text) => cellsOf(text, range.table.storage));
        if (gatherer.isFull) yield* gatherer.flush();
      }
      yield* gatherer.flush();
    };
  };
  return { load: async () => newReader, cutAt: cutAtLine };
}
