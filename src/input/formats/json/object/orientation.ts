// Whether the members of an object are a table's columns or its rows. The first evidence that tells them apart decides.

import { option } from '../../../../model/options/spelling.js';
import { isColumnWord } from '../../../detect/columns.js';
import { foldCase, ITEMS_COLUMN } from '../../fields.js';
import { isNumbering } from '../record-form.js';
import { isKeyColumn, namedAmong, type Site, subjectOf } from './json-table.js';
import { isFilled, type Kind, type Part } from './outline.js';

export interface Orientation {
  members: 'columns' | 'rows';
  doubt?: string;
}

export const SAMPLED_MEMBERS = 40;
const SAMPLED_CELLS = 200;

const keysOf = (parts: Part[]): string[] => parts.map(({ key }) => key);
const shareOf = <T>(all: T[], test: (each: T) => boolean): number => all.filter(test).length / all.length;

/** How much keys look like the labels of rows: 0, 1, 2 and so on most, then numbers, then codes with a digit. */
export function labelRank(parts: Part[]): number {
  const keys = keysOf(parts);
  if (isNumbering(keys)) return 3;
  return keys.every((key) => /^-?\d+(\.0)?$/.test(key)) ? 2 : Number(keys.every((key) => /\d/.test(key)));
}

export const areColumnWords = (parts: Part[]): boolean =>
  labelRank(parts) === 0 && shareOf(keysOf(parts), isColumnWord) >= 1 / 3;

/** Evidence for columns, against evidence for rows. */
function weigh(forColumns: number | boolean, forRows: number | boolean): Orientation | undefined {
  return forColumns === forRows ? undefined : { members: forColumns > forRows ? 'columns' : 'rows' };
}

const unlessAgainst = (evidence?: Orientation, other?: Orientation): Orientation | undefined =>
  (other ?? evidence)?.members === evidence?.members ? evidence : undefined;

const isOfOneKind = (line: Kind[]): boolean => new Set(line.filter((kind) => kind !== 'null')).size <= 1;

/** Whether these could be baskets in numbered places, the shorter ones filled up with nulls. */
function arePadded(lines: Kind[][], places: Part[]): boolean {
  const endsInNulls = (line: Kind[]): boolean =>
    line.every((kind, place) => kind === 'null' || line[place - 1] !== 'null');
  return labelRank(places) === 3 && lines.every(endsInNulls) && lines.some((line) => line.includes('null'));
}

/** For members that are all objects. */
export function orientObjects({ outline, request, object, path, members, named }: Site): Orientation {
  const outer = members.filter(isFilled);
  const sampled = outer.slice(0, SAMPLED_MEMBERS);
  const cells = sampled.map((member) => outline.partsOf(member, SAMPLED_CELLS));
  const inner = [...new Map(cells.flat().map((cell) => [cell.key, cell])).values()];
  const kinds = cells.map((line) => new Map(line.map(({ key, kind }) => [key, kind])));
  const along = kinds.map((line) => [...line.values()]);
  const across = inner.map(({ key }) => kinds.flatMap((line) => line.get(key) ?? []));
  const ignored = request.ignore.map(foldCase);
  const own = named.filter((name) => !isKeyColumn(name));
  const [outerRank, innerRank] = [labelRank(outer), labelRank(inner)];
  const byLabels = weigh(innerRank, outerRank);
  const bySize = weigh(Math.max(inner.length, ...sampled.map(({ length }) => length)), object.length);
  const byPadding = weigh(arePadded(across, outer), arePadded(along, inner));
  const hasText = along.some((line) => line.includes('text'));
  // Items may be numbers or codes too, and 0, 1, 2 may be places in baskets, so some evidence needs a second.
  const isRowNumbering =
    Math.max(outerRank, innerRank) === 3 && !byPadding && (!hasText || Math.min(outerRank, innerRank) === 0);
  const sure =
    weigh(namedAmong(outer, own).length > 0, namedAmong(inner, own).length > 0) ??
    weigh(along.every(isOfOneKind), across.every(isOfOneKind)) ??
    weigh(ignored.includes('index'), ignored.includes('key')) ??
    weigh(areColumnWords(outer), areColumnWords(inner)) ??
    (outerRank === innerRank ? byPadding : unlessAgainst(byPadding, bySize)) ??
    (isRowNumbering ? byLabels : unlessAgainst(byLabels, bySize));
  if (sure) return sure;
  const guess = (hasText ? (bySize ?? byLabels) : (byLabels ?? bySize))?.members ?? 'columns';
  const [other, right, wrong] = guess === 'columns' ? ['rows', 'index', 'key'] : ['columns', 'key', 'index'];
  const doubt =
    `the keys of ${subjectOf(path)}, such as ${JSON.stringify(outer[0].key)}, are taken for ${guess}. ` +
    `If they are ${other}, add ${option('ignore', wrong)}, and if not, ${option('ignore', right)}.`;
  return { members: guess, doubt };
}

/** For members that are all lists of one length. */
export function orientLists({ outline, request, path, members, named }: Site): Orientation {
  const lists = members.filter(isFilled);
  const sampled = lists.slice(0, SAMPLED_MEMBERS);
  // A basket has no gaps, no repeats and no lists in it.
  const isUnlikeBasket = (list: Part): boolean => {
    const cells = outline.firstScalars(list, SAMPLED_CELLS);
    return cells.includes(null) || new Set(cells).size < cells.length;
  };
  const isLabelled = labelRank(lists) > 0;
  const namesRows = named.some((name) => isKeyColumn(name) || foldCase(name) === ITEMS_COLUMN);
  const namesColumns = namedAmong(lists, named).length > 0;
  if (namesColumns || namesRows) return { members: namesColumns ? 'columns' : 'rows' };
  const areColumns =
    areColumnWords(lists) ||
    sampled.some((list) => outline.holds(list, 'list')) ||
    shareOf(sampled, isUnlikeBasket) >= 0.5 ||
    (!isLabelled && request.layout !== 'open');
  if (areColumns || isLabelled) return { members: areColumns ? 'columns' : 'rows' };
  const doubt =
    `the lists of ${subjectOf(path)} are all of one length, and each is taken for a basket. ` +
    `If they are columns, name them with ${option('items')} and ${option('basket')}, and if not, add ${option('items', ITEMS_COLUMN)}.`;
  return { members: 'rows', doubt };
}
