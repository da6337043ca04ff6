import { type BigIntStats, fstatSync, realpathSync, statSync } from 'node:fs';
import { relative } from 'node:path';

/** Stands for standard input in a list of paths, even on Windows, which has no such path. */
export const STANDARD_INPUT = '/dev/stdin';

/** A file's id has 64 bits, and on NTFS neighbours differ only in those that a double drops. */
function statsOf(path: string): BigIntStats | undefined {
  try {
    return path === STANDARD_INPUT ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Some network and virtual drives give every file no id, or the highest. */
const hasId = ({ ino }: BigIntStats): boolean => ino !== 0n && BigInt.asIntN(64, ino) !== -1n;

/** Whether two paths lead to one file that exists. */
export function isSameFile(one: string, other: string): boolean {
  const [first, second] = [statsOf(one), statsOf(other)];
  if (!first?.isFile() || !second?.isFile()) return false;
  if (hasId(first) && hasId(second)) return first.ino === second.ino && first.dev === second.dev;
  if (one === STANDARD_INPUT || other === STANDARD_INPUT)
    return first.size === second.size && first.mtimeNs === second.mtimeNs;
  // On Windows, `relative` ignores case.
  return relative(realpathSync(one), realpathSync(other)) === '';
}
