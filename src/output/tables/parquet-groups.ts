// The row groups of a Parquet file, as tasks make them: a page for each batch and column.

import { currentTask } from '../../engine/index.js';
import type { Rows } from '../../model/rows.js';
import { snappy } from '../../wasm/write/snappy.js';
import type { TextList } from '../../wasm/write/table-rows.js';
import { lengthOfParts, type Piece } from '../files/pieces.js';
import { ListDictionary, plainValues } from './parquet-values.js';
import { type Batch, type Column, isList, rowsInBatch } from './table.js';

/** Before compression. It also keeps a dictionary below 2²⁴ items. */
const MOST_GROUP_BYTES = 32 << 20;

/** A piece's figures are its rows, and then these for each column. */
export type ChunkFigures = [values: number, bytes: number, storedBytes: number, storedDictionaryBytes: number];
export const FIGURES_PER_CHUNK = 4;

type PageHeader = Parameters<typeof import('hyparquet-writer/src/datapage.js').writePageHeader>[1];
type PageKind = Omit<PageHeader, 'uncompressed_page_size' | 'compressed_page_size'>;
/** The header and the compressed body, and the size that they would have without compression. */
type Page = { parts: Uint8Array[]; bytes: number };
type PageMaker = (kind: PageKind, body: Uint8Array) => Page;

async function loadPageMaker(): Promise<PageMaker> {
  const [{ ByteWriter }, { writePageHeader }] = await Promise.all([
    import('hyparquet-writer/src/bytewriter.js'),
    import('hyparquet-writer/src/datapage.js'),
  ]);
  return (kind, body) => {
    const [header, stored] = [new ByteWriter(64), snappy(body)];
    writePageHeader(header, { ...kind, uncompressed_page_size: body.length, compressed_page_size: stored.length });
    return { parts: [header.getBytes(), stored], bytes: header.offset + body.length };
  };
}

class ColumnChunk {
  private readonly dictionary: ListDictionary | undefined;
  private readonly parts: Uint8Array[] = [];
  private values = 0;
  private pageBytes = 0;

  constructor(
    private readonly column: Column,
    names: TextList,
    private readonly makePage: PageMaker,
  ) {
    this.dictionary = isList(column) ? new ListDictionary(column, names) : undefined;
  }

  get bytes(): number {
    return this.pageBytes + (this.dictionary?.bytes ?? 0);
  }

  add(values: Batch[number], rows: number): void {
    const [count, body] = this.dictionary?.dataPage(values as Rows) ?? [rows, plainValues(this.column, values)];
    const encoding = this.dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    const page = this.makePage(
      { type: 'DATA_PAGE', data_page_header: { num_values: count, encoding, ...levels } },
      body,
    );
    this.parts.push(...page.parts);
    this.pageBytes += page.bytes;
    this.values += count;
  }

  finish(): { parts: Uint8Array[]; figures: ChunkFigures } {
    const first = this.dictionaryPage();
    const parts = [...first.parts, ...this.parts];
    return {
      parts,
      figures: [this.values, first.bytes + this.pageBytes, lengthOfParts(parts), lengthOfParts(first.parts)],
    };
  }

  private dictionaryPage(): Page {
    if (!this.dictionary) return { parts: [], bytes: 0 };
    const [count, body] = this.dictionary.ownPage();
    const header = { num_values: count, encoding: 'PLAIN' } as const;
    return this.makePage({ type: 'DICTIONARY_PAGE', dictionary_page_header: header }, body);
  }
}

function rowGroup(chunks: ColumnChunk[], rows: number): Piece {
  const finished = chunks.map((chunk) => chunk.finish());
  return {
    bytes: Buffer.concat(finished.flatMap(({ parts }) => parts)),
    figures: [rows, ...finished.flatMap(({ figures }) => figures)],
  };
}

export async function rowGroups(
  batches: Iterable<Batch>,
  columns: Column[],
  names: TextList,
): Promise<Iterable<Piece>> {
  const makePage = await loadPageMaker();
  const mostBytes = Math.min(MOST_GROUP_BYTES, currentTask().memory / 8);
  const newChunks = (): ColumnChunk[] => columns.map((column) => new ColumnChunk(column, names, makePage));
  return (function* () {
    let [chunks, rows] = [newChunks(), 0];
    for (const batch of batches) {
      const more = rowsInBatch(batch);
      if (more === 0) continue;
      for (const [index, chunk] of chunks.entries()) chunk.add(batch[index], more);
      rows += more;
      if (chunks.reduce((sum, { bytes }) => sum + bytes, 0) < mostBytes) continue;
      yield rowGroup(chunks, rows);
      [chunks, rows] = [newChunks(), 0];
    }
    if (rows > 0) yield rowGroup(chunks, rows);
  })();
}
