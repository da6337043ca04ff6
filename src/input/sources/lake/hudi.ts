// A Hudi timeline. A data file is named GROUP_TOKEN_INSTANT.parquet, and a later one of its group replaces it.
import { join, resolve } from 'node:path';
import { type LakeFormat, namesIn, parquetNamesBelow, UNPROVEN } from './lake-format.js';

const LOG_FOLDER = '.hoodie';

function faultOf(root: string, timeline: string[]): string | undefined {
  if (timeline.some((name) => name.includes('.deltacommit'))) return 'changes may be in log files beside its data';
  const files = parquetNamesBelow(root).map((name) => name.split(/_|\.parquet$/));
  const hasOldVersions = new Set(files.map(([group]) => group)).size < files.length;
  if (hasOldVersions || timeline.some((name) => name.endsWith('.replacecommit')))
    return 'log replaces files, as an update, a delete or an overwrite does';
  const commits = new Set(timeline.filter((name) => name.endsWith('.commit')).map((name) => name.split(/[_.]/)[0]));
  return files.every(([, , instant]) => commits.has(instant)) ? undefined : UNPROVEN;
}

export const HUDI: LakeFormat = {
  kind: 'Hudi',
  logFolder: LOG_FOLDER,
  readLog: (root, names) => ({
    entry: resolve(root),
    fault: faultOf(root, [...names, ...(namesIn(join(root, LOG_FOLDER, 'timeline')) ?? [])]),
  }),
};
