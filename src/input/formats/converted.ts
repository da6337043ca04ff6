// Formats other than delimited text are converted once, on the workers, into CSV in the run's private folder.
// All layouts and clean-up then share one tuned reader, and later passes see the same data as the first.
import type { InputFile } from '../files.js';

export interface ConversionRequest {
  /** The columns that the job reads, in the user's spelling; all of them when absent. Others may be left empty. */
  columns: string[] | undefined;
  /** Columns that give no items where the format itself says what a basket is. */
  ignore: string[];
  skipBadRows: boolean;
  /** Whether the rows are wanted as they are. A list then has `LIST_MARK` before it, unless it is the `basketColumn`. */
  asRecords?: boolean;
}

/** Tells a list from a text that looks like one. */
export const LIST_MARK = '\x1f';

export interface ConvertedTable {
  /** The source's columns, in their own spelling. */
  columns: string[];
  /**
   * UTF-8 CSV files without a header, in the source's order. A row is the record's position, then a cell for each
   * of `columns`. A list is a JSON array of strings, and a missing value is an empty cell.
   */
  parts: string[];
  /** With it, positions are byte offsets into this text file. Without it, they are row numbers from 1. */
  origin?: InputFile;
  /** The column that holds the baskets when the user names none, if the source leaves no doubt. */
  basketColumn?: string;
  skippedRows: number;
  /** Whether the source has more records than were asked for and converted. */
  isCut?: boolean;
}
