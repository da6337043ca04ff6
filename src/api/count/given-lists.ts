// Reads the itemsets or the rules that are to be counted, from wherever they are.

import type { Context } from '../../engine/index.js';
import { decodedSources, type Warn } from '../../input/baskets/side-files/side-files.js';
import { kindOfOutput } from '../../input/detect/own-output.js';
import { readHead } from '../../input/detect/text/head.js';
import { examine } from '../../input/formats/open-tables.js';
import { itemsOfBasket } from '../../input/formats/packed-files.js';
import * as table from '../../input/itemsets/itemset-table.js';
import { type LineShape, readResultLines, shapeOfLines } from '../../input/itemsets/result-lines.js';
import { parseRuleLine } from '../../input/rules/rule-lines.js';
import type { InputFile } from '../../input/sources/files.js';
import { splitRanges } from '../../input/sources/lines.js';
import type { Source } from '../../input/sources/sources.js';
import type { Remarks } from '../../input/table.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { OptionName } from '../../model/options/types.generated.js';
import type { GivenItemset, GivenItemsets, ItemLists } from '../../model/results/item-lists.js';
import { itemListsOf, joinItemLists } from '../../model/results/item-lists.js';
import type { GivenRules } from '../../model/results/rule-list.js';
import { rowCount } from '../../model/rows.js';
import { checkGivenFit } from '../../planning/driver-itemsets.js';
import { type RuleSource, rulesInMemory, rulesInSources } from '../saved/rule-source.js';
import { damaged, openSaved, type SavedFile } from '../saved/saved.js';

export interface GivenLists extends ItemLists, Remarks {
  /** Whether they were saved with --lowercase. */
  lowercase?: boolean;
  /** What may be the cause, if baskets lack some of their items. */
  doubt?: string;
}

const NO_REMARKS = { assumed: [], warnings: [] };

const sizeCheck =
  (context: Context): table.SizeCheck =>
  (rows, items) =>
    checkGivenFit(context, rows, items, 'count a part at a time');

function itemsetsInMemory(given: readonly GivenItemset[]): ItemLists {
  const itemsets = Array.from(given, (itemset, index) => {
    const items = itemsOfBasket(Object(itemset).items ?? Object(itemset).itemsets ?? itemset);
    if (items) return [items];
    throw new UsageError(`The itemset at index ${index} is neither a list of items nor an object with items.`);
  });
  return itemListsOf(itemsets, 1);
}

function readLines(context: Context, file: InputFile, shape: LineShape): Promise<ItemLists[]> {
  const ranges = splitRanges([{ file, start: 0, end: file.size }], context.partitionsFor(file.size));
  const parts = context.fromPartitions('lines', ranges).map(readResultLines, shape);
  return table.gatherParts(parts.named(shape.sides === 1 ? 'read itemsets' : 'read rules'), sizeCheck(context));
}

async function readSaved(context: Context, saved: InputFile): Promise<table.ReadItemsets & { lowercase?: boolean }> {
  const { file, kind, header } = (await openSaved(context, saved)) as Required<SavedFile>;
  if (kind === 'rules') throw table.holdsRules(file.name);
  if (header?.rows === 0) return { parts: [], ...NO_REMARKS };
  // The header is the one row without items.
  const options = { items: 'items', verbatim: true, dropEmpty: true };
  const { parts } = await table.readAsBaskets(context, [file], options, sizeCheck(context));
  const rows = sumOf(parts.map(({ sides }) => rowCount(sides[0])));
  if (rows !== header?.rows)
    throw damaged(file, rows + 1, `the file has ${rows} rows, and its header says ${header?.rows}`);
  return { parts, lowercase: header.lowercase, ...NO_REMARKS };
}

