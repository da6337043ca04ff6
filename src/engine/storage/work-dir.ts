import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { explainFileError, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { uniqueName } from '../../model/unique-name.js';
import { isBucketUrl, isRemote } from '../../model/urls.js';
import { callService } from '../stores/line.js';
import { absolutePath, joinPath, openFile, withoutFileScheme } from '../stores/paths.js';
import type { FileVersion } from '../stores/store.js';
import { keepTemporary, markTemporary, removeTemporary } from './temporary-files.js';

export function makePrivateFolder(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  return path;
}

/** A run's private folder. Most runs never spill, so it is made only when something is put in it. */
export class WorkDir {
  /** On disk. Beside a folder in a bucket, it is for what no other machine needs. */
  readonly path: string;
  readonly bucketDir: string | undefined;
  private isRemoved = false;
  private isBucketOpen = false;
  private readonly copies = new Map<string, Promise<Pick<FileVersion, 'path' | 'version'>>>();

  constructor(given: string) {
    const name = `basketmill-${uniqueName()}`;
    const parent = isBucketUrl(given) ? tmpdir() : withoutFileScheme(given);
    try {
      mkdirSync(parent, { recursive: true });
      accessSync(parent, constants.W_OK | constants.X_OK);
    } catch (error) {
      if (statSync(parent, { throwIfNoEntry: false })?.isFile()) {
        throw new UsageError(`${option('workDir', parent)} is a file. Name a folder.`);
      }
      throw explainFileError(error, 'write', `in the ${option('workDir')} ${parent}`);
    }
    this.path = resolve(parent, name);
    if (isBucketUrl(given)) this.bucketDir = joinPath(absolutePath(given), name);
    markTemporary(this.path, 'reserved');
  }

  /** Makes the folder on disk and returns its path. */
  ensure(): string {
    this.expectFiles();
    return makePrivateFolder(this.path);
  }

  /** Call when a worker is about to make the folder. */
  expectFiles(): void {
    if (!this.isRemoved) markTemporary(this.path);
  }

  /** Call before anything is put in the bucket. It refuses one that cannot be written. */
  async openBucket(): Promise<void> {
    const { bucketDir } = this;
    if (bucketDir === undefined) return;
    markTemporary(bucketDir, 'in use', () => callService('removeFolder', bucketDir).waitAtExit());
    try {
      await callService('checkWritable', bucketDir).result();
    } catch (error) {
      keepTemporary(bucketDir);
      throw error;
    }
    this.isBucketOpen = true;
  }

  /** A copy in the bucket, if there is one and the file is on disk. Each version is copied once. */
  async share<F extends FileVersion>(file: F): Promise<F> {
    if (this.bucketDir === undefined || isRemote(file.path)) return file;
    const key = `${file.version} ${file.size} ${file.path}`;
    if (!this.copies.has(key)) this.copies.set(key, this.copy(file));
    return { ...file, ...(await this.copies.get(key)) };
  }

  async remove(): Promise<void> {
    this.isRemoved = true;
    removeTemporary(this.path);
    if (this.bucketDir === undefined || !this.isBucketOpen) return;
    try {
      await callService('removeFolder', this.bucketDir).result();
    } catch (error) {
      // It is no reason to fail a finished run, but storage is paid for.
      process.emitWarning(`Spill files are left in ${this.bucketDir}. ${(error as Error).message}`);
    }
    keepTemporary(this.bucketDir);
  }

  private async copy(file: FileVersion): Promise<Pick<FileVersion, 'path' | 'version'>> {
    const path = `${this.bucketDir}/${uniqueName()}`;
    const version = await callService('upload', path, file.path).result();
    // Any read fails if the file has changed meanwhile.
    using reader = openFile(file);
    reader.read(new Uint8Array(0), 0);
    return { path, version };
  }
}
