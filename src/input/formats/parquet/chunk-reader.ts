// One column chunk of a Parquet file as segments, a page at a time.

import { type Cell, cellAt, plainColumn, type Texts, valuesOf } from '../../../wasm/read/columns/columns.js';
import type { Block } from '../../table.js';
import {
  type ColumnarStorage,
  type LeafPlace,
  type LeafReader,
  rowsWithin,
  type Segment,
} from '../columnar/columnar-reader.js';
import { ColumnLoader, packCells } from '../packed-columns.js';
import { PageLevels } from './page-levels.js';
import { PageValues } from './page-values.js';
import { type Chunk, damagedPage, PageDecoder, pagesOf } from './pages.js';
import type { Levels, ParquetLeaf } from './parquet-schema.js';

interface RowGroup extends Block {
  /** By leaf, for those in use. */
  chunks: Map<number, Chunk>;
}

export type ParquetStorage = ColumnarStorage<RowGroup, ParquetLeaf>;
type ChunkPlace = LeafPlace<ParquetStorage>;

/** The rows that start on a page. Any values before those belong to the row before. */
interface PageRows extends Segment {
  /** Whether its last row may go on in the next page, as it does in some writers' pages of either version. */
  isOpen: boolean;
}

const leafAt = ({ storage, leaf }: ChunkPlace) => storage.leaves.get(leaf) as ParquetLeaf;

const WHOLE_ROW: Levels = { repetition: 0, definition: 0 };
const PASSED_OVER = plainColumn(0);

export class ChunkReader extends PageDecoder implements LeafReader<ParquetStorage> {
  private readonly levels = new PageLevels(this.kernel, this.library);
  private readonly values = new PageValues(this.kernel, this.library);
  private readonly dictionaryValues = new PageValues(this.kernel, this.library);
  private readonly lastRow = new ColumnLoader(this.kernel);

  rows(place: ChunkPlace, from: number, to: number): Iterable<Segment> {
    return rowsWithin(this.withWholeRows(this.pages(place, WHOLE_ROW, from)), from, to);
  }

  entries(place: ChunkPlace): Iterable<Segment> {
    return this.withWholeRows(this.pages(place, leafAt(place).repeated[0], 0));
  }

  /** Holds back the last row of an open page, as strings, until it is seen where that row ends. */
  private *withWholeRows(pages: Iterable<PageRows>): Generator<Segment> {
    const { kernel } = this;
    let held: Cell[] = [];
    const release = (): Segment => ({ rows: 1, column: this.lastRow.load(packCells(held.splice(0))) });
    for (const { column, rows, integers, isOpen } of pages) {
      if (Array.isArray(held[0]))
        held[0] = held[0].concat(valuesOf(kernel, column, 0, kernel.ints[column.offsets >> 2]));
      if (rows === 0) continue;
      if (held.length > 0) yield release();
      const holdsLast = isOpen && column !== PASSED_OVER;
      yield { column, rows: rows - Number(holdsLast), integers };
      if (holdsLast) held = [cellAt(kernel, column, rows - 1)];
    }
    if (held.length > 0) yield release();
  }

  /** Those before the row `from` may have no values. */
  private *pages(place: ChunkPlace, row: Levels, from: number): Generator<PageRows> {
    const [chunk, leaf] = [place.block.chunks.get(place.leaf) as Chunk, leafAt(place)];
    let dictionary: Texts | undefined;
    let [rowsPassed, valuesPassed] = [0, 0];
    for (const page of pagesOf(place.file, chunk, this.library)) {
      const { dictionary_page_header: entries, data_page_header: first, data_page_header_v2: second } = page.header;
      if (entries) dictionary = this.dictionaryValues.readDictionary(page, chunk.codec, leaf, entries.num_values);
      const about = first ?? second;
      if (!about) continue;
      const count = about.num_values;
      valuesPassed += count;
      if (!(count >= 0 && valuesPassed <= chunk.values)) throw damagedPage();

      const segment: Segment = { column: PASSED_OVER, rows: count };
      if (leaf.repetition > 0 || rowsPassed + count > from) {
        const { rows, valueCount, encoded, ...shape } = this.levels.read(page, chunk.codec, leaf, row, count);
        segment.rows = rows;
        if (from === 0 || rowsPassed + rows > from) {
          const values = [leaf, about.encoding, encoded(), valueCount] as const;
          if (leaf.repetition === 0 && shape.offsets === 0) segment.integers = this.values.integers(...values);
          if (!segment.integers) segment.column = { ...this.values.decode(...values, dictionary), ...shape };
        }
      }
      yield { ...segment, isOpen: leaf.repetition > row.repetition && valuesPassed < chunk.values };
      rowsPassed += segment.rows;
      if (valuesPassed === chunk.values) return;
    }
  }
}
