// From a path as the user wrote it to the files that it stands for.
import { absolutePath, expectWalk, joinPath, kindAt, storeOf, withoutFileScheme } from '../../engine/index.js';
import { explainFileError, UsageError } from '../../model/errors.js';
import { servesPython } from '../../model/options/spelling.js';
import { formatCount } from '../../model/text.js';
import { isRemote, isUrl, redactUrl } from '../../model/urls.js';
import { type InputFile, inArchive, isDataFile, isDataFolder, isHiddenName, snapshotFile } from './files.js';
import { screenLakeTables } from './lake/lake-tables.js';
import { expandPattern } from './patterns.js';

/** What Spark, Hadoop and Delta keep beside data, and what is plainly a document. */
const SURELY_NO_DATA =
  /^_(success|(common_|spark_)?metadata|delta_log|change_data|(started|committed)_.*)$|^(readme|licen[cs]e)(-\w+)?(\.txt)?$|\.(md|rst|pdf|html?)$/i;

/** What it passes over, and may be data all the same, is added to `skipped`. */
function listFolder(folder: string, skipped: string[]): string[] {
  const store = storeOf(folder);
  expectWalk(folder);
  const children = store.list(folder).filter(({ name }) => !isHiddenName(name));
  return children.flatMap(({ name }) => {
    const path = joinPath(folder, name);
    // A link that leads nowhere is an error only where data is expected.
    const entry = isDataFile(name) || kindAt(path) ? store.look(path) : undefined;
    const isFolder = entry?.kind === 'folder';
    if (isFolder ? isDataFolder(name) : isDataFile(name)) return isFolder ? listFolder(path, skipped) : [path];
    if ((isFolder || (entry?.kind === 'file' && entry.size > 0)) && !SURELY_NO_DATA.test(name)) skipped.push(path);
    return [];
  });
}

function aboutSkipped([first, ...more]: string[]): string[] {
  if (first === undefined) return [];
  const others = more.length > 0 ? ` So ${more.length > 1 ? 'are' : 'is'} ${formatCount(more.length)} more.` : '';
  return [`${first} is left out, since its name marks it as no data.${others} Name it as an input to read it.`];
}

function explainUnlisted(error: unknown, path: string): unknown {
  const cure = servesPython() ? 'Pass the table as an Arrow stream.' : 'Pipe the table in as Arrow or CSV.';
  if (isUrl(path) && !isRemote(path))
    return new UsageError(
      `Cannot read ${redactUrl(path)}: only s3://, https://, file:// and mongodb:// URLs are read. ${cure}`,
    );
  // Windows takes the end of "C:\my data\" for a quote that belongs to the word.
  if (process.platform === 'win32' && path.includes('"'))
    return new UsageError(`Cannot read ${path}: it has a quote in it. Leave out the \\ before the closing quote.`);
  return explainFileError(error, 'read', path);
}

/** Patterns are expanded and folders listed. A path into an archive stays whole. */
export function listPaths(path: string, skipped: string[] = []): string[] {
  const paths = expandPattern(withoutFileScheme(path)).flatMap((match) => {
    try {
      return !inArchive(match) && storeOf(match).look(match).kind === 'folder' ? listFolder(match, skipped) : [match];
    } catch (error) {
      throw explainUnlisted(error, match);
    }
  });
  if (paths.length === 0) {
    const [cure = 'Name a file of baskets.'] = aboutSkipped(skipped);
    throw new UsageError(`The folder ${path} has no ${skipped.length > 0 ? 'data ' : ''}files in it. ${cure}`);
  }
  // A pattern may match both a folder and what is in it.
  return [...new Set(paths)];
}

function snapshotAt(path: string): InputFile {
  const [archive, member] = inArchive(path) ?? [path];
  return { ...snapshotFile(archive), member };
}

/** The files that a path stands for, and the name of each pipe. */
export function listFiles(path: string, skipped?: string[]): (InputFile | string)[] {
  if (path === '-') return [path];
  const isPipe = (each: string): boolean =>
    each === withoutFileScheme(path) && !inArchive(each) && kindAt(each) === 'stream';
  return listPaths(path, skipped).map((each) => (isPipe(each) ? each : snapshotAt(each)));
}

/** The same for all the paths of an input, by path. The first file carries the warnings. */
export function listInput(paths: readonly string[]): (InputFile | string)[][] {
  const skipped: string[] = [];
  const listed = paths.map((path) => listFiles(path, skipped));
  const files = listed.flat().filter((file) => typeof file !== 'string');
  const given = new Set(paths.map((path) => absolutePath(path)));
  const [leftOut, warnings] = screenLakeTables(files, new Set(files.filter(({ path }) => given.has(path))));
  const first = files.find((file) => !leftOut.has(file));
  if (first) first.warnings = [...aboutSkipped(skipped.filter((path) => !given.has(absolutePath(path)))), ...warnings];
  return listed.map((own) => own.filter((file) => typeof file === 'string' || !leftOut.has(file)));
}

/** What is opened to read a path. */
export const pathsOpened = (path: string): string[] => listPaths(path).map((each) => inArchive(each)?.[0] ?? each);

/** A pipe is used up by reading it. */
export const isRereadable = (path: string): boolean => listFiles(path).every((file) => typeof file !== 'string');
