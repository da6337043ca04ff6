import { accessSync, constants, existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { spillFiles, uniqueName } from './blocks.js';
import { explainFileError, UsageError } from './errors.js';
import type { Block } from './task.js';

const temporaryPaths = new Set<string>();

function removeAll(): void {
  for (const path of temporaryPaths) removeTemporary(path);
}

/** Has `path` removed when the process exits, unless `removeTemporary` comes first. */
export function markTemporary(path: string): void {
  if (temporaryPaths.size === 0) process.on('exit', removeAll);
  temporaryPaths.add(path);
}

export function removeTemporary(path: string): void {
  // Mostly there is nothing, and rmSync is slow to load. The retries are for a worker that is still adding a file.
  if (existsSync(path)) rmSync(path, { recursive: true, force: true, maxRetries: 5, retryDelay: 10 });
  temporaryPaths.delete(path);
  if (temporaryPaths.size === 0) process.off('exit', removeAll);
}

/** A run's private folder. Most runs never spill, so it is made only when something is put in it. */
export class WorkDir {
  readonly path: string;
  private readonly blockFiles = new Set<string>();

  constructor(parent: string) {
    try {
      mkdirSync(parent, { recursive: true });
      accessSync(parent, constants.W_OK | constants.X_OK);
    } catch (error) {
      if (statSync(parent, { throwIfNoEntry: false })?.isFile()) {
        throw new UsageError(`--work-dir ${parent} is a file. Name a folder.`);
      }
      throw explainFileError(error, 'write', `in the --work-dir ${parent}`);
    }
    this.path = resolve(parent, `basketmill-${uniqueName()}`);
    markTemporary(this.path);
  }

  /** Makes the folder and returns its path. */
  ensure(): string {
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    return this.path;
  }

  /** A path for a new file in the folder. */
  newFile(): string {
    return join(this.ensure(), uniqueName());
  }

  track(blocks: Block[]): void {
    for (const path of spillFiles(blocks)) this.blockFiles.add(path);
  }

  /** Files are seldom lost alone, and a task only reports the first that it misses. */
  lostAlongWith(lost: string[]): string[] {
    const all = lost.length > 0 ? [...lost, ...[...this.blockFiles].filter((path) => !existsSync(path))] : [];
    for (const path of all) this.blockFiles.delete(path);
    return all;
  }

  remove(): void {
    removeTemporary(this.path);
  }
}
