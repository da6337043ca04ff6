// Expands * and ? in a path, which the shells of Windows leave to the program.

import { existsSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { errorCode, explainFileError, UsageError } from '../../model/errors.js';
import { isUrl } from '../../model/urls.js';
import { archiveCuts, inArchive, isHiddenName } from './files.js';

export const hasWildcard = (text: string): boolean => /[*?]/.test(text);

function entriesOf(folder: string): { name: string; isDirectory(): boolean }[] {
  try {
    return readdirSync(folder || '.', { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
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
  if (parts.length === 0) return existsSync(start) ? [start] : [];
  const [part, ...rest] = parts;
  const whole = join(start, ...parts);
  if (inArchive(whole)) return [whole];
  if (!hasWildcard(part) || existsSync(join(start, part))) return matchesFrom(join(start, part), rest);
  const isMatch = matcherOf(part);
  // */a.csv looks in folders, and only *.zip/a.csv in archives.
  const isOnTheWay = (name: string): boolean =>
    rest.length === 0 || archiveCuts(`${part}/`).length > 0 || !inArchive(`${join(start, name)}/`);
  const entries = entriesOf(start).filter(({ name }) => isMatch(name) && isOnTheWay(name));
  if (part !== '**' || rest.length === 0) return entries.flatMap(({ name }) => matchesFrom(join(start, name), rest));
  // Links are not followed here, since one may lead back up.
  const folders = entries.filter((entry) => entry.isDirectory());
  return [...matchesFrom(start, rest), ...folders.flatMap(({ name }) => matchesFrom(join(start, name), parts))];
}

/** The paths that a pattern matches, sorted. Any other path stands for itself, as does one that a file really has. */
export function expandPattern(path: string): string[] {
  // The root may be \\?\C:\, which is no pattern.
  const { root } = parse(path);
  const below = path.slice(root.length);
  if (!hasWildcard(below) || isUrl(path) || existsSync(path) || inArchive(path)) return [path];
  const matches = matchesFrom(root, below.split(process.platform === 'win32' ? /[/\\]/ : '/').filter(Boolean));
  if (matches.length > 0) return matches.sort();
  throw new UsageError(`Cannot read ${path}: no file matches this pattern. Check the folder and the name.`, 'ENOENT');
}
