// An Iceberg table's newest metadata. Its totals settle most tables without the manifests, which are Avro.
import { join, resolve } from 'node:path';
import { type LakeFormat, MAPS_COLUMNS, parquetNamesBelow, REMOVES, readText, UNPROVEN } from './lake-format.js';

interface Metadata {
  'current-snapshot-id'?: number;
  snapshots?: { 'snapshot-id': number; summary?: Record<string, string> }[];
  schemas?: object[];
}

const LOG_FOLDER = 'metadata';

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

function faultOf(root: string, { snapshots = [], schemas = [], ...table }: Metadata): string | undefined {
  const summary = snapshots.find((each) => each['snapshot-id'] === table['current-snapshot-id'])?.summary ?? {};
  if (Number(summary['total-delete-files']) > 0) return 'delete files delete rows from its data';
  if (renamesColumns(schemas)) return MAPS_COLUMNS;
  if (Number(summary['total-data-files']) === parquetNamesBelow(root).length) return undefined;
  const removes = snapshots.some((each) => Number(each.summary?.['deleted-data-files']) > 0);
  return removes ? REMOVES : UNPROVEN;
}

export const ICEBERG: LakeFormat = {
  kind: 'Iceberg',
  logFolder: LOG_FOLDER,
  readLog(root, names) {
    const versionOf = (name: string): number =>
      Number(/^v?(\d+)(-[\da-f-]{36})?(\.gz)?\.metadata\.json/.exec(name)?.[1]);
    const versions = names.filter((name) => versionOf(name) >= 0).sort((a, b) => versionOf(b) - versionOf(a));
    const [newest, next = ''] = versions;
    if (newest === undefined) return undefined;
    const entry = resolve(root, LOG_FOLDER, newest);
    // Of two with one number, only the catalog knows which was committed.
    if (newest.includes('.gz') || versionOf(next) === versionOf(newest)) return { entry, fault: UNPROVEN };
    return { entry, fault: faultOf(root, JSON.parse(readText(join(root, LOG_FOLDER), newest))) };
  },
};
