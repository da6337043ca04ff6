// The columns of a file with a schema. It stores only leaves: the scalars at the ends of paths through structs, lists
// and maps. The parts of a map's entries are called `key` and `value`.
import { groupBy } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import {
  type ColumnPlan,
  type ColumnRequest,
  type Field,
  foldCase,
  hasAll,
  isWithin,
  newField,
  type PlannedColumn,
  planColumns,
} from '../fields.js';
import type { ValueType } from './value-types.js';

export interface Leaf {
  path: string[];
  /** The path as the file spells it, with the names of the levels that only hold lists together. */
  storedPath: string;
  /** The path without the only field of a legacy list's structs, which the list's own name stands for too. */
  shortPath?: string;
  /** For each list or map on the way, outermost first, how much of the path leads to it. */
  lists: number[];
  /** The same for the outermost map, if there is one. */
  map?: number;
  /** Absent for a column that is null in every row. */
  type?: ValueType;
  /** What it is, if it cannot be read. */
  unreadable?: string;
}

/** How a column is read: as a leaf, or with `lookUp` as that leaf in the entry of a map that has this key. */
export interface LeafChoice {
  leaf: number;
  lookUp?: { keyLeaf: number; key: string };
}

export interface LeafPlan extends ColumnPlan {
  choices: (LeafChoice | undefined)[];
  /** The numbers of the leaves that those need. */
  leavesInUse: number[];
  unconfirmed: number[];
}

/** Where pandas saves an index that has no name. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

const nameOf = ({ path }: Leaf, length: number = path.length): string => path.slice(0, length).join('.');

/** The fields of a leaf and of the structs above it. */
function fieldsOf(leaf: Leaf): Field[] {
  return leaf.path.map((_, index) => {
    const scalar = index + 1 === leaf.path.length;
    return { ...newField(nameOf(leaf, index + 1)), scalar, object: !scalar, list: leaf.lists[0] === index + 1 };
  });
}

function chooseInMap(leaves: Leaf[], name: string): LeafChoice | undefined {
  const keyLeaf = leaves.findIndex(
    (leaf) =>
      leaf.map &&
      leaf.lists.length === 1 &&
      leaf.path.length === leaf.map + 1 &&
      leaf.path[leaf.map] === 'key' &&
      isWithin(name, nameOf(leaf, leaf.map)),
  );
  if (keyLeaf < 0) return undefined;
  const map = nameOf(leaves[keyLeaf], leaves[keyLeaf].map);
  const rest = name.normalize().slice(map.normalize().length + 1);
  for (const [index, leaf] of leaves.entries()) {
    if (!isWithin(nameOf(leaf), `${map}.value`)) continue;
    const below = foldCase(nameOf(leaf).slice(`${map}.value`.length));
    if (rest.length > below.length && foldCase(rest).endsWith(below))
      return { leaf: index, lookUp: { keyLeaf, key: rest.slice(0, rest.length - below.length) } };
  }
  return undefined;
}

/** `byName` has the numbers of the leaves under their names in lower case. */
function choose(
  source: string,
  leaves: Leaf[],
  byName: Map<string, number[]>,
  name: string,
  isTyped: boolean,
): LeafChoice | undefined {
  const folded = foldCase(name);
  const alike = byName.get(folded) ?? [];
  const exact = alike.filter((index) => isTyped && nameOf(leaves[index]) === name);
  if (alike.length > 1 && exact.length !== 1)
    throw new UsageError(`${source}: two fields answer to the name ${name}. Rename one.`);
  if (alike.length > 0) return { leaf: exact[0] ?? alike[0] };
  const singular = folded.replace(/\.(key|value)s(?=\.|$)/, '.$1');
  const leaf = leaves.findIndex(
    (other) =>
      [other.storedPath, other.shortPath].some((path) => path && foldCase(path) === folded) ||
      (other.map && foldCase(nameOf(other)) === singular),
  );
  return leaf >= 0 ? { leaf } : chooseInMap(leaves, name);
}

