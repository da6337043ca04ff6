// Bytes as text. Readers take only UTF-8, and a file in any other encoding is converted where it is opened.

import { isUtf8 } from 'node:buffer';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type InputFile, readChunks } from '../files.js';
import { placeInText } from '../lines.js';
import type { Stream } from '../spool.js';

/** The code of an error that asks for a file to be opened again. After it comes the file's path. */
export const NOT_UTF8 = 'NOT_UTF8:';

/** Loads on first use, and without waiting, which a task that is reading lines cannot do. */
export const iconv = (): typeof import('iconv-lite') => require('iconv-lite');

/** UTF-16 or UTF-32, by a byte-order mark or by the NULs that ASCII has in it. */
export function wideEncoding(head: Buffer): string | undefined {
  const mark = head.toString('hex', 0, 4);
  if (mark.startsWith('fffe')) return mark === 'fffe0000' ? 'utf-32le' : 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const zeros = [0, 0];
  for (let at = head.indexOf(0); at >= 0; at = head.indexOf(0, at + 1)) zeros[at % 2]++;
  const isPadding = (side: number): boolean => zeros[side] > Math.max(20 * zeros[1 - side], 1 + head.length / 50);
  return isPadding(1) ? 'utf-16le' : isPadding(0) ? 'utf-16be' : undefined;
}

/** Of `bytes`, which lie at `offset`. */
export function notUtf8Error(file: InputFile, offset: number, bytes: Buffer): UsageError {
  const lines = [...bytes.toString('latin1').matchAll(/[^\r\n]+/g)];
  const place = placeInText(file, offset + (lines.find(([line]) => !isUtf8(Buffer.from(line, 'latin1')))?.index ?? 0));
  const cure = `Save the file as UTF-8, or name its encoding with ${option('encoding')}.`;
  return new UsageError(`${place}: the text is not UTF-8. ${cure}`, NOT_UTF8 + file.path);
}

export function transcode(file: InputFile, encoding: string): Stream {
  if (!iconv().encodingExists(String(encoding)))
    throw new UsageError(`${option('encoding', encoding)} is unknown. Try windows-1252 or utf-16le.`);
  const decoder = iconv().getDecoder(encoding);
  async function* chunks(): AsyncGenerator<Buffer> {
    // The encoder holds back half of a surrogate pair at a chunk's end.
    const encoder = iconv().getEncoder('utf8');
    for (const chunk of readChunks({ file, start: 0, end: file.size })) yield encoder.write(decoder.write(chunk));
    yield encoder.write(decoder.end() ?? '');
  }
  return { name: file.name, traits: [...(file.traits ?? []), encoding], chunks: chunks() };
}
