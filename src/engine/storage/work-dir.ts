import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { explainFileError, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { uniqueName } from '../../model/unique-name.js';
import { markTemporary, removeTemporary } from './temporary-files.js';

export function makePrivateFolder(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  return path;
}

/** A run's private folder. Most runs never spill, so it is made only when something is put in it. */
export class WorkDir {
  readonly path: string;
  private isRemoved = false;

  constructor(parent: string) {
    try {
      mkdirSync(parent, { recursive: true });
      accessSync(parent, constants.W_OK | constants.X_OK);
    } catch (error) {
      if (statSync(parent, { throwIfNoEntry: false })?.isFile()) {
        throw new UsageError(`${option('workDir', parent)} is a file. Name a folder.`);
      }
      throw explainFileError(error, 'write', `in the ${option('workDir')} ${parent}`);
    }
    this.path = resolve(parent, `basketmill-${uniqueName()}`);
    markTemporary(this.path, 'reserved');
  }

  /** Makes the folder and returns its path. */
  ensure(): string {
    this.expectFiles();
    return makePrivateFolder(this.path);
  }

  /** Call when a worker is about to make the folder. */
  expectFiles(): void {
    if (!this.isRemoved) markTemporary(this.path);
  }

  remove(): void {
    this.isRemoved = true;
    removeTemporary(this.path);
  }
}
