import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { changedWhileRead, errorCode, explainFileError, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { removeScratch } from '../storage/remove-files.js';
import type { FileReader, FileVersion, Store } from './store.js';

/** Fills `into` from `position` on, and returns how many bytes the file had there. */
export function readFully(fd: number, into: Uint8Array, position: number): number {
  let done = 0;
  while (done < into.length) {
    const read = readSync(fd, into, done, into.length - done, position + done);
    if (read === 0) break;
    done += read;
  }
  return done;
}

class DiskReader implements FileReader {
  private readonly fd: number;

  constructor(readonly file: FileVersion) {
    try {
      this.fd = openSync(file.path, 'r');
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw explainFileError(error, 'read', file.name);
      throw new UsageError(
        `A worker cannot find ${file.path}. It was moved during the run, or is on storage that not every node sees. ` +
          `With a ${option('workDir')} in a bucket, it is copied there.`,
        'INPUT_MISSING',
      );
    }
  }

  read(into: Uint8Array, position: number): number {
    const { file } = this;
    const read = readFully(this.fd, into.subarray(0, Math.max(0, file.size - position)), position);
    const { size, mtimeMs } = fstatSync(this.fd);
    if (file.isPartial ? size < file.size : size !== file.size || mtimeMs !== file.version)
      throw changedWhileRead(file.name);
    return read;
  }

  [Symbol.dispose](): void {
    closeSync(this.fd);
  }
}

export const DISK: Store = {
  look(path) {
    const stats = statSync(path);
    if (!stats.isFile()) return { kind: stats.isDirectory() ? 'folder' : 'stream' };
    return { kind: 'file', size: stats.size, version: stats.mtimeMs };
  },
  list: (folder) =>
    readdirSync(folder || '.', { withFileTypes: true })
      .map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
  open: (file) => new DiskReader(file),
  remove: removeScratch,
};
