// Readings that follow the flags but are probably not what the user meant. Each gives a warning with the likely cure.

import { option } from '../../../model/options/spelling.js';
import { parseListLiteral } from '../../list-literal.js';
import { type InputOptions, listOf } from '../../options.js';
import { EVERY_CELL, hasDecimalCommas, isDelimited, layoutColumns, type Table } from '../../table.js';
import { isColumnWord, numbering } from '../columns.js';
import { areUnique, cellsIn, doubt, type Rows, type Sample, shareOf } from '../sample.js';
import { countsRows, isPadded, joinsItems } from '../shapes.js';
import { isTotalLabel } from '../text/other-rows.js';
import { beatsCommas, hasOnlyDecimalCommas, markName } from '../text/separator.js';
import { hasColumns } from './layout.js';
import * as lines from './line-doubts.js';

/** Those of the words for "no value" that are seldom anything else. */
const SELDOM_ITEMS = ['nan', 'NaN', '<NA>', '#N/A', 'NULL', 'null', 'NA'];

/** NA is also a country and a region, so among other such codes it is no cause for doubt. */
function aboutAbsent(cells: string[], { exclude, missing, tokenize }: InputOptions, meant: string[] = []) {
  const areCodes = cells.some((cell) => /(^|[,;| ])(?!NA\b|NULL\b)[A-Z]{2,4}($|[,;|])/.test(cell));
  const dropped = [...listOf(exclude), ...listOf(missing), ...meant, ...(areCodes ? ['NA'] : [])];
  const word = tokenize ? undefined : SELDOM_ITEMS.find((each) => cells.includes(each) && !dropped.includes(each));
  return word && doubt(`${word} is taken for an item, but may stand for no value`, { missing: word });
}

function aboutLines(table: Table, ignored: number[], { rows: all, options }: Sample, text: string): string | undefined {
  const missing = [...(table.leftovers?.[EVERY_CELL]?.missing ?? []), ...(table.missing ?? [])];
  const own = (cells: string[]): string[] => cells.filter((_, column) => !ignored.includes(column));
  const asRead = (cells: string[]): string[] => own(cells).map((cell) => (missing.includes(cell) ? '' : cell));
  const rows = ignored.length + missing.length > 0 ? all.map(asRead) : all;
  const [mayHaveHeader, separator] = [options.header !== false, isDelimited(table) ? table.storage.separator : ','];
  const isOpen = mayHaveHeader && table.columns.length === 0;
  const found =
    (isOpen && lines.aboutColumns(all)) ||
    lines.aboutTable(rows, own(table.columns), mayHaveHeader && !isOpen ? undefined : false) ||
    (mayHaveHeader && ignored.length === 0 && lines.aboutIds(rows, table.columns)) ||
    (isOpen && (lines.aboutLabels(all, separator) || lines.aboutFirstLines(all, separator, text))) ||
    lines.aboutNumbers(all, separator);
  if (found || !isPadded(rows) || rows[0].length < 2) return found;
  // Padding never stands before an item.
  const inner = rows.flatMap((cells) => cells.slice(0, -1).filter((cell) => SELDOM_ITEMS.includes(cell)));
  return aboutAbsent(cellsIn(rows, rows[0].length - 1), options, inner);
}

function aboutList(cells: string[], commaIsDecimal: boolean): string | undefined {
  const text = cells.join('\n');
  if (/\n(Name: .*, )?dtype: \w+$/m.test(text))
    return 'its cells are printed pandas Series. Save them as lists, with .apply(list).';
  if (cells.some((cell) => parseListLiteral(cell, ','))) return undefined;
  const splitOn = (mark: string): string => option('split', mark === '\n' ? 'newline' : markName(mark));
  const inSome = (least: number): string[] =>
    [';', '|', '\n', '::'].filter((mark) => shareOf(cells, (cell) => cell.includes(mark)) >= least);
  if (!text.includes(',')) {
    const mark = inSome(1 / 3)[0] ?? [';', '|', ' '].find((each) => joinsItems(cells, each));
    return mark && `no list has a comma. To split them on ${JSON.stringify(mark)}, add ${splitOn(mark)}.`;
  }
  const areDecimal =
    hasOnlyDecimalCommas(text) && (commaIsDecimal ? !/,.*,/.test(text) : /[a-z%].*\d,\d|\d,\d.*[a-z%]/i.test(text));
  const mark = areDecimal ? (inSome(0.1)[0] ?? ';') : inSome(0.1).find((each) => beatsCommas(cells, each));
  return mark && `its lists are split on commas, which seem to be inside items. Name the mark, as in ${splitOn(mark)}.`;
}