async function readItemsets(context: Context, sources: Source[]): ReturnType<typeof readSaved> {
  const file = sources[0] && 'size' in sources[0] ? sources[0] : undefined;
  const [head, check] = [file ? readHead(file) : '', sizeCheck(context)];
  const format = file ? examine(file, { asRecords: true }).format : 'collection';
  if (file && sources.length === 1) {
    if (kindOfOutput(head) === 'saved') return readSaved(context, file);
    const shape = shapeOfLines(head, file.name);
    if (shape?.sides === 2 || parseRuleLine(head.split('\n', 1)[0])) throw table.holdsRules(file.name);
    const assumed = shape?.figures ? [] : ['Each line ends with a count, and has spaces between its items.'];
    if (shape) return { parts: await readLines(context, file, shape), assumed, warnings: [] };
  }
  const separator = format ? undefined : table.separatorInHeader(head);
  const mayHaveColumns = format ? !/^\s*\[\s*[^\s{]/.test(head) : separator !== undefined;
  const found = mayHaveColumns ? await table.readItemsetTable(context, sources, separator, check) : undefined;
  // A row of blank cells is no itemset, though an empty list is one.
  return found ?? table.readAsBaskets(context, sources, { dropEmpty: !format || format === 'xlsx' }, check);
}

/** The readers advise the options that would mend a reading, and here those would change the input's. */
function withoutAdvice(message: string, name: 'itemsets' | 'rules'): string {
  const names = [...optionsOf('contextBaskets').keys()] as OptionName[];
  if (!names.some((each) => message.includes(option(each)))) return message;
  const form = name === 'rules' ? 'the columns antecedent and consequent' : 'an itemset a line, or a column items';
  return `${message}${message.includes('\n') ? '\n' : ' '}But such options are for the input alone, so give ${option(name)} a plain CSV file with ${form}.`;
}

async function fromFile(
  context: Context,
  path: string,
  name: 'itemsets' | 'rules',
  read: (sources: Source[], warn: Warn) => ReturnType<typeof readSaved>,
): Promise<GivenLists> {
  const guesses: string[] = [];
  const warn: Warn = (guess) => guesses.push(guess);
  try {
    const { parts, assumed, warnings, lowercase, doubt } = await read(
      await decodedSources(context, path, {}, warn),
      warn,
    );
    return {
      ...joinItemLists([itemListsOf([], name === 'rules' ? 2 : 1), ...parts]),
      assumed: assumed.map((text) => `For ${option(name)}: ${text}`),
      warnings: [...new Set([...guesses, ...warnings])].map((warning) => withoutAdvice(warning, name)),
      lowercase,
      doubt,
    };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(withoutAdvice(error.message, name), error.code) : error;
  }
}

export async function givenItemsets(context: Context, given: GivenItemsets): Promise<GivenLists> {
  if (typeof given === 'string')
    return fromFile(context, given, 'itemsets', (sources) => readItemsets(context, sources));
  const lists = itemsetsInMemory(given);
  sizeCheck(context)(given.length, lists.sides[0].items.length);
  return { ...lists, ...NO_REMARKS };
}

async function sidesOf(context: Context, source: RuleSource): Promise<ItemLists> {
  const { names, antecedents, consequents } = await source.arrays();
  // A rule is counted as three itemsets.
  sizeCheck(context)(3 * rowCount(antecedents), 2 * (antecedents.items.length + consequents.items.length));
  return { names, sides: [antecedents, consequents] };
}

export async function givenRules(context: Context, given: GivenRules): Promise<GivenLists> {
  if (typeof given !== 'string') return { ...(await sidesOf(context, rulesInMemory(given, {}))), ...NO_REMARKS };
  return fromFile(context, given, 'rules', async (sources, warn) => {
    const [file] = sources;
    // Only here does it not matter that a table has rounded its numbers.
    const shape = sources.length === 1 && 'size' in file ? shapeOfLines(readHead(file), file.name) : undefined;
    if (shape?.sides === 2) return { parts: await readLines(context, file as InputFile, shape), ...NO_REMARKS };
    if (shape?.figures)
      throw new UsageError(`${(file as InputFile).name} holds itemsets, not rules. Give it to ${option('itemsets')}.`);
    const source = await rulesInSources(context, sources, { warn });
    return { parts: [await sidesOf(context, source)], lowercase: source.lowercase, ...NO_REMARKS };
  });
}
