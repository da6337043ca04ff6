// A finished result that cannot take its destination's place is kept beside it.
import { constants, copyFileSync, lstatSync, renameSync } from 'node:fs';
import { join, parse } from 'node:path';
import { retryWhileBusy } from '../storage/busy-files.js';
import { keepTemporary } from '../storage/temporary-files.js';

/** Such as rules.new.csv, and then rules.new-2.csv. The extension stays, so that the same program opens it. */
function freeNameBeside(destination: string): string {
  const { dir, name, ext } = parse(destination);
  for (let number = 1; ; number++) {
    const path = join(dir, `${name}.new${number === 1 ? '' : `-${number}`}${ext}`);
    if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  }
}

/** Returns where the result now is: at worst, still in the draft. */
export function keepResult(draft: string, destination: string): string {
  try {
    const kept = freeNameBeside(destination);
    // It may be the draft that is held open, and that can still be read.
    if (!retryWhileBusy(() => renameSync(draft, kept), [])) copyFileSync(draft, kept, constants.COPYFILE_EXCL);
    return kept;
  } catch {
    keepTemporary(draft);
    return draft;
  }
}