function aboutOneHot(items: (string | null)[], rows: Rows): string | undefined {
  const [name, ...others] = items.filter(Boolean);
  if (shareOf(others, (other) => other === name) === 1)
    return `every column is named ${name}, so they are one item. Save the table with a header of one row.`;
  // Twenty amounts are hardly all different.
  const startsWithIds = countsRows(rows) || (rows.length >= 20 && rows.every(([first]) => /^\d+$/.test(first)));
  const id = items.find(
    (item, at) => item && (isColumnWord(item) || (at === 0 && startsWithIds)) && areUnique(cellsIn(rows, at)),
  );
  return id ? doubt(`the column ${id} is taken for an item, but may be an id`, { ignore: id }) : undefined;
}

function aboutHeader({ columns, layout }: Table, rows: Rows): string | undefined {
  const isLikeData =
    /^-?\d+([.,]\d+)?$/.test(columns[0]) || columns.some((name, at) => name && cellsIn(rows, at).includes(name));
  const cure = layout.kind === 'record' ? 'pass header: false' : `add ${option('header', false)}`;
  return isLikeData && numbering(columns)?.first !== 0
    ? `its first row is taken for the header, but looks like data. If it is, ${cure}.`
    : undefined;
}

/** A mark that always has three digits after it may group thousands, if the table or the column has the other for decimals. */
function aboutThousands(table: Table, { rows, options }: Sample): string | undefined {
  const compared = table.filters.flatMap(({ column, condition }) => ('bound' in condition ? column : []));
  const binned = options.bins || options.cuts ? layoutColumns(table) : [];
  const hasCommas = hasDecimalCommas(table);
  const mayGroup = (cell: string): boolean => /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
  for (const column of [...compared, ...binned, table.weight ?? -1, ...(table.value ?? [])]) {
    const cells = cellsIn(rows, column);
    const [points, commas] = [/^-?[\d,]*\.\d+$/, /^-?[\d.]*,\d+$/].map((end) => cells.filter((cell) => end.test(cell)));
    const [arePointsOpen, areCommasOpen] = [points, commas].map((each) => each.every(mayGroup));
    const doubtOf = ([cell]: string[], mark: string): string =>
      `${cell} in column ${table.columns[column]} is read as ${Number(cell.replace(',', '.'))}. If its ${mark} groups thousands, save the numbers without one, and otherwise add ${option('verbatim')}.`;
    if (points.length > 0 && arePointsOpen && (hasCommas || !areCommasOpen)) return doubtOf(points, 'point');
    // In other tables, such a cell is refused.
    if (commas.length > 0 && areCommasOpen && hasCommas && !arePointsOpen) return doubtOf(commas, 'comma');
  }
  return undefined;
}

/** Margins would count every case again. */
function aboutMargins(table: Table, rows: Rows): string | undefined {
  const margins = layoutColumns(table).flatMap((column) => {
    const label = cellsIn(rows, column).find((cell) => isTotalLabel(cell) && !/^(average|mean)$/i.test(cell));
    return label ? [[table.columns[column], { '!=': label }]] : [];
  });
  return margins[0] && doubt('some rows may be totals of others', { where: Object.fromEntries(margins) });
}

/** Letters, yes and no are items too, and a basket has none twice. */
const mayBeBasket = (row: string[]): boolean => areUnique(row) && row.every((cell) => /^([a-z]|yes|no)$/i.test(cell));

/** `text` is the head and `later` some other rows, if the file is delimited. */
export function addDoubts(table: Table, sample: Sample, text = '', later: Rows = []): void {
  const [{ layout, leftovers }, { rows, options }] = [table, sample];
  const add = (found: string | undefined): unknown => found && sample.doubts.push(found);
  const isOpen = isDelimited(table) && !options.header && !options.verbatim && !hasColumns(options);
  if (isOpen && layout.kind === 'one-hot' && rows.every(mayBeBasket))
    add(doubt('it is read as a one-hot table, but each line may be a basket', { header: false }, { oneHot: true }));
  if (rows.length < 3 || options.verbatim) return;
  if (layout.kind === 'cells') add(aboutLines(table, layout.ignored, sample, text));
  for (const column of layout.kind === 'column' || layout.kind === 'rows' ? layout.columns : []) {
    const cells = cellsIn([...rows, ...later], column).filter((cell) => !leftovers?.[column]?.missing.includes(cell));
    if (layout.kind === 'column' && options.split === undefined && !options.tokenize)
      add(aboutList(cells, hasDecimalCommas(table)));
    add(aboutAbsent(cells, options));
  }
  if (['record', 'categories'].includes(layout.kind) && options.header === undefined && isDelimited(table))
    add(aboutHeader(table, rows));
  if (layout.kind === 'categories' && table.weight !== undefined && table.filters.length === 0)
    add(aboutMargins(table, rows));
  add(aboutThousands(table, sample));
  if (layout.kind === 'one-hot') add(aboutOneHot(layout.items, rows));
}
