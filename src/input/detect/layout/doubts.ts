// Readings that follow the flags but are probably not what the user meant. Each gives a warning with the likely cure.

import { option } from '../../../model/options/spelling.js';
import { parseListLiteral } from '../../list-literal.js';
import { type InputOptions, listOf } from '../../options.js';
import { decidingColumns, hasDecimalCommas, isDelimited, layoutColumns, type Table } from '../../table.js';
import { isColumnWord } from '../header.js';
import { countsRows, firstNumbered } from '../text/data-frames.js';
import { cellsOf, type HeadRow } from '../text/head.js';
import { isTotalLabel } from '../text/other-rows.js';
import { beatsCommas, hasOnlyDecimalCommas, markName } from '../text/separator.js';
import { aboutAbsent, aboutLines } from './line-doubts.js';
import { cellsIn } from './shapes.js';

const LEAST_ROWS = 3;
/** So many cells that are made of other cells are lists. */
const LEAST_JOINED = 5;
/** So many amounts are hardly all different. */
const MANY_ROWS = 20;

function aboutList(cells: string[], { split, tokenize }: InputOptions, commaIsDecimal: boolean): string | undefined {
  if (split !== undefined || tokenize) return undefined;
  const text = cells.join('\n');
  if (/\n(Name: .*, )?dtype: \w+$/m.test(text))
    return 'its cells are printed pandas Series. Save them as lists, with .apply(list).';
  const hasCommas = text.includes(',');
  const areDecimal =
    hasCommas &&
    hasOnlyDecimalCommas(text) &&
    (commaIsDecimal ? !/,.*,/.test(text) : /[a-z%].*\d,\d|\d,\d.*[a-z%]/i.test(text));
  const whole = new Set(cells);
  const joinsItems = (mark: string): boolean =>
    [...whole].filter((cell) => cell.includes(mark) && cell.split(mark).every((part) => whole.has(part.trim())))
      .length >= LEAST_JOINED;
  const mark =
    [';', '|', '\n', '::'].find((each) => {
      const share = cells.filter((cell) => cell.includes(each)).length / cells.length;
      return hasCommas ? share >= 0.1 && (areDecimal || beatsCommas(cells, each)) : share >= 1 / 3;
    }) ?? (hasCommas ? undefined : [';', '|', ' '].find(joinsItems));
  if ((!mark && !areDecimal) || cells.some((cell) => parseListLiteral(cell, ','))) return undefined;
  const cure = option('split', mark === '\n' ? 'newline' : markName(mark ?? ';'));
  if (!hasCommas) return `no list has a comma. To split them on ${JSON.stringify(mark)}, add ${cure}.`;
  return `its lists are split on commas, which seem to be part of the items. Name their separator, as in ${cure}.`;
}

function aboutOneHot(items: (string | null)[], rows: string[][]): string | undefined {
  const startsWithNumbers =
    countsRows(rows) || (rows.length >= MANY_ROWS && rows.every(([first]) => /^\d+$/.test(first)));
  const isId = (item: string | null, column: number): boolean =>
    item !== null &&
    (isColumnWord(item) || (column === 0 && startsWithNumbers)) &&
    new Set(rows.map((cells) => cells[column])).size === rows.length;
  const id = items.find(isId);
  const [name, ...others] = items.filter(Boolean);
  if (others.length > 0 && others.every((other) => other === name))
    return `every column is named ${name}, so they are one item. Save the table with a header of one row.`;
  return id ? `the column ${id} is taken for an item. If it is an id, add ${option('ignore', id)}.` : undefined;
}

function aboutHeader(columns: string[], rows: string[][], cure: string): string | undefined {
  const isNumber = (cell: string | undefined): boolean => /^-?\d+([.,]\d+)?$/.test(cell ?? '');
  const isLikeData = (name: string, column: number): boolean =>
    name !== '' && (rows.some((cells) => cells[column] === name) || (isNumber(name) && column === 0));
  return columns.some(isLikeData) && firstNumbered(columns) !== 0
    ? `its first row is taken for the header, but looks like data. If it is, ${cure}.`
    : undefined;
}

/** Where a comma is decimal, a point may group thousands. */
function aboutPoints(table: Table, rows: string[][], { bins, cuts }: InputOptions): string | undefined {
  const compared = decidingColumns({
    ...table,
    filters: table.filters.filter(({ condition }) => 'bound' in condition),
  });
  for (const column of [...compared, ...(bins || cuts ? layoutColumns(table) : [])]) {
    const pointed = cellsIn(rows, column).filter((cell) => /^-?\d*\.\d+$/.test(cell));
    if (pointed.length > 0 && pointed.every((cell) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell)))
      return `${pointed[0]} in column ${table.columns[column]} is read as ${Number(pointed[0])}. If its point groups thousands, save the numbers without one, and otherwise add ${option('verbatim')}.`;
  }
  return undefined;
}

/** Margins would count every case again. */
function aboutMargins({ columns }: Table, categories: number[], rows: string[][]): string | undefined {
  const labelIn = (column: number): string | undefined =>
    cellsIn(rows, column).find((cell) => isTotalLabel(cell) && !/^(average|mean)$/i.test(cell));
  const margins = categories.flatMap((column) =>
    listOf(labelIn(column)).map((label) => [columns[column], { '!=': label }]),
  );
  return margins.length > 0
    ? `some rows may be totals of others. If so, add ${option('where', Object.fromEntries(margins))}, and otherwise ${option('verbatim')}.`
    : undefined;
}

/** Whether a blank line follows the first, and no other. */
const isFirstSetApart = (text: string): boolean => {
  const [, second, ...others] = text
    .trim()
    .split(/\r\n?|\n/, 200)
    .map((line) => /^[\s;,|]*$/.test(line));
  return second && !others.slice(others.indexOf(false)).includes(true);
};

/** `text` is the head and `later` some other rows, if the file is delimited. */
export function doubtsAbout(
  fileName: string,
  table: Table,
  body: HeadRow[],
  options: InputOptions,
  text = '',
  later: HeadRow[] = [],
): string[] {
  const { layout, columns, leftovers } = table;
  const rows = body.map(({ cells }) => cells);
  const doubts: (string | undefined)[] = [];
  if (rows.length < LEAST_ROWS || options.verbatim) return [];
  if (layout.kind === 'cells') doubts.push(aboutLines(table, layout.ignored, rows, options, isFirstSetApart(text)));
  if (layout.kind === 'column' || layout.kind === 'rows') {
    for (const column of layout.columns) {
      const cells = cellsIn([...rows, ...cellsOf(later)], column).filter(
        (cell) => !leftovers?.[column]?.missing.includes(cell),
      );
      doubts.push(
        layout.kind === 'column' ? aboutList(cells, options, hasDecimalCommas(table)) : undefined,
        aboutAbsent(cells, options),
      );
    }
  }
  if ((layout.kind === 'record' || layout.kind === 'categories') && options.header === undefined && isDelimited(table))
    doubts.push(
      aboutHeader(columns, rows, layout.kind === 'record' ? 'pass header: false' : `add ${option('header', false)}`),
    );
  if (layout.kind === 'categories' && table.weight !== undefined && table.filters.length === 0)
    doubts.push(aboutMargins(table, layout.columns, rows));
  if (hasDecimalCommas(table)) doubts.push(aboutPoints(table, rows, options));
  if (layout.kind === 'one-hot') doubts.push(aboutOneHot(layout.items, rows));
  return [...new Set(doubts)].flatMap((doubt) => (doubt ? [`${fileName}: ${doubt}`] : []));
}
