// Tells a file's encoding, and makes a UTF-8 stream of one in another.

import { isUtf8 } from 'node:buffer';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type InputFile, readChunks } from '../files.js';
import type { Stream } from '../spool.js';
import { checkWestern, WESTERN } from './legacy-text.js';

/** Stands for an encoding that is not UTF-8 and has no mark, so that it must be guessed. */
export const LEGACY = 'legacy';

/** The encoding that the start of a file shows, or nothing for UTF-8. */
export function detectEncoding(head: Buffer, isWhole: boolean): string | undefined {
  if (head.subarray(0, 4).equals(Buffer.from([0xff, 0xfe, 0, 0]))) return 'utf-32le';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  if (head.includes(0)) {
    const zeros = [0, 0];
    for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
    if (zeros[1] > 20 * zeros[0] && zeros[1] > 1 + head.length / 50) return 'utf-16le';
    if (zeros[0] > 20 * zeros[1] && zeros[0] > 1 + head.length / 50) return 'utf-16be';
  }
  return isUtf8(isWhole ? head : withoutCutCharacter(head)) ? undefined : LEGACY;
}

/** Real text files have the odd stray NUL, and binary ones have many. */
export function looksBinary(head: Buffer): boolean {
  return head.includes(0) && head.filter((byte) => byte === 0).length > 1 + head.length / 1000;
}

function withoutCutCharacter(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes.length - end < 4 && bytes[end - 1] >= 0x80) if (bytes[--end] >= 0xc0) break;
  return bytes.subarray(0, end);
}

/** `named` may be `LEGACY`. */
export async function transcode(file: InputFile, named: string): Promise<Stream> {
  if (named === LEGACY) checkWestern(file);
  const { default: iconv } = await import('iconv-lite');
  const encoding: string = named === LEGACY ? WESTERN : named;
  if (!iconv.encodingExists(encoding))
    throw new UsageError(`${option('encoding', encoding)} is unknown. Try windows-1252 or utf-16le.`);
  const decoder = iconv.getDecoder(encoding);
  async function* chunks(): AsyncGenerator<Buffer> {
    // A chunk may end between the two halves of a surrogate pair.
    let half = '';
    for (const chunk of readChunks({ file, start: 0, end: file.size })) {
      const text = half + decoder.write(chunk);
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - half.length));
    }
    yield Buffer.from(half + (decoder.end() ?? ''));
  }
  return { name: file.name, traits: [...(file.traits ?? []), encoding], chunks: chunks() };
}
