// Text that is not UTF-8 and has no mark. Western text is by far the likeliest; any other is refused, not guessed at.

import { isAscii, isUtf8 } from 'node:buffer';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type InputFile, readChunks } from '../files.js';
import { lastLineBreak, lineNumberAt, nextLineBreak } from '../lines.js';
import { WESTERN } from './code-pages.js';
import { betterThanWestern, type Reading, readingsOf } from './readings.js';

export { WESTERN };

const SAMPLED_LINES = 500;
const SAMPLED_BYTES = 1 << 20;
/** A reading within this many bits of the best may be the right one. */
const CLOSE_COST = 12;
const MOST_SUGGESTED = 4;

export const readAsWestern = (name: string): string =>
  `${name} is not UTF-8, and was read as ${WESTERN}. ${option('encoding')} names another.`;

/** An offset in the first line of `bytes` that is not UTF-8. */
export function firstInvalidUtf8(bytes: Uint8Array): number {
  const repaired = Buffer.from(Buffer.from(bytes).toString());
  const offset = bytes.findIndex((byte, i) => byte !== repaired[i]);
  return offset < 0 ? bytes.length - 1 : Math.max(0, offset - Number(bytes[offset] < 0x80));
}

/** A file in pieces that end with a line, or in a very long line at least with a character. */
function* piecesOf(file: InputFile): Generator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks({ file, start: 0, end: file.size })) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = lastLineBreak(bytes) + 1 || bytes.findLastIndex((byte) => byte < 0x40) + 1 || bytes.length;
    yield bytes.subarray(0, end);
    rest = bytes.subarray(end);
  }
  yield rest;
}

export function isAllUtf8(file: InputFile): boolean {
  for (const piece of piecesOf(file)) if (!isUtf8(piece)) return false;
  return true;
}

/** The first lines that are not UTF-8, where they begin, and how many on the way are UTF-8 and not mere ASCII. */
function sampleOf(file: InputFile): { lines: Buffer[]; firstFault: number; utf8Lines: number } {
  const lines: Buffer[] = [];
  let [position, firstFault, utf8Lines, bytes] = [0, 0, 0, 0];
  for (const piece of piecesOf(file)) {
    for (let start = isAscii(piece) ? piece.length : 0, end = 0; start < piece.length; start = end) {
      end = nextLineBreak(piece, start) + 1;
      const line = piece.subarray(start, end);
      if (isUtf8(line)) utf8Lines += Number(!isAscii(line));
      else {
        if (lines.push(line) === 1) firstFault = position + start + firstInvalidUtf8(line);
        bytes += line.length;
      }
    }
    position += piece.length;
    if (lines.length > SAMPLED_LINES || bytes > SAMPLED_BYTES) break;
  }
  return { lines, firstFault, utf8Lines };
}

/** Shows one word in each of the likely readings, so that the user can tell which is right. */
function suggestion(readings: Reading[]): string {
  const [best] = readings;
  const close = readings.filter(({ cost }) => cost < best.cost + CLOSE_COST);
  const textOf = ({ words }: Reading): string => words.join(' ');
  const likely = close
    .filter((reading, index) => close.findIndex((other) => textOf(other) === textOf(reading)) === index)
    .slice(0, MOST_SUGGESTED);
  const isTelling = (word: string, index: number): boolean =>
    likely.slice(1).every(({ words }) => words[index] !== word);
  const telling = best.words.filter(isTelling);
  const shown = Math.max(0, best.words.indexOf(telling.find((word) => word.length > 2) ?? telling[0]));
  const [first, ...others] = likely.map(
    ({ encoding, words }) => `${option('encoding', encoding)} (which reads "${words[shown]?.slice(0, 20)}")`,
  );
  return others.length > 0 ? `${first}, or else ${others.join(' or ')}` : first;
}

/** Refuses a file that is not Western text, or has both that and UTF-8. */
export function checkWestern(file: InputFile): void {
  const { lines, firstFault, utf8Lines } = sampleOf(file);
  if (lines.length === 0) return;
  const refusal = (reason: string): UsageError =>
    new UsageError(`${file.name}, line ${lineNumberAt(file, firstFault)}: the text is not UTF-8, ${reason}`);
  const sample = Buffer.concat(lines);
  const readings = readingsOf(sample);
  const better = betterThanWestern(readings);
  // A Node that was built without the other encodings can only tell that accents come singly, unlike other scripts.
  const isUnreadable = readings.every(({ isLatin }) => isLatin) && /[\x80-\xff]{5}/.test(sample.toString('latin1'));
  const isWestern = better.length === 0 && !isUnreadable;
  // In a two-byte encoding, the odd short line is UTF-8 by chance.
  if (utf8Lines > (isWestern ? 0 : lines.length))
    throw refusal(`though other lines are. Repair the line, or force one reading with ${option('encoding')}.`);
  if (isWestern) return;
  const likely = [...better, ...readings.filter((reading) => !better.includes(reading))];
  const example =
    better.length > 0
      ? suggestion(likely)
      : `${option('encoding', 'windows-1251')} or ${option('encoding', 'shift_jis')}`;
  throw refusal(`nor does it look like ${WESTERN}. Name its encoding, as in ${example}.`);
}
