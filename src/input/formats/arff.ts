// Weka's ARFF: a column for each attribute, and one more with the basket that the nominal attributes make.
import type { Context } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { type FileRange, type InputFile, splitAtLines } from '../files.js';
import { type Attribute, isSparse, parseAttribute, parseRow, tokenize } from './arff-syntax.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import { foldCase, ITEMS_COLUMN } from './fields.js';
import { BadRecord, joinParts, type Part, type PartOptions, PartWriter, placeInText } from './part-writer.js';
import { SAMPLED_RECORDS } from './schemaless.js';
import { linesOf, textOf } from './text-records.js';

interface Header {
  attributes: Attribute[];
  dataStart: number;
  listsPresentItems: boolean;
}

interface AttributeReader extends Attribute {
  /** The item that each nominal value gives, if it gives one. */
  items: Map<string, string | undefined>;
  /** What it means when a sparse row omits the attribute. */
  omitted: string | null;
  inUse: boolean;
}

const TRUE = /^(t|true|y|yes|1)$/i;
const FALSE = /^(f|false|n|no|0|\?)$/i;

export async function convertArff(
  context: Context,
  file: InputFile,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  const [header] = await context
    .fromPartitions(file.name, [[file]])
    .map(readArffHeader)
    .named(`read the header of ${file.name}`)
    .collect();
  const columns = header.attributes.map(({ name }) => name);
  let basketColumn: string | undefined;
  if (header.attributes.some(({ type }) => type === 'nominal')) {
    basketColumn = ITEMS_COLUMN;
    while (columns.map(foldCase).includes(basketColumn)) basketColumn = `_${basketColumn}`;
    columns.push(basketColumn);
  }

  const readers = await context.broadcast(header.attributes.map((attribute) => readerOf(attribute, header, request)));
  const data = { file, start: header.dataStart, end: file.size };
  const options = { folder: context.scratchFolder(), skipBadRows: request.skipBadRows };
  const parts = await context
    .fromPartitions(file.name, splitAtLines([data], context.partitionsFor(file.size)))
    .mapPartitions(convertArffRanges, readers, basketColumn !== undefined, options)
    .named(`convert ${file.name}`)
    .collect();
  return { columns, basketColumn, origin: file, ...joinParts(parts) };
}

export function readArffHeader(file: InputFile): Header {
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
        const header = { attributes: [...attributes.values()], dataStart: line.offset + (line.bytes?.length ?? 0) };
        return { ...header, listsPresentItems: listsPresentItems(file, header.attributes, header.dataStart) };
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
    try {
      const tokens = tokenize(textOf(line));
      const row = isSparse(tokens) ? parseRow(tokens, attributes.length) : [];
      if (row.some((value, i) => typeof value === 'string' && attributes[i].values.length === 1)) return true;
    } catch (error) {
      // The conversion reports it.
      if (!(error instanceof BadRecord)) throw error;
    }
    if (++rows === SAMPLED_RECORDS) break;
  }
  return false;
}

function readerOf(attribute: Attribute, header: Header, request: ConversionRequest): AttributeReader {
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
  const firstValue = header.listsPresentItems && values.length === 1 ? null : (values[0] ?? null);
  return {
    ...attribute,
    items: new Map(values.map((value) => [value, itemOf(value)])),
    omitted: type === 'numeric' ? '0' : firstValue,
    inUse: !request.columns || isAmong(request.columns),
  };
}

export async function convertArffRanges(
  ranges: Iterable<FileRange>,
  readers: AttributeReader[],
  withBasket: boolean,
  options: PartOptions,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (const range of ranges) {
    const part = await new PartWriter(options, (offset) => placeInText(range.file, offset)).fill((writer) => {
      for (const line of linesOf(range))
        writer.addRecord(line.offset, () => cellsOf(textOf(line), readers, withBasket));
    });
    parts.push(part);
  }
  return parts;
}

function cellsOf(line: string, readers: AttributeReader[], withBasket: boolean): string[] | undefined {
  const tokens = tokenize(line);
  if (tokens.length === 0) return undefined;
  const basket: string[] = [];
  const cells = parseRow(tokens, readers.length).map((written, index) => {
    const { name, type, items, omitted, inUse } = readers[index];
    const value = written === undefined ? omitted : written;
    if (value === null) return '';
    if (type === 'nominal' ? !items.has(value) : type === 'numeric' && Number.isNaN(Number(value))) {
      const expected = type === 'nominal' ? 'one of its declared values' : 'a number';
      throw new BadRecord(`${name} is ${JSON.stringify(value.slice(0, 40))}, which is not ${expected}`);
    }
    const item = items.get(value);
    if (item !== undefined) basket.push(item);
    return inUse ? value : '';
  });
  if (withBasket) cells.push(JSON.stringify(basket));
  return cells;
}
