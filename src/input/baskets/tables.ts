// A job's input files, opened and cut into partitions.

import type { Context, Counters, Dataset } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { errorCode } from '../../model/errors.js';
import { MAX_PARTITIONS } from '../../model/limits.js';
import { plural } from '../../model/text.js';
import { BAD_ROW } from '../bad-rows.js';
import type { DateOrder } from '../cell-values.js';
import { withMarkInName } from '../conditions.js';
import { comparable, NO_COLUMN } from '../detect/columns.js';
import { refuseLongLines } from '../detect/long-lines.js';
import { foreignEncoding, startUnpacking } from '../detect/plain-files.js';
import { alignToRecords, MISALIGNED, SURPRISE } from '../formats/delimited/delimited.js';
import { type OpeningOptions, SAMPLED_RECORDS } from '../formats/fields.js';
import { splitTables } from '../formats/index.js';
import { NEW_FIELDS } from '../formats/json/json.js';
import { examine, type OpenedTable, openStored, openTables } from '../formats/open-tables.js';
import { NOT_UTF8 } from '../sources/encodings/encodings.js';
import { guessesAbout, type InputFile } from '../sources/files.js';
import { isLocal, type Source } from '../sources/sources.js';
import { Spool, wholeFile } from '../sources/spool.js';
import { bytesOf, type TableRange } from '../table.js';
import { leftOutWarnings } from '../tallies.js';
import { dateFilters, findDateOrders } from './rows/date-orders.js';
import { UNDECIDED_DATES } from './rows/row-filters.js';
import { unmatchedValues } from './rows/unmatched-values.js';

/** Text with many rare items takes about this many times its size as a dictionary and as strings. */
const ITEM_OVERHEAD = 8;
/** How many times more of a stream or a collection is read when --limit is not reached. */
const GROWTH = 8;

/** The code of an error that says: what was done with a stream as it arrived must be done again with the file. */
export const START_MISLED = 'START_MISLED';

interface HowFar {
  /** Whether a lone stream may be read as it arrives. */
  streams?: boolean;
  /** A lone collection is at first fetched only this far. */
  mostDocuments?: number;
}

/** Some of a job's input, opened. Cheap guesses about it are checked by the tasks, and `recover` corrects them. */
export class Tables {
  opened: OpenedTable[] = [];
  /** The lone stream, while `opened` has only its start. */
  arriving: Spool | undefined;
  /** Set while a collection has more documents than this, and they were not fetched. */
  private mostDocuments: number | undefined;
  /** What cannot be opened twice, or is slow to. */
  private readonly stored = new Map<Source, { opened: OpenedTable; isCut: boolean }>();
  private aligned = false;
  private folderWarnings: string[] = [];
  /** By `comparable` names, once the dates have been read for it. */
  private dateOrders: Map<string, DateOrder> | undefined;

  private constructor(
    private readonly context: Context,
    private readonly sources: Source[],
    private readonly options: OpeningOptions & Required<Pick<OpeningOptions, 'notUtf8' | 'surprises'>>,
  ) {}

  static async open(
    context: Context,
    sources: Source[],
    options: OpeningOptions,
    extent: HowFar = {},
  ): Promise<Tables> {
    const lone = sources.length === 1 && isLocal(sources[0]) ? await startUnpacking(context, sources[0]) : undefined;
    const tables = new Tables(context, lone ? [lone] : sources, {
      ...options,
      notUtf8: new Set(),
      surprises: new Map(),
    });
    tables.folderWarnings = sources.flatMap((source) => ('size' in source && source.warnings) || []);
    for (const source of tables.sources) if (source instanceof Spool && !options.skipBadRows) refuseLongLines(source);
    // A partition count that is given must be met exactly, and another machine may not see a file grow.
    const { partitions, storageMemory } = context.resources;
    const mayStream = extent.streams && (options.limit || partitions === undefined) && storageMemory > 0;
    if (mayStream && lone instanceof Spool && canBeStreamed(lone, options)) tables.arriving = lone;
    if (sources.length === 1 && 'url' in sources[0]) tables.mostDocuments = extent.mostDocuments;
    await recovering([tables], () => tables.reopen());
    return tables;
  }

  get ranges(): TableRange[] {
    return this.opened.flatMap(({ ranges }) => ranges);
  }

  get expectedBytes(): number {
    return this.arriving?.expectedBytes ?? bytesOf(this.ranges);
  }

  get expectedRows(): number {
    return sumOf(
      this.opened.map(({ ranges, recordBytes }) => (this.arriving?.expectedBytes ?? bytesOf(ranges)) / recordBytes),
    );
  }

  /** The warnings that an encoding was guessed, for a side file, whose other doubts are not passed on. */
  get guesses(): string[] {
    return guessesAbout(this.opened.map(({ file }) => file));
  }

  /** Those that were left out while opening. */
  get skippedRows(): number {
    return sumOf(this.opened.map(({ skippedRows }) => skippedRows));
  }

  /** What a pass with these counters has shown of the conditions, which the user gave as the option `name`. */
  unmatched(counters: Counters, name: 'where' | 'joinWhere' = 'where'): string[] {
    return unmatchedValues(this.opened, this.options, name, counters);
  }

  /** For this much work, on input whose items may take up to `itemBytes`. */
  partitionsFor(bytes: number, itemBytes: number = bytes): number {
    const { context, options } = this;
    const fitting = options.holdsEveryItem ? (itemBytes * ITEM_OVERHEAD) / context.resources.taskMemory : 0;
    return Math.max(context.partitionsFor(bytes), Math.min(MAX_PARTITIONS, Math.ceil(fitting)));
  }

