// The levels of a Parquet data page, which say which of its values belong to which row.

import type { CompressionCodec } from 'hyparquet';
import { type Column, Room } from '../../../wasm/read/columns/columns.js';
import { damagedPage, type Extent, type Page, PageDecoder } from './pages.js';
import type { Levels, ParquetLeaf } from './parquet-schema.js';

export interface PageShape extends Pick<Column, 'offsets' | 'lists'> {
  /** The rows that start on the page. */
  rows: number;
  valueCount: number;
  /** The values, decompressed but still encoded. */
  encoded(): Extent;
}

/** Each call overwrites what the last one returned. */
export class PageLevels extends PageDecoder {
  private readonly repetitions = new Room(this.kernel);
  private readonly definitions = new Room(this.kernel);
  private readonly offsets = new Room(this.kernel);
  private readonly lists = new Room(this.kernel);

  /** `row` has the levels of what counts as a row, and `count` is the number of levels on the page. */
  read(page: Page, codec: CompressionCodec, leaf: ParquetLeaf, row: Levels, count: number): PageShape {
    const { kernel } = this;
    const { runs, encoded } = this.open(page, codec, leaf);
    const dense = { offsets: 0, lists: 0, rows: count, valueCount: count, encoded };
    const repeats = leaf.repetition > 0;
    if (leaf.definition === 0 || (!repeats && kernel.call.isOneRun(...runs[1], count, leaf.definition))) return dense;

    const definitions = this.decode(runs[1], leaf.definition, count, this.definitions);
    // Where nothing repeats every level starts a row, so any numbers that are all low enough stand for the repetitions.
    const repetitions = repeats ? this.decode(runs[0], leaf.repetition, count, this.repetitions) : definitions;
    const list = leaf.repeated[row.repetition];
    const [offsets, lists] = [this.offsets.fit(4 * (count + 1)), this.lists.fit(count + 1)];
    const rows = kernel.call.levelsToRows(
      repetitions,
      definitions,
      count,
      repeats ? row.repetition : leaf.definition,
      row.definition,
      (list?.definition ?? 1) - 1,
      leaf.definition,
      offsets,
      lists,
    );
    const valueCount = kernel.ints[(offsets >> 2) + rows];
    return !repeats && valueCount === count ? dense : { offsets, lists: list ? lists : 0, rows, valueCount, encoded };
  }

  private decode([start, end]: Extent, highest: number, count: number, room: Room): number {
    const width = 32 - Math.clz32(highest);
    if (!this.kernel.call.readHybrid(start, end, width, count, highest + 1, room.fit(4 * count))) throw damagedPage();
    return room.address;
  }

  /** The runs of the repetitions and of the definitions. The first version compresses them together with the values. */
  private open(page: Page, codec: CompressionCodec, leaf: ParquetLeaf): { runs: Extent[]; encoded(): Extent } {
    const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: length } = page.header;
    const stored = page.readInto(this.packed);
    let [at, end] = second ? stored : this.decompress(codec, stored, length);
    const lengths = [second?.repetition_levels_byte_length, second?.definition_levels_byte_length];
    const encodings = [first?.repetition_level_encoding, first?.definition_level_encoding];
    const runs = [leaf.repetition, leaf.definition].map((highest, index): Extent => {
      const hasOwnLength = !second && highest > 0;
      if (hasOwnLength && encodings[index] !== 'RLE')
        throw new Error(`its levels have the encoding ${encodings[index]}`);
      const start = hasOwnLength ? at + 4 : at;
      at = start + (hasOwnLength ? this.kernel.bytes.readUInt32LE(at) : (lengths[index] ?? 0));
      if (!(start <= at && at <= end)) throw damagedPage();
      return [start, at];
    });
    const ownCodec = second && second.is_compressed !== false ? codec : 'UNCOMPRESSED';
    return { runs, encoded: () => this.decompress(ownCodec, [at, end], length - (at - stored[0])) };
  }
}
