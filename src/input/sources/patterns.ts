// Expands * and ? in a path, which the shells of Windows leave to the program.

import { parse } from 'node:path';
import { type Child, expectWalk, joinPath, kindAt, storeOf } from '../../engine/index.js';
import { errorCode, explainFileError, UsageError } from '../../model/errors.js';
import { isBucketUrl, isUrl } from '../../model/urls.js';
import { archiveCuts, inArchive, isHiddenName } from './files.js';

export const hasWildcard = (text: string): boolean => /[*?]/.test(text);

function entriesOf(folder: string, part: string): Child[] {
  try {
    // A letter may be stored apart from its accent, so only what is ASCII in any spelling narrows the list.
    return storeOf(folder).list(folder, /^[\w .=-]*/.exec(part)?.[0]);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return [];
    throw explainFileError(error, 'read', folder);
  }
}

/** Brackets, braces and the like are common in names, so all signs but the two wildcards are escaped. */
function matcherOf(part: string): (name: string) => boolean {
  const picomatch: (glob: string, options: object) => (name: string) => boolean = require('picomatch');
  const glob = part.normalize().replace(/[^\w*?]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`);
  const flags = process.platform === 'win32' ? 'isu' : 'su';
  const isMatch = picomatch(glob, { flags, dot: true, windows: false, nobrace: true, fastpaths: false });
  return (name) => isMatch(name.normalize()) && (isHiddenName(part) || !isHiddenName(name));
}

/** The paths that go on from `start` as the parts say. */
function matchesFrom(start: string, parts: string[]): string[] {
  if (parts.length === 0) return kindAt(start) ? [start] : [];
  const [part, ...rest] = parts;
  const whole = joinPath(start, ...parts);
  if (inArchive(whole)) return [whole];
  if (!hasWildcard(part) || kindAt(joinPath(start, part))) return matchesFrom(joinPath(start, part), rest);
  if (part === '**') expectWalk(start);
  const isMatch = matcherOf(part);
  // */a.csv looks in folders, and only *.zip/a.csv in archives.
  const isOnTheWay = (name: string): boolean =>
    rest.length === 0 || archiveCuts(`${part}/`).length > 0 || !inArchive(`${joinPath(start, name)}/`);
  const entries = entriesOf(start, part).filter(({ name }) => isMatch(name) && isOnTheWay(name));
  if (part !== '**' || rest.length === 0)
    return entries.flatMap(({ name }) => matchesFrom(joinPath(start, name), rest));
  // Links are not followed here, since one may lead back up.
  const folders = entries.filter(({ isFolder }) => isFolder);
  return [...matchesFrom(start, rest), ...folders.flatMap(({ name }) => matchesFrom(joinPath(start, name), parts))];
}

/** The paths that a pattern matches, sorted. Any other path stands for itself, as does one that a file really has. */
export function expandPattern(path: string): string[] {
  // The root may be \\?\C:\, which is no pattern.
  const inBucket = isBucketUrl(path);
  const root = inBucket ? path.split('/', 3).join('/') : parse(path).root;
  const below = path.slice(root.length);
  if (!hasWildcard(below) || (isUrl(path) && !inBucket) || kindAt(path) || inArchive(path)) return [path];
  const matches = matchesFrom(
    root,
    below.split(process.platform === 'win32' && !inBucket ? /[/\\]/ : '/').filter(Boolean),
  );
  if (matches.length > 0) return matches.sort();
  throw new UsageError(`Cannot read ${path}: no file matches this pattern. Check the folder and the name.`, 'ENOENT');
}