function refuseStruct(source: string, leaves: Leaf[], name: string): never {
  const members = leaves.filter((leaf) => isWithin(nameOf(leaf), name));
  const kind = members.some((leaf) => foldCase(nameOf(leaf, leaf.map ?? 0)) === foldCase(name)) ? 'a map' : 'an object';
  const paths = members.slice(0, 8).map((leaf) => nameOf(leaf));
  throw new UsageError(
    `${source}: ${name} holds ${kind}, where an item is expected. Name one of its fields by a dotted path (${paths.join(', ')}).`,
  );
}

export function planLeaves(source: string, leaves: Leaf[], request: ColumnRequest): LeafPlan {
  const named = request.columns ?? request.where.map(([name]) => name);
  // A map's keys are data, so it makes no columns unless a flag leads into it.
  const isShown = (leaf: Leaf): boolean => {
    const isHidden = leaf.map || leaf.unreadable || PANDAS_INDEX.test(leaf.path[0]);
    return !isHidden || named.some((name) => isWithin(name, nameOf(leaf, leaf.map)));
  };
  const fields = leaves
    .filter(isShown)
    .flatMap((leaf) => fieldsOf(leaf).map((field) => (leaf.map ? { ...field, list: false } : field)));
  const keyOf = (leaf: number): string => foldCase(nameOf(leaves[leaf]));
  const byName = new Map(groupBy([...leaves.keys()], keyOf).map((alike) => [keyOf(alike[0]), alike]));
  for (const name of named) {
    if (!hasAll(fields, [name]) && choose(source, leaves, byName, name, true))
      fields.push({ ...newField(name), scalar: true });
  }
  const plan = planColumns(source, fields, request);
  // In a one-hot table, Tea and tea are two items.
  const spellingsOf = (name: string): string[] =>
    byName.get(foldCase(name))?.map((leaf) => nameOf(leaves[leaf])) ?? [name];
  const isWhole = ({ use }: PlannedColumn): boolean => use === 'all' && plan.basketColumn === undefined;
  const columns = plan.columns.flatMap((column) =>
    isWhole(column) ? spellingsOf(column.name).map((name) => ({ ...column, name })) : column,
  );
  const scalars = new Set(fields.filter(({ scalar }) => scalar).map(({ name }) => foldCase(name)));
  for (const { shortPath } of leaves) if (shortPath) scalars.add(foldCase(shortPath));
  const choices = columns.map((column) => {
    const { name, use } = column;
    if (use === 'unused') return undefined;
    const choice =
      (scalars.has(foldCase(name)) && choose(source, leaves, byName, name, use === 'named' || isWhole(column))) ||
      refuseStruct(source, leaves, name);
    const { unreadable, lists } = leaves[choice.leaf];
    if (unreadable)
      throw new UsageError(`${source}: ${name} is ${unreadable}, which cannot be read. Save it as text or as a list.`);
    const areNested = lists.length > 1 && lists.at(-1) === lists.at(-2);
    if (use === 'record' && !request.isLookup && areNested)
      throw new UsageError(
        `${source}: ${name} holds lists of lists, where text is expected. Leave it out with ignore: '${name}'.`,
      );
    if (request.asSequences && lists.length > 1 && (request.layout === 'rows' ? areNested : !choice.lookUp))
      throw new UsageError(
        `${source}: ${name} holds lists of lists, whose events would be lost. Explode it into a row for each event, and name its columns with ${option('sequence')}, ${option('time')} and ${option('items')}.`,
      );
    return choice;
  });
  const chosen = choices.filter((choice) => choice !== undefined);
  return {
    ...plan,
    columns,
    hasLists: chosen.some(({ leaf, lookUp }) => leaves[leaf].lists.length > (lookUp ? 1 : 0)),
    types: choices.map((choice) => choice && leaves[choice.leaf].type),
    choices,
    leavesInUse: [...new Set(chosen.flatMap(({ leaf, lookUp }) => (lookUp ? [leaf, lookUp.keyLeaf] : [leaf])))],
    unconfirmed: [...choices.keys()].filter((column) => choices[column]?.lookUp),
  };
}
