// Tells by their contents whether a build's inputs have changed. Times of files do not survive a checkout or a copy.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';

/** The file at `path`, or all below it, or none if there is no such path. */
export function filesAt(path) {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesAt(`${path}/${name}`)) : [path];
}

export function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files.toSorted()) hash.update(`\0${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}
