// Python gives items back in the types of a Parquet or Arrow file. It reads no URL itself, since pyarrow would look for
// credentials and servers in ways of its own.

import { writeFileSync } from 'node:fs';
import { kindAt, withoutFileScheme } from '../engine/index.js';
import { readBytes } from '../input/sources/files.js';
import { listFiles } from '../input/sources/paths.js';

/** Both formats end in a footer with the schema, its length, and a mark. A reader expects as much again before it. */
const MARGIN_BYTES = 32;

/** Copies the end of a file, or of a folder's first. Anything else is left to the run. */
export function copyFooter(url: string, output: string): object {
  const [file] = kindAt(withoutFileScheme(url)) ? listFiles(url) : [];
  if (typeof file !== 'object' || file.size < MARGIN_BYTES) return {};
  const end = readBytes(file, file.size - MARGIN_BYTES);
  const [mark] = /(PAR1|ARROW1)$/.exec(end.toString('latin1')) ?? [];
  if (!mark) return {};
  const length = end.readUInt32LE(end.length - mark.length - 4) + MARGIN_BYTES;
  writeFileSync(output, readBytes(file, Math.max(0, file.size - length), length));
  return {};
}
