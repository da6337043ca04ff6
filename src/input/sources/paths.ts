// From a path as the user wrote it to the files that it stands for.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { explainFileError, UsageError } from '../../model/errors.js';
import { inArchive } from './archive-paths.js';
import { type InputFile, isDataName, snapshotFile } from './files.js';
import { redactUrl } from './mongo/mongo-url.js';
import { expandPattern, isUrl } from './patterns.js';

function listFolder(folder: string): string[] {
  const names = readdirSync(folder).filter(isDataName);
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return statSync(path).isDirectory() ? listFolder(path) : [path];
  });
}

function explainUnlisted(error: unknown, path: string): unknown {
  if (isUrl(path))
    return new UsageError(`Cannot read ${redactUrl(path)}: only mongodb:// URLs are read. Download the file first.`);
  // Windows takes the end of "C:\my data\" for a quote that belongs to the word.
  if (process.platform === 'win32' && path.includes('"'))
    return new UsageError(`Cannot read ${path}: it has a quote in it. Leave out the \\ before the closing quote.`);
  return explainFileError(error, 'read', path);
}

/** Patterns are expanded and folders listed. A path into an archive stays whole. */
export function listPaths(path: string): string[] {
  const paths = expandPattern(path).flatMap((match) => {
    try {
      return !inArchive(match) && statSync(match).isDirectory() ? listFolder(match) : [match];
    } catch (error) {
      throw explainUnlisted(error, match);
    }
  });
  if (paths.length === 0) throw new UsageError(`The folder ${path} has no files in it. Name a file of baskets.`);
  // A pattern may match both a folder and what is in it.
  return [...new Set(paths)];
}

function snapshotAt(path: string): InputFile {
  const [archive, member] = inArchive(path) ?? [path];
  return { ...snapshotFile(archive), member };
}

/** The files that a path stands for, and the name of each pipe. */
export function listFiles(path: string): (InputFile | string)[] {
  if (path === '-') return [path];
  const isPipe = (each: string): boolean => each === path && !inArchive(each) && !statSync(each).isFile();
  return listPaths(path).map((each) => (isPipe(each) ? each : snapshotAt(each)));
}

/** What is opened on disk to read a path. */
export const pathsOnDisk = (path: string): string[] => listPaths(path).map((each) => inArchive(each)?.[0] ?? each);

/** A pipe is used up by reading it. */
export const isRereadable = (path: string): boolean => listFiles(path).every((file) => typeof file !== 'string');
