// The files that flags name beside the input. They may be in any format that the input may.

import { isUtf8 } from 'node:buffer';
import type { Context } from '../../../engine/index.js';
import { cellAt } from '../../../wasm/read/columns/columns.js';
import { BadRows } from '../../bad-rows.js';
import { isColumnWord, isUnnamed } from '../../detect/columns.js';
import { decodeFiles } from '../../detect/plain-files.js';
import { countsRows } from '../../detect/shapes.js';
import { readHead } from '../../detect/text/head.js';
import type { OpeningOptions } from '../../formats/fields.js';
import { examine } from '../../formats/open-tables.js';
import { textOfCell } from '../../item-text.js';
import { JsonParser, type Value } from '../../json-parser.js';
import type { InputOptions } from '../../options.js';
import { notUtf8Error } from '../../sources/encodings/encodings.js';
import { extensionOf, type InputFile, readBytes } from '../../sources/files.js';
import { placeInText } from '../../sources/lines.js';
import { gatherSources, isLocal, type Source } from '../../sources/sources.js';
import { wholeFile } from '../../sources/spool.js';
import { layoutColumns, placeOf, type TableRange } from '../../table.js';
import { readRows } from '../rows/rows.js';
import { recovering, Tables } from '../tables.js';

export type Warn = (warning: string) => void;

export interface SideRow {
  cells: string[];
  /** It may read the file, so it is for messages. */
  place(): string;
}

/** --encoding is for the input, so a side file that shows its own keeps that. */
export const sideOptions = ({ encoding, skipBadRows, verbatim }: InputOptions): OpeningOptions => ({
  fallbackEncoding: encoding,
  skipBadRows,
  verbatim,
});

const isFile = (source: Source): source is InputFile => 'size' in source;

/** The sources, with each file plain and in UTF-8. */
export async function decodedSources(
  context: Context,
  path: string,
  options: InputOptions,
  warn: Warn,
): Promise<Source[]> {
  // A list of words or of pairs is not opened again if it proves late not to be UTF-8, so more of it is checked now.
  const decoding = { ...sideOptions(options), checkedBytes: 32 << 20 };
  const sources: Source[] = [];
  for (const source of await gatherSources(context, path))
    sources.push(...(isLocal(source) ? await decodeFiles(context, [await wholeFile(source)], decoding) : [source]));
  for (const source of sources) if (isFile(source) && source.guess) warn(source.guess);
  return sources;
}

function textOf(file: InputFile): string {
  const bytes = readBytes(file, 0, file.size);
  if (!isUtf8(bytes)) throw notUtf8Error(file, 0, bytes);
  return bytes.toString().replace(/^\uFEFF/, '');
}

const formatOf = (file: InputFile): string | undefined => examine(file, { asRecords: true }).format;

const isTable = (file: InputFile): boolean =>
  /^[ct]sv$/.test(extensionOf(file.name)) || /^(".+"\r?\n){2}/.test(readHead(file));

/** The rows of JSON that has no records: an object of pairs, as `{"1": "tea"}`, a list of values, or a list of lists. */
export function flatJsonRows(source: Source): string[][] | undefined {
  if (!isFile(source) || !formatOf(source)?.startsWith('json')) return undefined;
  const outline = readHead(source)
    .slice(0, 1 << 14)
    .replace(/"(?:[^"\\]|\\.)*"?/g, '')
    .trim();
  if (!/^\{(\s*:\s*\{)?[^[{]*$|^\[[^{]*$/.test(outline) || /[\]}]\s*[[{]/.test(outline)) return undefined;
  const whole = new BadRows(false).attempt(
    () => new JsonParser(textOf(source)).whole(),
    (offset) => placeInText(source, offset),
  );
  // A data frame of one column has the pairs under that column's name.
  const [lone] = whole instanceof Map && whole.size === 1 ? whole.values() : [];
  const parsed = lone instanceof Map ? lone : whole;
  // One record has names for its keys.
  if (parsed instanceof Map && [...parsed.keys()].every(isColumnWord)) return undefined;
  const rows = [...(parsed as Value[] | Map<string, Value>)].map((row): Value[] => (Array.isArray(row) ? row : [row]));
  return rows.flat().every((cell) => typeof cell === 'string' || cell === null)
    ? rows.map((cells) => cells.map((cell) => `${cell ?? ''}`))
    : undefined;
}

export function listRows(
  ranges: Iterable<TableRange>,
  skipBadRows: boolean,
): Promise<Iterable<[cells: string[], range: number, position: number]>> {
  return readRows(ranges, { skipBadRows }, function* (cursor, all): Generator<[string[], number, number]> {
    for (const rows of cursor.over(all)) {
      const { kernel, batch, list, table, range } = rows;
      const listed = Array.from(list.rows);
      const cells = listed.map((): string[] => []);
      for (const index of layoutColumns(table).filter((column) => !isUnnamed(table.columns[column]))) {
        const column = rows.column(index);
        for (const [place, row] of listed.entries())
          cells[place].push(...[cellAt(kernel, column, row) ?? ''].flat().map(textOfCell));
      }
      for (const [place, row] of listed.entries()) yield [cells[place], all.indexOf(range), batch.positionOf(row)];
    }
  });
}

async function tableRows(context: Context, source: Source, options: InputOptions): Promise<SideRow[]> {
  const opening = { ...sideOptions(options), asRecords: true, header: false, lookupColumns: [] };
  const tables = await Tables.open(context, [source], opening);
  return recovering([tables], async () => {
    const { ranges } = tables;
    const found = await context
      .fromPartitions('input', [ranges])
      .mapPartitions(listRows, false)
      .named('read a list')
      .collect();
    const rows = found.map(([cells, range, position]) => ({ cells, place: () => placeOf(ranges[range], position) }));
    // A data frame's index comes with a header that has no name for it.
    const cells = rows.map((row) => row.cells);
    const hasHeader = cells[0]?.[0] === '' || (cells[0]?.at(-1) === '' && countsRows(cells.slice(1)));
    const hasIndex = hasHeader || (countsRows(cells) && cells.every(({ length }) => length > 2));
    return hasIndex ? rows.slice(Number(hasHeader)).map((row) => ({ ...row, cells: row.cells.slice(1) })) : rows;
  });
}

/** All rows of a small table, a header among them. With `asLines`, a row of plain text is one cell. */
export async function sideRows(
  context: Context,
  path: string,
  options: InputOptions,
  warn: Warn,
  asLines = false,
): Promise<SideRow[]> {
  const all: SideRow[][] = [];
  for (const source of await decodedSources(context, path, options, warn)) {
    const isText = asLines && isFile(source) && !formatOf(source) && !isTable(source);
    const rows = isText
      ? textOf(source)
          .split(/[\r\n]+/)
          .map((line) => [line])
      : flatJsonRows(source);
    all.push(
      rows?.map((cells, row) => ({ cells, place: () => `${path}, entry ${row + 1}` })) ??
        (await tableRows(context, source, options)),
    );
  }
  return all.flat();
}
