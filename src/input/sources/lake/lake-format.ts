// Delta, Iceberg and Hudi keep a table in a folder of Parquet files, with a log that says which of them count.
import { basename } from 'node:path';
import { absolutePath, expectWalk, joinPath, kindAt, storeOf } from '../../../engine/index.js';
import { errorCode } from '../../../model/errors.js';
import { isRemote } from '../../../model/urls.js';
import { expectSamples, type InputFile, readBytes, snapshotFile } from '../files.js';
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

const REMOVES = 'log removes files, as a delete, an overwrite or a compaction does';
const MAPS_COLUMNS = 'log maps its columns to other names';
export const UNPROVEN = 'log does not show that all its files still count';

/** Nothing if there is no such folder. */
export function namesIn(folder: string): string[] | undefined {
  try {
    return storeOf(folder)
      .list(folder)
      .map(({ name }) => name);
  } catch (error) {
    // A bucket may give the right to read some keys without that to list those around them.
    const absent = isRemote(folder) ? ['EACCES'] : ['ENOENT', 'ENOTDIR'];
    if (absent.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Of the Parquet files at any depth, less those in hidden folders. */
function parquetNamesBelow(root: string): string[] {
  expectWalk(root);
  return storeOf(root)
    .list(root)
    .flatMap(({ name, isFolder }) => {
      if (name.startsWith('.')) return [];
      if (isFolder) return parquetNamesBelow(`${root}/${name}`);
      return name.endsWith('.parquet') ? [name] : [];
    });
}

const textOf = (file: InputFile): string => readBytes(file, 0, file.size).toString();

interface DeltaAction {
  add?: { path: string; deletionVector?: object | null };
  remove?: { path: string };
  metaData?: { configuration?: Record<string, string> };
  protocol?: { readerFeatures?: string[] | null };
}

function deltaFault({ add, metaData, protocol }: DeltaAction): string | undefined {
  if (add?.deletionVector) return 'deletion vectors delete rows from its files';
  if (/^(name|id)$/i.test(metaData?.configuration?.['delta.columnMapping.mode'] ?? '')) return MAPS_COLUMNS;
  // The newest versions of such a table may be known only to its catalog.
  return protocol?.readerFeatures?.some((feature) => feature.startsWith('catalog')) ? UNPROVEN : undefined;
}

/** A Delta log: a file of actions for each version. Checkpoints, which stand for older versions, are not read. */
export const DELTA: LakeFormat = {
  kind: 'Delta',
  logFolder: '_delta_log',
  readLog(root, names) {
    const versionOf = (name: string): number => Number.parseInt(name, 10);
    const commits = names.filter((name) => /^\d{20}\.json$/.test(name));
    if (commits.length === 0 || names.some((name) => versionOf(name) >= commits.length)) return { fault: UNPROVEN };
    const paths = new Set<string>();
    let removes = false;
    for (const commit of expectSamples(commits.map((name) => snapshotFile(joinPath(root, this.logFolder, name))))) {
      for (const line of textOf(commit).match(/\S.*/g) ?? []) {
        const action: DeltaAction = JSON.parse(line);
        const fault = deltaFault(action);
        if (fault) return { fault };
        if (action.add) paths.add(decodeURIComponent(action.add.path));
        if (action.remove) paths.delete(decodeURIComponent(action.remove.path));
        removes ||= Boolean(action.remove);
      }
    }
    const files = new Set(Array.from(paths, (path) => basename(path)));
    if (removes) return { files, fault: REMOVES };
    expectWalk(root);
    return { files, absent: [...paths].filter((path) => !kindAt(joinPath(root, path))) };
  },
};

interface IcebergMetadata {
  'current-snapshot-id'?: number;
  snapshots?: { 'snapshot-id': number; summary?: Record<string, string> }[];
  schemas?: object[];
}

/** Files name their columns as they were when written, and only the ids last. */
function renamesColumns(schemas: object[]): boolean {
  const idsByPath = new Map<string, number>();
  const pathsById = new Map<number, string>();
  const differs = (node: { id?: number; name?: string }, above: string): boolean => {
    const { id, name } = node;
    const path = name === undefined ? above : `${above}.${name}`;
    if (id !== undefined) {
      if ((idsByPath.get(path) ?? id) !== id || (pathsById.get(id) ?? path) !== path) return true;
      idsByPath.set(path, id);
      pathsById.set(id, path);
    }
    return Object.values(node).some((part) => Object(part) === part && differs(Object(part), path));
  };
  return differs(schemas as object, '');
}

function icebergFault(root: string, { snapshots = [], schemas = [], ...table }: IcebergMetadata): string | undefined {
  const summary = snapshots.find((each) => each['snapshot-id'] === table['current-snapshot-id'])?.summary ?? {};
  if (Number(summary['total-delete-files']) > 0) return 'delete files delete rows from its data';
  if (renamesColumns(schemas)) return MAPS_COLUMNS;
  if (Number(summary['total-data-files']) === parquetNamesBelow(root).length) return undefined;
  const removes = snapshots.some((each) => Number(each.summary?.['deleted-data-files']) > 0);
  return removes ? REMOVES : UNPROVEN;
}

/** An Iceberg table's newest metadata. Its totals settle most tables without the manifests, which are Avro. */
export const ICEBERG: LakeFormat = {
  kind: 'Iceberg',
  logFolder: 'metadata',
  readLog(root, names) {
    const versionOf = (name: string): number =>
      Number(/^v?(\d+)(-[\da-f-]{36})?(\.gz)?\.metadata\.json/.exec(name)?.[1]);
    const versions = names.filter((name) => versionOf(name) >= 0).sort((a, b) => versionOf(b) - versionOf(a));
    const [newest, next = ''] = versions;
    if (newest === undefined) return undefined;
    const entry = absolutePath(joinPath(root, this.logFolder, newest));
    // Of two with one number, only the catalog knows which was committed.
    if (newest.includes('.gz') || versionOf(next) === versionOf(newest)) return { entry, fault: UNPROVEN };
    return { entry, fault: icebergFault(root, JSON.parse(textOf(snapshotFile(entry)))) };
  },
};

function hudiFault(root: string, timeline: string[]): string | undefined {
  if (timeline.some((name) => name.includes('.deltacommit'))) return 'changes may be in log files beside its data';
  const files = parquetNamesBelow(root).map((name) => name.split(/_|\.parquet$/));
  const hasOldVersions = new Set(files.map(([group]) => group)).size < files.length;
  if (hasOldVersions || timeline.some((name) => name.endsWith('.replacecommit')))
    return 'log replaces files, as an update, a delete or an overwrite does';
  const commits = new Set(timeline.filter((name) => name.endsWith('.commit')).map((name) => name.split(/[_.]/)[0]));
  return files.every(([, , instant]) => commits.has(instant)) ? undefined : UNPROVEN;
}

/** A Hudi timeline. A data file is named GROUP_TOKEN_INSTANT.parquet, and a later one of its group replaces it. */
export const HUDI: LakeFormat = {
  kind: 'Hudi',
  logFolder: '.hoodie',
  readLog: (root, names) => ({
    entry: absolutePath(root),
    fault: hudiFault(root, [...names, ...(namesIn(joinPath(root, '.hoodie', 'timeline')) ?? [])]),
  }),
};
