// Weka's ARFF: a column for each attribute, and one more with the basket that the nominal attributes make.

import { UsageError } from '../../../model/errors.js';
import type { Cell } from '../../../wasm/read/columns/columns.js';
import { BadRecord, orFault } from '../../bad-rows.js';
import type { InputFile } from '../../sources/files.js';
import { placeInText } from '../../sources/lines.js';
import type { TableStorage } from '../../table.js';
import { type ColumnRequest, foldCase, ITEMS_COLUMN, SAMPLED_RECORDS } from '../fields.js';
import type { Description } from '../format.js';
import { lineFormat, linesOf, meanLineBytes, textOf } from '../text-records.js';
import { type Attribute, isSparse, parseAttribute, parseRow, tokenize } from './arff-syntax.js';

interface AttributeReader extends Attribute {
  /** The item that each nominal value gives, if it gives one. */
  items: Map<string, string | undefined>;
  /** What it means when a sparse row omits the attribute. */
  omitted: string | null;
}

const TRUE = /^(t|true|y|yes|1)$/i;
const FALSE = /^(f|false|n|no|0|\?)$/i;

interface ArffStorage extends TableStorage {
  readers: AttributeReader[];
}

export const ARFF = lineFormat<ArffStorage>(cellsOf);

export function describeArff(file: InputFile, request: ColumnRequest): Description<ArffStorage> {
  const { attributes, dataStart } = readArffHeader(file);
  const listsItems = listsPresentItems(file, attributes, dataStart);
  const columns = attributes.map(({ name }) => name);
  let basketColumn: string | undefined;
  if (request.layout !== 'categories' && attributes.some(({ type }) => type === 'nominal')) {
    basketColumn = ITEMS_COLUMN;
    while (columns.map(foldCase).includes(basketColumn)) basketColumn = `_${basketColumn}`;
    columns.push(basketColumn);
  }
  const data = { file, start: dataStart, end: file.size };
  const isBasket = (name: string): boolean => foldCase(name) === basketColumn;
  return {
    columns: columns.map((name) => ({ name, use: 'all' })),
    basketColumn,
    hasLists: request.columns?.some(isBasket) ?? basketColumn !== undefined,
    storage: { format: 'arff', readers: attributes.map((attribute) => readerOf(attribute, listsItems, request)) },
    ...{ start: data.start, end: data.end, recordBytes: meanLineBytes(data) },
  };
}

function readArffHeader(file: InputFile): { attributes: Attribute[]; dataStart: number } {
  const attributes = new Map<string, Attribute>();
  for (const line of linesOf({ file, start: 0, end: file.size })) {
    try {
      const [first, ...rest] = tokenize(textOf(line));
      const keyword = typeof first === 'string' ? first.toLowerCase() : first;
      if (keyword === '@attribute') {
        const attribute = parseAttribute(rest);
        if (attributes.has(attribute.name)) throw new BadRecord(`${attribute.name} is declared twice`, 'Rename one');
        attributes.set(attribute.name, attribute);
      } else if (keyword === '@data' && attributes.size > 0 && rest.length === 0) {
        return { attributes: [...attributes.values()], dataStart: line.offset + (line.bytes?.length ?? 0) };
      } else if (keyword !== undefined && keyword !== '@relation') {
        throw new BadRecord('expected @attribute lines, and then @data on a line of its own', 'Correct the header');
      }
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      throw new UsageError(`${placeInText(file, line.offset)}: ${error.message}. ${error.cure}.`);
    }
  }
  throw new UsageError(`${file.name} has no @data line. Check that the file is whole.`);
}

/**
 * A sparse row omits an attribute that has its first value, so Weka never writes the t of a {t} attribute there.
 * A file that does write it lists the items that are present, and omits the absent ones.
 */
function listsPresentItems(file: InputFile, attributes: Attribute[], start: number): boolean {
  let rows = 0;
  for (const line of linesOf({ file, start, end: file.size })) {
    const listsOne = orFault(() => {
      const tokens = tokenize(textOf(line));
      const row = isSparse(tokens) ? parseRow(tokens, attributes.length) : [];
      return row.some((value, i) => typeof value === 'string' && attributes[i].values.length === 1);
    });
    // The reader reports a fault.
    if (listsOne === true) return true;
    if (++rows === SAMPLED_RECORDS) break;
  }
  return false;
}

function readerOf(attribute: Attribute, listsItems: boolean, request: ColumnRequest): AttributeReader {
  const { name, type, values } = attribute;
  const isAmong = (names: string[]): boolean => names.some((other) => foldCase(other) === foldCase(name));
  const isFlag =
    values.filter((value) => TRUE.test(value)).length === 1 &&
    values.every((value) => TRUE.test(value) || FALSE.test(value));
  const itemOf = (value: string): string | undefined => {
    if (isAmong(request.ignore)) return undefined;
    if (!isFlag) return `${name}=${value}`;
    return TRUE.test(value) ? name : undefined;
  };
  const firstValue = listsItems && values.length === 1 ? null : (values[0] ?? null);
  return {
    ...attribute,
    items: new Map(values.map((value) => [value, itemOf(value)])),
    omitted: type === 'numeric' ? '0' : firstValue,
  };
}

/** A cell for each attribute, and then the basket. */
function cellsOf(line: string, { readers }: ArffStorage): Cell[] | undefined {
  const tokens = tokenize(line);
  if (tokens.length === 0) return undefined;
  const basket: string[] = [];
  const cells = parseRow(tokens, readers.length).map((written, index) => {
    const { name, type, items, omitted } = readers[index];
    const value = written === undefined ? omitted : written;
    if (value === null) return undefined;
    if (type === 'nominal' ? !items.has(value) : type === 'numeric' && Number.isNaN(Number(value))) {
      const expected = type === 'nominal' ? 'one of its declared values' : 'a number';
      throw new BadRecord(`${name} is ${JSON.stringify(value.slice(0, 40))}, which is not ${expected}`);
    }
    const item = items.get(value);
    if (item !== undefined) basket.push(item);
    return value;
  });
  return [...cells, basket];
}
