// How much an input holds, as far as that shows before it is read.

import { sumOf } from '../../model/arrays.js';
import { expectSamples, type InputFile, readBytes } from '../sources/files.js';
import type { Source } from '../sources/sources.js';
import { indexArrow } from './arrow/messages.js';

/** A basket that is not an array yet may be read only once, so it is not measured. */
const USUAL_BASKET_ITEMS = 10;
const USUAL_ITEM_BYTES = 10;
/** How gzip, zip, Zstandard, Parquet and Arrow's files start. */
const MAY_BE_COMPRESSED = /^(1f8b|504b|28b52ffd|5.2a4d18|50415231|4152524f)/;
const ARROW_STREAM = 'ffffffff';
/** A longer stream may have many messages to look through, and is worth threads in any case. */
const LONGEST_CHECKED_STREAM = 8 << 20;

function isPlain(file: InputFile): boolean {
  const start = readBytes(file, 0, 4).toString('hex');
  if (start !== ARROW_STREAM) return !MAY_BE_COMPRESSED.test(start);
  try {
    return file.size <= LONGEST_CHECKED_STREAM && !indexArrow(file).isCompressed;
  } catch {
    // Reading it says what is wrong.
    return false;
  }
}

/** The size of the sources, or infinity if one is compressed or on a server and so may be of any size. */
export function plainBytes(sources: Source[]): number {
  const sizeOf = (source: Source): number => {
    if ('baskets' in source)
      return USUAL_ITEM_BYTES * sumOf(source.baskets.map((basket) => Object(basket).length ?? USUAL_BASKET_ITEMS));
    return 'size' in source && isPlain(source) ? source.size : Number.POSITIVE_INFINITY;
  };
  expectSamples(sources.filter((source) => 'size' in source));
  return sumOf(sources.map(sizeOf));
}
