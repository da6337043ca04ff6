// Keeps the files of a Delta, Iceberg or Hudi table from being mined when they are not that table.

import { realpathSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { expectLists, joinPath, parentOf } from '../../../engine/index.js';
import { errorCode, UsageError } from '../../../model/errors.js';
import { plural } from '../../../model/text.js';
import { isRemote, isWebUrl } from '../../../model/urls.js';
import { cached } from '../../cached.js';
import type { InputFile } from '../files.js';
import { howToPipe } from '../pipe-in.js';
import { DELTA, HUDI, ICEBERG, type LakeFormat, type LakeLog, namesIn, UNPROVEN } from './lake-format.js';

interface LakeTable extends LakeLog {
  root: string;
  format: LakeFormat;
}

const FORMATS = [DELTA, ICEBERG, HUDI];

const withThoseAbove = (folder: string): string[] =>
  parentOf(folder) === folder ? [folder] : [folder, ...withThoseAbove(parentOf(folder))];

function tableAt(root: string): LakeTable | undefined {
  for (const format of FORMATS) {
    try {
      const names = namesIn(joinPath(root, format.logFolder));
      // In a bucket, a folder that is not there is empty.
      const log = names && (names.length > 0 || !isRemote(root)) && format.readLog(root, names);
      if (log) return { ...log, root, format };
    } catch (error) {
      const isUnreadable = ['EACCES', 'EPERM'].includes(errorCode(error) ?? '');
      // Any folder on the way up may have one called metadata that is closed to us.
      if (isUnreadable && format === ICEBERG) continue;
      if (isUnreadable || error instanceof SyntaxError || error instanceof URIError)
        return { root, format, fault: UNPROVEN };
      throw error;
    }
  }
  return undefined;
}

/** The tables that files lie in, however far below. Each folder is looked at once. */
function tableFinder(): (folder: string) => LakeTable | undefined {
  const known = new Map<string, LakeTable | undefined>();
  const above = (folder: string): LakeTable | undefined =>
    cached(known, folder, () => tableAt(folder) ?? (parentOf(folder) === folder ? undefined : above(parentOf(folder))));
  return (folder) => {
    if (known.has(folder)) return above(folder);
    if (!isRemote(folder)) return above(realpathSync(folder));
    expectLists(withThoseAbove(folder).flatMap((root) => FORMATS.map(({ logFolder }) => joinPath(root, logFolder))));
    return above(folder);
  };
}

function refusal({ root, format: { kind }, fault, entry }: LakeTable): string {
  const near = relative('', root);
  const name = isRemote(root) || near === '' || near.startsWith('..') ? root : near;
  const problem = `${name} is ${kind === 'Iceberg' ? 'an' : 'a'} ${kind} table whose ${fault}`;
  return `${problem}, so its files may give other rows than the table. ${howToPipe(kind, entry ?? name)}`;
}

/** The files to read of one table, and what to say. `named` are those that the user named one by one. */
function screen(table: LakeTable, files: InputFile[], named: Set<InputFile>): [InputFile[], warnings: string[]] {
  const { root, fault, absent = [] } = table;
  const counts = (file: InputFile): boolean => table.files?.has(basename(file.path)) ?? !fault;
  const areNamed = files.every((file) => named.has(file));
  if (areNamed && files.every(counts)) return [files, []];
  // Several may be a pattern that the shell has expanded, but one is surely meant.
  if (areNamed && files.length === 1) return [files, fault ? [refusal(table)] : []];
  if (fault) throw new UsageError(refusal(table));
  const kept = files.filter(counts);
  // They only lie below the table.
  if (kept.length === 0) return [files, []];
  const strays = files.filter((file) => !counts(file)).map(({ name }) => name);
  const about = (paths: string[], what: string): string[] =>
    paths.length === 0 ? [] : [`The log of ${root} ${what}: ${plural(paths.length, 'file')}, such as ${paths[0]}.`];
  return [
    kept,
    [...about(strays, 'never added some files, which are left out'), ...about(absent, 'has files that are not there')],
  ];
}

const MAY_BE_OF_TABLE = /\.(parquet|orc|avro)$|[/\\](metadata|_delta_log)[/\\][^/\\]+$/;

/** Refuses a table that cannot be read as its files. Gives what is no data of the others, such as their logs. */
export function screenLakeTables(files: InputFile[], named: Set<InputFile>): [Set<InputFile>, warnings: string[]] {
  const tableOf = tableFinder();
  const members = new Map<LakeTable, InputFile[]>();
  for (const file of files) {
    const table = MAY_BE_OF_TABLE.test(file.path) && !isWebUrl(file.path) && tableOf(parentOf(file.path));
    if (table) cached(members, table, () => []).push(file);
  }
  const leftOut = new Set<InputFile>();
  const warnings = [...members].flatMap(([table, all]) => {
    const data = all.filter(({ path }) => basename(parentOf(path)) !== table.format.logFolder);
    // The log itself is what is mined.
    if (data.length === 0) return [];
    const [kept, said] = screen(table, data, named);
    for (const file of all) leftOut.add(file);
    for (const file of kept) leftOut.delete(file);
    return said;
  });
  return [leftOut, warnings];
}
