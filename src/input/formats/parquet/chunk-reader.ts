// One column chunk of a Parquet file as segments, a page at a time.

import { type Cell, cellAt, plainColumn, type Texts, valuesOf } from '../../../wasm/read/columns/columns.js';
import type { InputFile } from '../../sources/files.js';
import type { Segment } from '../columnar/segments.js';
import { ColumnLoader, packCells } from '../packed-columns.js';
import { PageLevels } from './page-levels.js';
import { PageValues } from './page-values.js';
import { type Chunk, damagedPage, PageDecoder, pagesOf } from './pages.js';
import type { Levels, ParquetLeaf } from './parquet-schema.js';

export interface ChunkPlace {
  file: InputFile;
  chunk: Chunk;
  leaf: ParquetLeaf;
}

/** The rows that start on a page. Any values before those belong to the row before. */
interface PageRows extends Segment {
  /** Whether its last row may go on in the next page, as it does in some writers' pages of either version. */
  isOpen: boolean;
}

const WHOLE_ROW: Levels = { repetition: 0, definition: 0 };
const PASSED_OVER = plainColumn(0);

export class ChunkReader extends PageDecoder {
  private readonly levels = new PageLevels(this.kernel, this.library);
  private readonly values = new PageValues(this.kernel, this.library);
  private readonly dictionaryValues = new PageValues(this.kernel, this.library);
  private readonly lastRow = new ColumnLoader(this.kernel);

  /** The segments before the row `from` may have no values. */
  rows(place: ChunkPlace, from: number): Iterable<Segment> {
    return this.withWholeRows(this.pages(place, WHOLE_ROW, from));
  }

  /** With the entries of the leaf's outermost list or map in the place of rows. */
  entries(place: ChunkPlace): Iterable<Segment> {
    return this.withWholeRows(this.pages(place, place.leaf.repeated[0], 0));
  }

  /** Holds back the last row of an open page, as strings, until it is seen where that row ends. */
  private *withWholeRows(pages: Iterable<PageRows>): Generator<Segment> {
    const { kernel } = this;
    let held: Cell[] = [];
    const release = (): Segment => ({ rows: 1, column: this.lastRow.load(packCells(held.splice(0))) });
    for (const { column, rows, isOpen } of pages) {
      if (Array.isArray(held[0]))
        held[0] = held[0].concat(valuesOf(kernel, column, 0, kernel.ints[column.offsets >> 2]));
      if (rows === 0) continue;
      if (held.length > 0) yield release();
      const holdsLast = isOpen && column !== PASSED_OVER;
      yield { column, rows: rows - Number(holdsLast) };
      if (holdsLast) held = [cellAt(kernel, column, rows - 1)];
    }
    if (held.length > 0) yield release();
  }

  private *pages({ file, chunk, leaf }: ChunkPlace, row: Levels, from: number): Generator<PageRows> {
    let dictionary: Texts | undefined;
    let [rowsPassed, valuesPassed] = [0, 0];
    for (const page of pagesOf(file, chunk, this.library)) {
      const { dictionary_page_header: entries, data_page_header: first, data_page_header_v2: second } = page.header;
      if (entries) dictionary = this.dictionaryValues.readDictionary(page, chunk.codec, leaf, entries.num_values);
      const about = first ?? second;
      if (!about) continue;
      const count = about.num_values;
      valuesPassed += count;
      if (!(count >= 0 && valuesPassed <= chunk.values)) throw damagedPage();

      let segment: Segment = { column: PASSED_OVER, rows: count };
      if (leaf.repetition > 0 || rowsPassed + count > from) {
        const { rows, valueCount, encoded, ...shape } = this.levels.read(page, chunk.codec, leaf, row, count);
        const isPassedOver = from > 0 && rowsPassed + rows <= from;
        const values = isPassedOver
          ? undefined
          : this.values.decode(leaf, about.encoding, encoded(), valueCount, dictionary);
        segment = { column: values ? { ...values, ...shape } : PASSED_OVER, rows };
      }
      yield { ...segment, isOpen: leaf.repetition > row.repetition && valuesPassed < chunk.values };
      rowsPassed += segment.rows;
      if (valuesPassed === chunk.values) return;
    }
  }
}
