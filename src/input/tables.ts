// A job's input files, opened and cut into partitions.
import type { Context, Dataset } from '../engine/index.js';
import { errorCode } from '../model/errors.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { plural } from '../model/text.js';
import { type InputFile, splitAtLines } from './files.js';
import { convertCollection, redactUrl } from './formats/index.js';
import { type OpenedTable, openTables, planConverted, requestFor } from './open-tables.js';
import type { ReadingOptions } from './options.js';
import { NOT_UTF8 } from './record-reader.js';
import type { Source } from './sources.js';
import { BAD_ROW, type TableRange } from './table.js';
import { MISALIGNED, recordBoundary } from './table-records.js';

/** Text with many rare items takes about this many times its size as a dictionary and as strings. */
const ITEM_OVERHEAD = 8;

/** Moves each cut that lies inside quotes to the next record. A wrong start soon corrects itself, so few rounds do. */
async function alignToRecords(context: Context, partitions: TableRange[][]): Promise<void> {
  const ranges = partitions.flat();
  const followerOf = new Map(ranges.slice(1).map((next, index) => [ranges[index], next]));
  let unsure = ranges.filter((range) => range.table.quotes && followerOf.get(range)?.file === range.file);
  while (unsure.length > 0) {
    const ends = await context.parallelize(unsure, unsure.length).map(recordBoundary).named('find records').collect();
    const moved: TableRange[] = [];
    for (const [index, range] of unsure.entries()) {
      const next = followerOf.get(range) as TableRange;
      if (next.start !== ends[index] && followerOf.get(next)?.file === next.file) moved.push(next);
      next.start = ends[index];
    }
    unsure = moved;
  }
  for (const [range, next] of followerOf) if (next.file === range.file) range.end = next.start;
}

/** Some of a job's input, opened. Cheap guesses about it are checked by the tasks, and `recover` corrects them. */
export class Tables {
  opened: OpenedTable[] = [];
  /** Whether a collection has more documents than were fetched. */
  isCut = false;
  private aligned = false;
  private readonly notUtf8 = new Set<string>();

  private constructor(
    private readonly context: Context,
    private readonly parts: (InputFile[] | OpenedTable[])[],
    private readonly options: ReadingOptions,
  ) {}

  /** A collection may be fetched only as far as `mostDocuments`. */
  static async open(
    context: Context,
    sources: Source[],
    options: ReadingOptions,
    mostDocuments?: number,
  ): Promise<Tables> {
    const parts: Tables['parts'] = [];
    let isCut = false;
    for (const source of sources) {
      const last = parts.at(-1);
      if ('baskets' in source) parts.push(planConverted('The list of baskets', 'array', source.baskets, options));
      else if ('url' in source) {
        const converted = await convertCollection(
          context,
          source.url,
          options.collection,
          requestFor(options),
          mostDocuments,
        );
        isCut ||= converted.isCut === true;
        parts.push(planConverted(redactUrl(source.url), 'MongoDB', converted, options));
      } else if (last && areFiles(last)) last.push(source);
      else parts.push([source]);
    }
    const tables = new Tables(context, parts, options);
    tables.isCut = isCut;
    await tables.reopen();
    return tables;
  }

  get ranges(): TableRange[] {
    return this.opened.map(({ range }) => range);
  }

  async partitions(ranges: TableRange[] = this.ranges): Promise<Dataset<TableRange>> {
    const { context, options } = this;
    const bytes = bytesOf(ranges);
    const fitting = options.holdsEveryItem ? (bytes * ITEM_OVERHEAD) / context.resources.taskMemory : 0;
    const partitions = splitAtLines(
      ranges,
      Math.max(context.partitionsFor(bytes), Math.min(MAX_PARTITIONS, Math.ceil(fitting))),
    );
    if (this.aligned) await alignToRecords(context, partitions);
    return context.fromPartitions('input', partitions);
  }

  /** Returns whether another try may get past the error. */
  async recover(error: unknown): Promise<boolean> {
    const code = errorCode(error) ?? '';
    const file = this.ranges.find((range) => code === NOT_UTF8 + range.file.path)?.file;
    if (file && this.options.encoding === undefined && !this.notUtf8.has(file.name)) {
      this.notUtf8.add(file.name);
      await this.reopen();
      return true;
    }
    // A bad row may be only the middle of a good one.
    if (this.aligned || !(code === MISALIGNED || code === BAD_ROW)) return false;
    this.aligned = true;
    return true;
  }

  private async reopen(): Promise<void> {
    this.opened = [];
    for (const part of this.parts) {
      this.opened.push(...(areFiles(part) ? await openTables(this.context, part, this.options, this.notUtf8) : part));
    }
    this.aligned ||= this.opened.some(({ multiline }) => multiline);
  }
}

const areFiles = (part: InputFile[] | OpenedTable[]): part is InputFile[] => part.length > 0 && 'path' in part[0];
export const bytesOf = (ranges: TableRange[]): number => ranges.reduce((sum, { start, end }) => sum + end - start, 0);

export function tableWarnings(tables: OpenedTable[], skippedRows: number): string[] {
  const skipped = skippedRows > 0 ? [`Skipped ${plural(skippedRows, 'bad row')}.`] : [];
  return [...tables.flatMap(({ warnings }) => warnings), ...skipped];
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
