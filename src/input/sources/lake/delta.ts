// A Delta log: a file of actions for each version. Checkpoints, which stand for older versions, are not read.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type LakeFormat, MAPS_COLUMNS, REMOVES, readText, UNPROVEN } from './lake-format.js';

interface Action {
  add?: { path: string; deletionVector?: object | null };
  remove?: { path: string };
  metaData?: { configuration?: Record<string, string> };
  protocol?: { readerFeatures?: string[] | null };
}

const LOG_FOLDER = '_delta_log';

function faultOf({ add, metaData, protocol }: Action): string | undefined {
  if (add?.deletionVector) return 'deletion vectors delete rows from its files';
  if (/^(name|id)$/i.test(metaData?.configuration?.['delta.columnMapping.mode'] ?? '')) return MAPS_COLUMNS;
  // The newest versions of such a table may be known only to its catalog.
  return protocol?.readerFeatures?.some((feature) => feature.startsWith('catalog')) ? UNPROVEN : undefined;
}

export const DELTA: LakeFormat = {
  kind: 'Delta',
  logFolder: LOG_FOLDER,
  readLog(root, names) {
    const versionOf = (name: string): number => Number.parseInt(name, 10);
    const commits = names.filter((name) => /^\d{20}\.json$/.test(name));
    if (commits.length === 0 || names.some((name) => versionOf(name) >= commits.length)) return { fault: UNPROVEN };
    const paths = new Set<string>();
    let removes = false;
    for (const commit of commits) {
      for (const line of readText(join(root, LOG_FOLDER), commit).match(/\S.*/g) ?? []) {
        const action: Action = JSON.parse(line);
        const fault = faultOf(action);
        if (fault) return { fault };
        if (action.add) paths.add(decodeURIComponent(action.add.path));
        if (action.remove) paths.delete(decodeURIComponent(action.remove.path));
        removes ||= Boolean(action.remove);
      }
    }
    const files = new Set(Array.from(paths, (path) => basename(path)));
    if (removes) return { files, fault: REMOVES };
    return { files, absent: [...paths].filter((path) => !existsSync(join(root, path))) };
  },
};