  /** Of all the input, or of some ranges of it. */
  async partitions(ranges?: TableRange[], count?: number): Promise<Dataset<TableRange>> {
    if (!ranges) await this.complete();
    const wanted = ranges ?? this.ranges;
    const partitions = splitTables(wanted, count ?? this.partitionsFor(bytesOf(wanted)));
    if (this.aligned) await alignToRecords(this.context, partitions);
    return this.context.fromPartitions('input', partitions);
  }

  /** Waits for the rest of a stream. */
  async complete(): Promise<void> {
    if (!this.arriving) return;
    this.arriving = undefined;
    await this.reopen();
  }

  /** Opens more of a stream or a collection. Returns whether there was any. */
  async readMore(): Promise<boolean> {
    if (this.arriving) await this.arriving.reach(GROWTH * this.arriving.bytes);
    else if (this.mostDocuments === undefined) return false;
    else {
      this.mostDocuments = GROWTH * Math.max(this.mostDocuments, SAMPLED_RECORDS);
      this.stored.clear();
    }
    await this.reopen();
    return true;
  }

  /** Returns whether another try may get past the error. */
  async recover(error: unknown): Promise<boolean> {
    const { options } = this;
    const code = errorCode(error) ?? '';
    if (code === START_MISLED) return true;
    if (code === UNDECIDED_DATES) return this.decideDates();
    const file = this.ranges.find((range) => code === NOT_UTF8 + range.file.path)?.file;
    if (file && options.encoding === undefined && !options.notUtf8.has(file.name)) options.notUtf8.add(file.name);
    else if (code.startsWith(SURPRISE)) {
      if (!this.noteSurprise(code)) return false;
    } else if (code.startsWith(NO_COLUMN)) {
      const where = withMarkInName(options.where, code.slice(NO_COLUMN.length));
      if (!where) return false;
      options.where = where;
      this.stored.clear();
    } else if (code === NEW_FIELDS && !options.surveysAll) options.surveysAll = true;
    // A bad row may be only the middle of a good one.
    else if ((code === MISALIGNED || code === BAD_ROW) && !this.aligned) {
      this.aligned = true;
      await this.complete();
      return true;
    } else return false;
    this.arriving = undefined;
    await this.reopen();
    return true;
  }

  /** Returns whether there was anything to decide. */
  private async decideDates(): Promise<boolean> {
    if (this.dateOrders || this.opened.every(({ table }) => dateFilters(table).length === 0)) return false;
    this.dateOrders = await recovering([this], async () => findDateOrders(await this.partitions()));
    this.applyDateOrders();
    return true;
  }

  private applyDateOrders(): void {
    for (const { table, assumed } of this.dateOrders ? this.opened : []) {
      for (const { name, condition } of dateFilters(table)) {
        condition.dateOrder = this.dateOrders?.get(comparable(name)) ?? 'ymd';
        const reason = `The ${condition.dateOrder === 'dmy' ? 'day' : 'month'} comes first in column ${name}, as its dates show.`;
        if (condition.dateOrder !== 'ymd' && !assumed.includes(reason)) assumed.push(reason);
      }
    }
  }

  /** Returns whether the file was one of these, and the line new to it. */
  private noteSurprise(code: string): boolean {
    const [, offset, path] = /:(\d+):(.*)/s.exec(code) as RegExpExecArray;
    const name = this.opened.find(({ file }) => file.path === path)?.file.name;
    const known = this.options.surprises.get(name as string) ?? [];
    if (name === undefined || known.includes(Number(offset))) return false;
    this.options.surprises.set(name, [...known, Number(offset)]);
    return true;
  }

  private async reopen(): Promise<void> {
    const { context, options } = this;
    if (this.arriving?.isWhole) this.arriving = undefined;
    const opened: OpenedTable[] = [];
    const files: InputFile[] = [];
    const openFiles = async (): Promise<void> => {
      if (files.length > 0) opened.push(...(await openTables(context, files.splice(0), options)));
    };
    for (const source of this.sources) {
      if (isLocal(source)) files.push(this.arriving?.file ?? (await wholeFile(source)));
      else {
        await openFiles();
        const stored = this.stored.get(source) ?? (await openStored(context, source, options, this.mostDocuments));
        if (!stored.isCut) this.mostDocuments = undefined;
        this.stored.set(source, stored);
        opened.push(stored.opened);
      }
    }
    await openFiles();
    for (const [source, name] of options.sourceGroups?.entries() ?? []) {
      const { table } = opened[source];
      table.constants = [...table.constants, ['', name]];
      table.group = -table.constants.length;
    }
    if (opened[0]) opened[0] = { ...opened[0], warnings: [...this.folderWarnings, ...opened[0].warnings] };
    this.opened = opened;
    this.applyDateOrders();
    if (!opened.some(({ multiline }) => multiline)) return;
    this.aligned = true;
    await this.complete();
  }
}

/** Whether the first lines of a stream can be read without the rest: JSON Lines or delimited text, in UTF-8. */
function canBeStreamed({ file }: Spool, options: OpeningOptions): boolean {
  if (file.size === 0 || foreignEncoding(file, options) !== undefined) return false;
  const { format } = examine(file, options);
  return format === undefined || format === 'jsonl';
}

export function tableWarnings(tables: OpenedTable[], skippedRows: number, tallies?: Counters): string[] {
  const skipped = skippedRows > 0 ? [`Skipped ${plural(skippedRows, 'bad row')}.`] : [];
  return [...tables.flatMap(({ warnings }) => warnings), ...leftOutWarnings(tallies), ...skipped];
}

/** Runs `work` until it gets past the errors that the tables can recover from. */
export async function recovering<T>(tables: Tables[], work: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      let recovered = false;
      for (const each of tables) recovered = (await each.recover(error)) || recovered;
      if (!recovered) throw error;
    }
  }
}
