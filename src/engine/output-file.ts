import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { explainFileError, UsageError } from '../model/errors.js';
import { uniqueName } from '../model/unique-name.js';
import { markTemporary, removeTemporary } from './temporary-files.js';

/** A file that is written beside its destination and takes its place only when it is whole. */
export class OutputFile {
  private readonly destination: string;
  private readonly replaced: Stats | undefined;
  /** Absent for a device or a pipe, which cannot be replaced and is written in place. */
  draft: string | undefined;
  private fd: number | undefined;

  /** Refuses at once a path that cannot be written. */
  constructor(readonly path: string) {
    try {
      this.replaced = statSync(path, { throwIfNoEntry: false });
      this.destination = this.replaced?.isFile() ? realpathSync(path) : path;
      if (path === '') throw new UsageError('The output path is empty. Name a file.');
      if (this.replaced) accessSync(path, constants.W_OK);
      if (this.replaced?.isFile() === false || path.endsWith('/')) this.fd = openSync(path, 'w');
      else this.startDraft();
    } catch (error) {
      this.discard();
      throw explainFileError(error, 'write', path);
    }
  }

  refuseToReplace(inputs: Iterable<string>): void {
    if (!this.replaced?.isFile()) return;
    for (const input of inputs) {
      const stats = statSync(input, { throwIfNoEntry: false });
      if (stats?.ino === this.replaced.ino && stats.dev === this.replaced.dev) {
        throw new UsageError(`${this.path} is also an input, and would be overwritten. Write to another file.`);
      }
    }
  }

  async write(bytes: Uint8Array | string): Promise<void> {
    writeFileSync(this.fd as number, bytes);
  }

  /** Starts again in a new file, which a worker that is still dying cannot reach. */
  startDraft(): void {
    this.discard();
    const draft = join(dirname(this.destination), `.${basename(this.destination).slice(0, 64)}.${uniqueName()}.part`);
    markTemporary(draft);
    this.draft = draft;
    this.fd = openSync(draft, 'ax');
    if (this.replaced) fchmodSync(this.fd, this.replaced.mode);
  }

  commit(): void {
    if (this.draft) {
      // An earlier file is given up only once the new one would survive a power cut.
      if (this.replaced) fsyncSync(this.fd as number);
      renameSync(this.draft, this.destination);
    }
    this.discard();
  }

  discard(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    if (this.draft) removeTemporary(this.draft);
    this.fd = undefined;
    this.draft = undefined;
  }
}
