// Columns in the names of folders, such as year=2024, as Hive, Spark, DuckDB and pandas write partitioned tables.
import { sep } from 'node:path';
import { absolutePath, parentOf } from '../../engine/index.js';
import { isRemote } from '../../model/urls.js';

/** What they write for a missing value. */
const MISSING = '__HIVE_DEFAULT_PARTITION__';
/** What DuckDB and Iceberg write for one. */
export const isNullWord = (text: string): boolean => text === 'NULL' || text === 'null';

const unescaped = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** The name and the text of each. The innermost folder comes first. */
export function folderColumns(fileName: string): [name: string, text: string][] {
  const folders = parentOf(absolutePath(fileName))
    .split(isRemote(fileName) ? '/' : sep)
    .reverse();
  return folders.flatMap((folder) => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    return name === undefined ? [] : [[unescaped(name), text === MISSING ? '' : unescaped(text)]];
  });
}
