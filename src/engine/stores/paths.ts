// Paths on disk and URLs alike. Node's own functions would take the two slashes of a URL for one.
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { errorCode, UsageError } from '../../model/errors.js';
import { isBucketUrl, isRemote } from '../../model/urls.js';
import { DISK } from './disk.js';
import { REMOTE } from './remote.js';
import type { FileReader, FileVersion, Store } from './store.js';

export const storeOf = (path: string): Store => (isRemote(path) ? REMOTE : DISK);

export const openFile = (file: FileVersion): FileReader => storeOf(file.path).open(file);

export const joinPath = (folder: string, ...names: string[]): string =>
  isRemote(folder) ? [folder.replace(/\/$/, ''), ...names].join('/') : join(folder, ...names);

/** The root of a disk or a bucket is its own. */
export const parentOf = (path: string): string =>
  isRemote(path) ? path.replace(/(?<=:\/\/[^/]*(\/.*)?)\/[^/]*$/s, '') : dirname(path);

/** One spelling for each place. */
export const absolutePath = (path: string): string =>
  isRemote(path) ? path.replace(/^s3a?:/i, 's3:') : resolve(withoutFileScheme(path));

/** On Windows, `relative` ignores case. */
export const isSamePlace = (one: string, other: string): boolean =>
  relative(absolutePath(one), absolutePath(other)) === '';

export function withoutFileScheme(path: string): string {
  if (!/^file:\//i.test(path)) return path;
  try {
    // Spark's users write these signs, and a lone %, as they stand in the name or the pattern.
    return fileURLToPath(path.replace(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent));
  } catch {
    throw new UsageError(`${path} names no file of this machine. Write it as file:///folder/name, with three slashes.`);
  }
}

/** Nothing if there is none, or none that may be looked at. */
export function kindAt(path: string): 'file' | 'folder' | 'stream' | undefined {
  try {
    return storeOf(path).look(path).kind;
  } catch (error) {
    if (isBucketUrl(path) && !['ENOENT', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
    return undefined;
  }
}
