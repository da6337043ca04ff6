// Opens sources of any format as tables: finds their columns, and what the flags make of those.

import type { Context } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { redactUrl } from '../../model/urls.js';
import { NO_SEPARATOR } from '../../wasm/read/text/records.js';
import { indexOfColumn } from '../detect/columns.js';
import {
  type BinaryFormat,
  detectBinaryFormat,
  detectTextFormat,
  refuseNonData,
  type TextFormat,
} from '../detect/format.js';
import { addDoubts } from '../detect/layout/doubts.js';
import { namedFolderColumns, readingOf, withConstants } from '../detect/layout/layout.js';
import { areItemsetColumns, kindOfOutput } from '../detect/own-output.js';
import { decodeFiles } from '../detect/plain-files.js';
import type { Sample } from '../detect/sample.js';
import { planDelimited } from '../detect/text/delimited.js';
import { readHead } from '../detect/text/head.js';
import { findLeftovers } from '../detect/text/leftovers.js';
import { hasOwnColumn } from '../detect/text/outline.js';
import { promisedBy } from '../detect/text/separator.js';
import { listOf, type ReadingOptions } from '../options.js';
import { expectSamples, extensionOf, type InputFile, readBytes } from '../sources/files.js';
import { isDelimited, NOTHING_TO_READ, type Table, type TableRange } from '../table.js';
import { conditionOn } from './columnar/value-conditions.js';
import { addHeads, type Described, describeFiles, needsHead } from './describe.js';
import { type ColumnRequest, type OpeningOptions, requestFor } from './fields.js';
import type { DESCRIBERS } from './index.js';
import { fetchCollection } from './mongo/mongo.js';
import { storeBaskets } from './packed-files.js';
import { openSheet } from './xlsx/xlsx.js';

export interface OpenedTable {
  file: InputFile;
  table: Table;
  /** The parts that may hold a wanted row. */
  ranges: TableRange[];
  /** The mean size of a record, as `bytesOf` counts. */
  recordBytes: number;
  /** Whether a cell in the first rows has a line break. */
  multiline: boolean;
  /** Whether the format has lists of its own, and a column in use is one. */
  hasLists: boolean;
  /** What was detected, such as "gzip" and "utf-16le". */
  traits: string[];
  /** Those of the first rows, where each cell is one. */
  firstItems?: string[];
  /** How it is read, a sentence each, with the reason. */
  decisions: string[];
  /** What was taken for granted where the file does not say, a sentence each. */
  assumed: string[];
  warnings: string[];
  skippedRows: number;
}

/** Several columns may give the same sentence. The doubts about a side file are not passed on. */
function remarksOf({ name, options, ...said }: Sample): Pick<OpenedTable, 'decisions' | 'assumed' | 'warnings'> {
  const warnings = options.lookupColumns ? [] : [...new Set(said.doubts)].map((doubt) => `${name}: ${doubt}`);
  return { decisions: said.decisions, assumed: [...new Set(said.assumed)], warnings };
}

/** Applies the flags to a source that names its own columns. */
function openDescribed(file: InputFile, format: string, described: Described, given: ReadingOptions): OpenedTable {
  const { basketColumn, head, storage, start, end, wanted, recordBytes, hasLists, skippedRows = 0 } = described;
  const columns = described.columns.map(({ name }) => name);
  const fromFolders = file.path === '' ? [] : namedFolderColumns(file.name, given);
  const [options, isWanted] = withConstants(
    given,
    fromFolders.filter(([name]) => indexOfColumn(columns, name) < 0),
  );
  const isOpen = options.items === undefined && !options.asRecords && !options.categorical;
  if (isOpen && ['parquet', 'arrow'].includes(format) && areItemsetColumns(columns))
    throw new UsageError(`${file.name} holds itemsets, not baskets. Mine the baskets themselves, also for rules.`);
  const asked = options.oneHot
    ? { ...options, ignore: [...listOf(options.ignore), ...listOf(basketColumn)] }
    : { ...options, items: isOpen ? basketColumn : options.items };
  const [assumed, doubts] = [[...(described.assumed ?? [])], [...(described.doubts ?? [])]];
  const decisions = [`It names its own columns, since it is ${format}.`];
  const sample = { name: file.name, columns, rows: head, options, decisions, assumed, doubts };
  const reading = described.isEmpty ? NOTHING_TO_READ : readingOf({ ...sample, options: asked });
  const leftovers = findLeftovers({ ...reading, storage }, sample);
  const filters = reading.filters.map(({ column, condition }) => ({
    column,
    condition: conditionOn(described.types?.[column], condition),
  }));
  const table = { ...reading, filters, leftovers, storage };
  addDoubts(table, sample);
  const spans = isWanted ? (wanted?.spans ?? [[start, end]]) : [];
  return {
    ...{ file, table, recordBytes, hasLists, skippedRows, multiline: false },
    ranges: spans.map(([start, end]) => ({ file, table, start, end })),
    traits: [...(file.traits ?? []), format],
    ...remarksOf(sample),
  };
}

function openDelimited(file: InputFile, given: ReadingOptions, usualSeparator?: string): OpenedTable {
  const head = readHead(file);
  const constants = namedFolderColumns(file.name, given).filter(([name]) => !hasOwnColumn(head, name, given));
  const [options, isWanted] = withConstants(given, constants);
  const { range, sample, ...planned } = planDelimited(file, head, options, usualSeparator);
  const { traits = [] } = file;
  return {
    ...planned,
    ...remarksOf(sample),
    file,
    table: range.table,
    ranges: isWanted ? [range] : [],
    hasLists: false,
    traits,
    skippedRows: 0,
  };
}

