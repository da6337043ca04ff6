// Delta, Iceberg and Hudi keep a table in a folder of Parquet files, with a log that says which of them count.
import { readdirSync, readFileSync } from 'node:fs';
import { errorCode } from '../../../model/errors.js';
import type { TableKind } from '../pipe-in.js';

export interface LakeLog {
  /** Why the files in the folder may not be the table, as the end of "a Delta table whose ...". */
  fault?: string;
  /** The names of the files that are the table, if the log shows them and they need nothing else to be read. */
  files?: Set<string>;
  /** Files of the table that are not in its folder, as in a shallow clone. */
  absent?: string[];
  /** Where the table's own software starts to read, if that is not the folder. */
  entry?: string;
}

export interface LakeFormat {
  kind: TableKind;
  /** The folder of the log, which holds no data. */
  logFolder: string;
  /** `names` are those in the log's folder. Gives nothing if they are no log of this kind. */
  readLog(root: string, names: string[]): LakeLog | undefined;
}

export const REMOVES = 'log removes files, as a delete, an overwrite or a compaction does';
export const MAPS_COLUMNS = 'log maps its columns to other names';
export const UNPROVEN = 'log does not show that all its files still count';

/** Nothing if there is no such folder. */
export function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Of the Parquet files at any depth, less those in hidden folders. */
export const parquetNamesBelow = (root: string): string[] =>
  readdirSync(root, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return parquetNamesBelow(`${root}/${entry.name}`);
    return entry.name.endsWith('.parquet') ? [entry.name] : [];
  });

export const readText = (folder: string, name: string): string => readFileSync(`${folder}/${name}`, 'utf8');
