// Reads the table behind --hierarchy: an item in the first column, and its ever wider groups in the next ones.

import type { Context } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { withoutPointZero } from '../../cell-values.js';
import { comparable, findColumn, indexOfColumn, isUnnamed } from '../../detect/columns.js';
import { cleanItem } from '../../item-text.js';
import { type InputOptions, listOf } from '../../options.js';
import { gatherSources } from '../../sources/sources.js';
import type { Cleaning } from '../../table.js';
import { readRecords } from '../records.js';
import { recovering, Tables } from '../tables.js';
import { sideOptions } from './side-files.js';

export interface Hierarchy {
  /** Whether a basket holds its items beside their groups. */
  keepsItems: boolean;
  /** For each listed item, its groups at the levels that are named. */
  groups: Map<string, string[]>;
}

/** For an item or a group that baskets hold, the wider groups that they hold with it. */
export type Ancestors = Map<string, Set<string>>;

type Cells = Record<string, string | string[]>;

/** Without a data frame's index. */
async function readTable(
  context: Context,
  path: string,
  options: InputOptions,
): Promise<{ columns: string[]; rows: Cells[]; guesses: string[] }> {
  const opening = { ...sideOptions(options), asRecords: true };
  const tables = await Tables.open(context, await gatherSources(context, path), opening);
  const rows = await recovering([tables], async () =>
    (await tables.partitions()).mapPartitions(readRecords, false).named('read the hierarchy').collect(),
  );
  const columns = (tables.opened[0]?.table.columns ?? []).filter((name) => !isUnnamed(name));
  return { columns, rows, guesses: tables.guesses };
}

/** The places of the named columns, ascending. The first may always be called `item`. */
function levelsOf(path: string, columns: string[], { levels }: InputOptions): number[] {
  if (columns.length < 2)
    throw new UsageError(
      `${option('hierarchy')} needs a header and rows of an item and its groups, and ${path} has less.`,
    );
  if (levels === undefined) return [...columns.keys()];
  const names = listOf(levels).flatMap((list) => (indexOfColumn(columns, list) >= 0 ? [list] : list.split(',')));
  const isItem = (name: string): boolean => comparable(name) === 'item' && indexOfColumn(columns, name) < 0;
  const places = names.map((name) => (isItem(name) ? 0 : findColumn(path, columns, name)));
  return [...columns.keys()].filter((place) => places.includes(place));
}

/** A table that is kept by hand often spells a group in two ways, which would split its count. */
function twinWarnings(path: string, { groups }: Hierarchy): string[] {
  const spellings = new Map<string, string>();
  for (const group of new Set([...groups.values()].flat())) {
    const plain = group.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const twin = spellings.get(plain);
    if (twin)
      return [
        `${path} has both "${twin}" and "${group}", which count as two groups. If they are one, spell them alike.`,
      ];
    spellings.set(plain, group);
  }
  return [];
}

export async function readHierarchy(
  context: Context,
  options: InputOptions,
  { lowercase, replacements }: Cleaning,
): Promise<{ hierarchy: Hierarchy; ancestors: Ancestors; warnings: string[] }> {
  const path = options.hierarchy as string;
  const { columns, rows, guesses } = await readTable(context, path, options);
  const levels = levelsOf(path, columns, options);
  const replaced = new Map(replacements);
  const cleaned = (text: string): string[] => {
    const item = cleanItem(text, lowercase);
    return item === '' || replaced.get(item) === null ? [] : [replaced.get(item) ?? item];
  };
  const valuesIn = (cell: string | string[] = ''): string[] =>
    [cell].flat().filter((text) => cleanItem(text, false) !== '' && !listOf(options.missing).includes(text));

  const hierarchy: Hierarchy = { keepsItems: levels[0] === 0, groups: new Map() };
  const ancestors: Ancestors = new Map();
  for (const row of rows) {
    // A data frame may have saved the id 2 as 2.0.
    const items = valuesIn(row[columns[0]]).flatMap((text) =>
      [...new Set([text, withoutPointZero(text)])].flatMap(cleaned),
    );
    const groups = levels
      .filter((place) => place > 0)
      .map((place) => valuesIn(row[columns[place]]).flatMap((text) => cleaned(`${columns[place]}=${text.trim()}`)));
    for (const item of items)
      hierarchy.groups.set(item, [...new Set([hierarchy.groups.get(item) ?? [], ...groups].flat())]);
    const chain = hierarchy.keepsItems ? [items, ...groups] : groups;
    for (const [level, members] of chain.slice(0, -1).entries()) {
      const wider = chain.slice(level + 1).flat();
      for (const member of members) ancestors.set(member, new Set([...(ancestors.get(member) ?? []), ...wider]));
    }
  }
  return { hierarchy, ancestors, warnings: [...guesses, ...twinWarnings(path, hierarchy)] };
}
