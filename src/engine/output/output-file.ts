import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  openSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, parse, relative, sep } from 'node:path';
import { explainFileError, UsageError } from '../../model/errors.js';
import { uniqueName } from '../../model/unique-name.js';
import { retryWhileBusy } from '../storage/remove-files.js';
import { keepTemporary, markTemporary, removeTemporary } from '../storage/temporary-files.js';
import { withOpenFile } from './file-sinks.js';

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

/** Through a handle of its own, because Windows may not flush one that can only append. */
const flush = (path: string): void => withOpenFile(path, constants.O_WRONLY, fsyncSync);

// A finished result that cannot take its destination's place is kept beside it.

/** Such as rules.new.csv, and then rules.new-2.csv. The extension stays, so that the same program opens it. */
function freeNameBeside(destination: string): string {
  const { dir, name, ext } = parse(destination);
  for (let number = 1; ; number++) {
    const path = join(dir, `${name}.new${number === 1 ? '' : `-${number}`}${ext}`);
    if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  }
}

/** Keeps a result that cannot take its destination's place beside it. Returns where: at worst, still in the draft. */
function keepResult(draft: string, destination: string): string {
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

export const alsoAnInput = (path: string): UsageError =>
  new UsageError(`${path} is also an input, and would be overwritten. Write to another file.`);

/** A file that is written beside its destination and takes its place only when it is whole. */
export class OutputFile {
  private readonly destination: string;
  private readonly replaced: Stats | undefined;
  /** Absent for a device or a pipe, which cannot be replaced and is written in place. */
  draft: string | undefined;
  private fd: number | undefined;

  /** Refuses at once a path that cannot be written. A `private` file only lends its folder and its name to the draft. */
  constructor(
    readonly path: string,
    private readonly kind?: 'private',
  ) {
    try {
      this.replaced = kind ? undefined : statSync(path, { throwIfNoEntry: false });
      this.destination = this.replaced?.isFile() ? realpathSync(path) : path;
      if (path === '') throw new UsageError('The output path is empty. Name a file.');
      if (this.replaced) accessSync(path, constants.W_OK);
      if (this.replaced?.isFile() === false || path.endsWith('/') || path.endsWith(sep)) this.fd = openSync(path, 'w');
      else this.startDraft();
    } catch (error) {
      this.discard();
      throw explainFileError(error, 'write', path);
    }
  }

  refuseToReplace(inputs: Iterable<string>): void {
    if (!this.replaced?.isFile()) return;
    for (const input of inputs) {
      if (isSameFile(input, this.destination)) throw alsoAnInput(this.path);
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
    this.fd = openSync(draft, 'ax', this.kind && 0o600);
    if (this.replaced) fchmodSync(this.fd, this.replaced.mode);
  }

  /** Returns false, with the draft still there, if the destination cannot be replaced for now. */
  async tryToCommit(): Promise<boolean> {
    const { draft } = this;
    // Windows may refuse to rename a file that is open.
    this.close();
    if (draft === undefined) return true;
    // An earlier file is given up only once the new one would survive a power cut.
    if (this.replaced) retryWhileBusy(() => flush(draft));
    if (!retryWhileBusy(() => renameSync(draft, this.destination))) return false;
    this.discard();
    return true;
  }

  async commit(_signal?: AbortSignal): Promise<void> {
    if (await this.tryToCommit()) return;
    const kept = this.keepBeside();
    throw new UsageError(
      `Cannot replace ${this.path}: it is open in another program, such as Excel, or is protected. ` +
        `The finished result is kept as ${kept}. Use that file, or close the other program and rename it.`,
      'OUTPUT_IN_USE',
    );
  }

  discard(): void {
    this.close();
    if (this.draft) removeTemporary(this.draft);
    this.draft = undefined;
  }

  /** Returns where the draft is kept. */
  protected keepBeside(): string {
    const kept = keepResult(this.draft as string, this.destination);
    if (kept === this.draft) this.draft = undefined;
    this.discard();
    return kept;
  }

  protected close(): void {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) closeSync(fd);
  }
}
