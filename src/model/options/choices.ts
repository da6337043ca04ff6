// The names among which an option chooses.

/** Each is the file of that name in jobs/, whose default export is an `Algorithm`. */
export const ALGORITHM_NAMES = [
  'auto',
  'apriori',
  'pcy',
  'multistage',
  'multihash',
  'son',
  'fpgrowth',
  'eclat',
  'sample',
  'toivonen',
] as const;

/** Itemsets and rules have kernels of their own for these. */
export const LINE_FORMATS = ['table', 'csv', 'jsonl', 'fimi', 'spmf'] as const;
/** `arrow` is Arrow's file format, and `arrows` its stream format. */
export const BINARY_FORMATS = ['xlsx', 'parquet', 'arrow', 'arrows'] as const;
export const OTHER_FORMATS = ['tsv', 'json', ...BINARY_FORMATS] as const;
/** `saved` is `jsonl` after a header line with a format version, for `rules` and `recommend` to read back. */
export const RESULT_FORMATS = [...LINE_FORMATS, ...OTHER_FORMATS, 'saved'] as const;
/** Those in which `writeTable` writes any table. */
export const TABLE_FORMATS = ['csv', 'jsonl', ...OTHER_FORMATS] as const;
