// Where the lines of a file start. LF, CRLF and CR each end one.

import { expectReads } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { isRemote } from '../../model/urls.js';
import { type FileRange, type InputFile, MAX_RECORD_BYTES, readBytes, readChunks } from './files.js';

const LINE_SEARCH_BYTES = 1 << 14;

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** The index of the first line break from `from` on, or the length. */
export function nextLineBreak(bytes: Buffer, from = 0): number {
  let index = from;
  while (index < bytes.length && bytes[index] !== LINE_FEED && bytes[index] !== CARRIAGE_RETURN) index++;
  return index;
}

export const lastLineBreak = (bytes: Buffer): number =>
  Math.max(bytes.lastIndexOf(LINE_FEED), bytes.lastIndexOf(CARRIAGE_RETURN));

/** The number of the line that holds `offset`, from 1. It reads up to there, so it is for error messages. */
export function lineNumberAt(file: InputFile, offset: number): number {
  let line = 1;
  let previous = 0;
  for (const chunk of readChunks({ file, start: 0, end: Math.min(file.size, offset + 1) }, 1 << 20)) {
    for (let i = 0; i < chunk.length; i++) {
      if (previous === LINE_FEED || (previous === CARRIAGE_RETURN && chunk[i] !== LINE_FEED)) line++;
      previous = chunk[i];
    }
  }
  return line;
}

export const placeInText = (file: InputFile, offset: number): string =>
  `${file.name}, line ${lineNumberAt(file, offset)}`;

/** The first offset at or after `offset` at which a line starts. If none does `within` reach, the end of the file. */
export function nextLineStart(file: InputFile, offset: number, within: number = file.size): number {
  if (offset <= 0) return 0;
  let position = offset - 1;
  for (const chunk of readChunks(
    { file, start: position, end: Math.min(file.size, offset + within) },
    LINE_SEARCH_BYTES,
  )) {
    const index = nextLineBreak(chunk);
    position += index;
    if (index < chunk.length) return position + (readBytes(file, position, 2).toString('latin1') === '\r\n' ? 2 : 1);
  }
  return file.size;
}

/** A line that is over the limit is not followed to its end. Whoever reads it refuses it, or skips it. */
export const cutAtLine = ({ file }: FileRange, offset: number): number => nextLineStart(file, offset, MAX_RECORD_BYTES);

/**
 * Deals ranges out into `partitions` runs of about equal size. `cutAt` gives the first place from a position on at
 * which a range may be cut, and `weightOf` the size of one step of its positions.
 */
export function splitRanges<R extends FileRange>(
  ranges: R[],
  partitions: number,
  cutAt: (range: R, position: number) => number = cutAtLine,
  weightOf: (range: R) => number = () => 1,
): R[][] {
  if (ranges.some(({ file }) => isRemote(file.path))) {
    // Looking for a line's start takes a request, so a dry run finds the places, and they are fetched side by side.
    const places: FileRange[][] = [];
    const note = (range: R, position: number): number => {
      if (weightOf(range) === 1) places.push([{ ...range, start: position - 1, end: position + LINE_SEARCH_BYTES }]);
      return position;
    };
    dealRanges(ranges, partitions, note, weightOf);
    expectReads(places);
  }
  return dealRanges(ranges, partitions, cutAt, weightOf);
}

function dealRanges<R extends FileRange>(
  ranges: R[],
  partitions: number,
  cutAt: (range: R, position: number) => number,
  weightOf: (range: R) => number,
): R[][] {
  const total = sumOf(ranges.map((range) => (range.end - range.start) * weightOf(range)));
  const split: R[][] = Array.from({ length: partitions }, () => []);
  let passed = 0;
  for (const range of ranges) {
    const weight = weightOf(range);
    for (let start = range.start; start < range.end; ) {
      const partition = Math.min(partitions - 1, Math.floor((passed * partitions) / total));
      const wanted = Math.max(1, Math.ceil(((total * (partition + 1)) / partitions - passed) / weight));
      const end = start + wanted >= range.end ? range.end : Math.min(range.end, cutAt(range, start + wanted));
      split[partition].push({ ...range, start, end });
      passed += (end - start) * weight;
      start = end;
    }
  }
  return split;
}