/** A small file may not show its separator. It gets that of the largest, unless its own name promises another. */
function textOpener(files: InputFile[], options: ReadingOptions): (file: InputFile) => OpenedTable {
  const [largest] = files.toSorted((a, b) => b.size - a.size);
  const first = largest && openDelimited(largest, options);
  const usual = first && isDelimited(first.table) ? first.table.storage.separator : NO_SEPARATOR;
  return (file) => {
    const isAlike = [undefined, promisedBy(largest.name)].includes(promisedBy(file.name));
    return file === largest
      ? first
      : openDelimited(file, options, isAlike && usual !== NO_SEPARATOR ? usual : undefined);
  };
}

interface Examined {
  file: InputFile;
  /** Absent for delimited text. */
  format: BinaryFormat | TextFormat | undefined;
  warnings: string[];
}

export function examine(file: InputFile, options: ReadingOptions): Examined {
  const binary = detectBinaryFormat(readBytes(file), file.name);
  const head = binary ? '' : readHead(file);
  const ownOutput = options.items === undefined && !options.asRecords ? kindOfOutput(head) : undefined;
  if (ownOutput === 'saved' && options.by !== undefined)
    throw new UsageError(`${file.name} holds saved results, which have no column for ${option('by')}. Give the table.`);
  if (ownOutput === 'saved')
    throw new UsageError(`${file.name} holds saved results, not baskets. Give it to basketmill rules or recommend.`);
  const isDetected = options.separator === undefined;
  if (isDetected && !options.verbatim && !options.tokenize) refuseNonData(head, file.name);
  const warnings = ownOutput && isDetected ? [`${file.name} looks like mined results, and is read as baskets.`] : [];
  if (file.guess) warnings.push(file.guess);
  const text = isDetected ? detectTextFormat(head, file.name) : undefined;
  const isPlainLines = text === 'spmf' && options.verbatim && !/^\s*@/m.test(head);
  return { file, format: binary ?? (isPlainLines ? undefined : text), warnings };
}

/** In the order of those files that name their own columns. */
async function describeAll(context: Context, examined: Examined[], options: OpeningOptions): Promise<Described[]> {
  const jobs = examined.flatMap(({ file, format }): [InputFile, keyof typeof DESCRIBERS, ColumnRequest][] => {
    if (format === undefined || format === 'xlsx') return [];
    const optional = namedFolderColumns(file.name, options).map(([name]) => name);
    return [[file, format, requestFor(options, optional)]];
  });
  if (jobs.length === 0) return [];
  const tasks = context.parallelize(jobs, Math.min(jobs.length, context.workers));
  const described = await tasks.mapPartitions(describeFiles).named('find the columns').collect();
  for (const { wanted } of described) if (wanted) context.note(wanted.note);
  return described;
}

export async function openTables(
  context: Context,
  files: InputFile[],
  options: OpeningOptions,
): Promise<OpenedTable[]> {
  const examined = expectSamples(await decodeFiles(context, files, options)).map((file) => examine(file, options));
  const described = (await describeAll(context, examined, options)).values();
  const opened: OpenedTable[] = [];
  const openText = textOpener(
    expectSamples(
      examined.flatMap(({ file, format }) => (format ? [] : file)),
      ['head', 'middle', 'tail'],
    ),
    options,
  );
  for (const { file, format, warnings } of examined) {
    let next: OpenedTable;
    if (format === 'xlsx') {
      const sheet = await openSheet(context, file, options);
      next = openDelimited(sheet.file, { ...options, ...sheet.dialect });
      next.assumed.unshift(...sheet.assumed);
      next.warnings.unshift(...sheet.doubts.map((doubt) => `${file.name}: ${doubt}`));
    } else if (format) next = openDescribed(file, format, described.next().value as Described, options);
    else next = openText(file);
    const decisions = file.traits?.length
      ? [`It is ${file.traits.join(' and ')}, as its bytes or the options say.`]
      : [];
    opened.push({ ...next, decisions: [...next.decisions, ...decisions], warnings: [...next.warnings, ...warnings] });
  }
  const kinds = new Map(examined.map(({ file: { name } }) => [extensionOf(name), name]));
  if (kinds.size > 1)
    opened[0].warnings.push(
      `Files of different kinds are all read as ${options.asRecords ? 'records' : 'baskets'}: ${[...kinds.values()].join(', ')}.`,
    );
  return opened;
}

/** Opens what is first stored as packed columns: baskets in memory, or a collection, which may stop after `most`. */
export async function openStored(
  context: Context,
  source: { url: string } | { baskets: readonly unknown[] },
  options: OpeningOptions,
  most: number | undefined,
): Promise<{ opened: OpenedTable; isCut: boolean }> {
  const request = requestFor(options);
  const { isCut, ...packed } =
    'url' in source
      ? await fetchCollection(context, source.url, options.collection, request, most)
      : { ...(await storeBaskets(context, source.baskets)), isCut: false };
  const [name, format] = 'url' in source ? [redactUrl(source.url), 'MongoDB'] : ['The list of baskets', 'array'];
  const noFile: InputFile = { path: '', name, size: 0, version: 0 };
  const [described] = needsHead(packed, request)
    ? await context
        .parallelize([packed], 1)
        .mapPartitions(addHeads, noFile, request)
        .named('read the first rows')
        .collect()
    : [{ ...packed, head: [] }];
  return { opened: openDescribed(noFile, format, described, options), isCut };
}
