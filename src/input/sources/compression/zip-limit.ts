// How far a zip archive may unpack. Real tables shrink up to some 300 times, and a bomb as far as deflate goes: 1,032.

import { statfsSync } from 'node:fs';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { formatBytes } from '../../../model/text.js';

export const MOST_INFLATION = 400;
/** So little does no harm, however well it is packed. */
export const HARMLESS_BYTES = 250e6;

/** `inflation` counts all layers together. */
export function checkInflation(name: string, bytes: number, inflation: number): void {
  if (bytes <= HARMLESS_BYTES || inflation <= MOST_INFLATION) return;
  throw new UsageError(
    `${name} unpacks to more than ${formatBytes(HARMLESS_BYTES)} and more than ${MOST_INFLATION} times its packed ` +
      'size, which is the limit for a zip archive. If you trust it, unzip it first and name the unpacked file.',
  );
}

/** Nothing if the file system does not say, as some that are virtual do not. */
function freeBytesAt(path: string): number | undefined {
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    return blocks > 0 ? bavail * bsize : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses a file of `size` bytes that will not fit in the folder, which has `stored` of them already. */
export function checkRoom(name: string, size: number, folder: string, stored: number): void {
  const free = freeBytesAt(folder);
  if (free === undefined || size <= free + stored) return;
  throw new UsageError(
    `${name} unpacks to ${formatBytes(size)}, and the work folder has room for ${formatBytes(free + stored)}. ` +
      `Unzip it first on a larger disk, or point ${option('workDir')} at one.`,
  );
}
