// SPMF transaction files: a line of item numbers for each basket, and `@ITEM=number=name` lines anywhere among them.
import type { Context } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { type FileRange, type InputFile, splitAtLines } from '../files.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import { ITEMS_COLUMN } from './fields.js';
import { BadRecord, joinParts, type Part, type PartOptions, PartWriter, placeInText } from './part-writer.js';
import { linesOf, textOf } from './text-records.js';

interface Declaration {
  id: string;
  name: string;
  offset: number;
}

const DECLARATION = /^@ITEM=(-?\d+)=(.*)$/s;

const withoutLeadingZeros = (id: string): string => (id.startsWith('0') ? id.replace(/^0+(?=\d)/, '') : id);

export async function convertSpmf(
  context: Context,
  file: InputFile,
  { skipBadRows }: ConversionRequest,
): Promise<ConvertedTable> {
  const ranges = splitAtLines([{ file, start: 0, end: file.size }], context.partitionsFor(file.size));
  const declarations = await context
    .fromPartitions(file.name, ranges)
    .flatMap(readSpmfNames)
    .named(`read the item names of ${file.name}`)
    .collect();
  const names = await context.broadcast(uniqueNames(file, declarations));
  const parts = await context
    .fromPartitions(file.name, ranges)
    .mapPartitions(convertSpmfRanges, names, { folder: context.scratchFolder(), skipBadRows })
    .named(`convert ${file.name}`)
    .collect();
  return { columns: [ITEMS_COLUMN], basketColumn: ITEMS_COLUMN, origin: file, ...joinParts(parts) };
}

export function* readSpmfNames(range: FileRange): Generator<Declaration> {
  for (const { offset, bytes } of linesOf(range)) {
    const [, id, name] = (bytes?.includes('@') && DECLARATION.exec(bytes.toString().trim())) || [];
    if (name) yield { id: withoutLeadingZeros(id), name: name.trim().normalize(), offset };
  }
}

/** Two numbers with one name stay two items, so each shows its number too. */
function uniqueNames(file: InputFile, declarations: Declaration[]): Map<string, string> {
  const names = new Map<string, string>();
  const uses = new Map<string, number>();
  for (const { id, name, offset } of declarations) {
    const earlier = names.get(id);
    if (earlier === name) continue;
    if (earlier !== undefined) {
      throw new UsageError(`${placeInText(file, offset)}: item ${id} is already named ${earlier}. Keep one name.`);
    }
    names.set(id, name);
    uses.set(name, (uses.get(name) ?? 0) + 1);
  }
  for (const [id, name] of names) if (uses.get(name) !== 1) names.set(id, `${name} (${id})`);
  // An item without a name shows as its number, which may be another item's name.
  for (const name of uses.keys()) if (/^\d+$/.test(name) && !names.has(name)) names.set(name, `${name} (${name})`);
  return names;
}

export async function convertSpmfRanges(
  ranges: Iterable<FileRange>,
  names: Map<string, string>,
  options: PartOptions,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (const range of ranges) {
    const part = await new PartWriter(options, (offset) => placeInText(range.file, offset)).fill((writer) => {
      for (const line of linesOf(range)) writer.addRecord(line.offset, () => cellsOf(textOf(line).trim(), names));
    });
    parts.push(part);
  }
  return parts;
}

function cellsOf(line: string, names: Map<string, string>): string[] | undefined {
  if (line.startsWith('@ITEM') && !DECLARATION.test(line)) throw new BadRecord('expected @ITEM=number=name');
  if (line === '' || '@#%'.includes(line[0])) return undefined;
  const items = line.split(/\s+/).map((token) => {
    if (!/^\d+$/.test(token)) {
      const problem = `${JSON.stringify(token.slice(0, 40))} is not an item number`;
      throw new BadRecord(problem, 'Give a transaction file, without sequence marks or utilities');
    }
    const id = withoutLeadingZeros(token);
    return names.get(id) ?? id;
  });
  return [JSON.stringify(items)];
}
