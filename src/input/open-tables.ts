// Opens files of any supported format as ranges of delimited UTF-8 text.
import type { Context } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { type Decoded, detectEncoding, gunzipFiles, isGzip, LEGACY, looksBinary, transcodeFiles } from './decode.js';
import { type Planned, planDelimited } from './delimited.js';
import { doubtsAbout } from './doubts.js';
import { type InputFile, snapshotFile } from './files.js';
import type { ConversionRequest, ConvertedTable } from './formats/converted.js';
import { convertFile, detectBinaryFormat, detectTextFormat, workbookToCsv } from './formats/index.js';
import { readBytes, readHead, splitHead } from './head.js';
import { namedColumns, readingOf } from './layout.js';
import { readAsWestern, WESTERN } from './legacy-text.js';
import { listOf, type ReadingOptions } from './options.js';
import { kindOfOutput } from './own-output.js';
import type { Table } from './table.js';

export interface OpenedTable extends Planned {
  /** What was detected, such as "gzip" and "utf-16le". */
  traits: string[];
  skippedRows: number;
}

const OTHER_COMPRESSION: [name: string, magic: string][] = [
  ['zstd', '28b52ffd'],
  ['xz', 'fd377a585a00'],
  ['7z', '377abcaf271c'],
  ['bzip2', '425a683\\d314159265359'],
  ['tar', '.{514}7573746172'],
];

export function requestFor(options: ReadingOptions): ConversionRequest {
  const columns = namedColumns(options).flatMap((name) => (name === options.items ? [name] : name.split(',')));
  return {
    columns: options.items === undefined && options.basket === undefined ? undefined : columns,
    ignore: listOf(options.ignore).flatMap((name) => name.split(',')),
    skipBadRows: options.skipBadRows ?? false,
    asRecords: options.asRecords ?? false,
  };
}

export function planConverted(
  name: string,
  trait: string,
  converted: ConvertedTable,
  options: ReadingOptions,
): OpenedTable[] {
  const dialect = { separator: ',', quotes: true };
  const files = converted.parts.map((path) => snapshotFile(path, name)).filter(({ size }) => size > 0);
  // A source without records has no columns to check the flags against.
  if (files.length === 0 && converted.skippedRows === 0) return [];
  const body = files.length > 0 ? splitHead(readHead(files[0]), dialect) : [];
  const { columns, basketColumn } = converted;
  const flags = options.oneHot
    ? { ...options, ignore: [...listOf(options.ignore), ...listOf(basketColumn)] }
    : { ...options, items: options.items ?? (options.basket || options.asRecords ? undefined : basketColumn) };
  const table: Table = {
    ...dialect,
    ...(files.length > 0 ? readingOf(name, ['', ...columns], body, flags) : NOTHING_TO_READ),
    converted: { origin: converted.origin, basketColumn },
  };
  if (table.layout.kind === 'cells') table.layout.ignored.push(0);
  if (table.layout.kind === 'record') table.layout.fields[0] = null;
  return (files.length > 0 ? files : [{ path: '', name, size: 0, modified: 0 }]).map((file, index) => ({
    range: { file, table, start: 0, end: file.size },
    recordBytes: (body.at(-1)?.end ?? 1) / Math.max(1, body.length),
    multiline: false,
    warnings: index === 0 ? doubtsAbout(name, table, body, options) : [],
    traits: [trait],
    skippedRows: index === 0 ? converted.skippedRows : 0,
  }));
}

const NOTHING_TO_READ = {
  columns: [],
  leastCells: 0,
  layout: { kind: 'column', column: 0 },
  filters: [],
} as const satisfies Partial<Table>;

interface DecodedFile {
  file: InputFile;
  traits: string[];
}

/** Replaces the files for which `jobOf` gives a job by what the workers make of them, a task for each. */
async function decodeSome<Job>(
  context: Context,
  sources: DecodedFile[],
  stage: string,
  jobOf: (source: DecodedFile) => Job | undefined,
  decode: (jobs: Iterable<Job>, folder: string) => AsyncIterable<Decoded>,
): Promise<void> {
  const jobs = sources.map((source) => ({ source, job: jobOf(source) })).filter(({ job }) => job !== undefined);
  if (jobs.length === 0) return;
  const tasks = context.fromPartitions(
    'files',
    jobs.map(({ job }) => [job as Job]),
  );
  const results = await tasks.mapPartitions(decode, context.scratchFolder()).named(stage).collect();
  for (const [index, { source }] of jobs.entries()) {
    source.file = snapshotFile(results[index].path, source.file.name);
    source.traits.push(results[index].encoding ?? 'gzip');
  }
}

/** Undoes compression and other encodings. Files in `notUtf8` proved not to be UTF-8 after their first bytes. */
export async function decodeFiles(
  context: Context,
  files: InputFile[],
  named?: string,
  notUtf8?: Set<string>,
): Promise<DecodedFile[]> {
  const sources = files.map((file): DecodedFile => ({ file, traits: [] }));
  await decodeSome(
    context,
    sources,
    'decompress',
    ({ file }) => (isGzip(readBytes(file, 0, 2)) ? file : undefined),
    gunzipFiles,
  );
  const encodingOf = ({ file }: DecodedFile): [InputFile, string] | undefined => {
    const head = readBytes(file);
    if (detectBinaryFormat(head, file.name)) return undefined;
    const compression = OTHER_COMPRESSION.find(([, magic]) =>
      new RegExp(`^${magic}`).test(head.toString('hex', 0, 262)),
    );
    if (compression)
      throw new UsageError(`${file.name} is packed with ${compression[0]}. Unpack it, or pipe it in as "-".`);
    const detected = notUtf8?.has(file.name) ? LEGACY : detectEncoding(head, head.length === file.size);
    const encoding = named ?? detected;
    if (looksBinary(head) && !/^utf-?(16|32)|^ucs/i.test(encoding ?? '')) {
      throw new UsageError(`${file.name} is not text, nor a format that can be read. Export it as CSV.`);
    }
    return encoding === undefined || /^utf-?8$/i.test(encoding) ? undefined : [file, encoding];
  };
  await decodeSome(context, sources, 'convert to UTF-8', encodingOf, transcodeFiles);
  return sources;
}

export async function openTables(
  context: Context,
  files: InputFile[],
  options: ReadingOptions,
  notUtf8?: Set<string>,
): Promise<OpenedTable[]> {
  const opened: OpenedTable[] = [];
  for (const { file, traits } of await decodeFiles(context, files, options.encoding, notUtf8)) {
    const binary = detectBinaryFormat(readBytes(file), file.name);
    const head = binary ? '' : readHead(file);
    const ownOutput = options.items === undefined && !options.asRecords ? kindOfOutput(head) : undefined;
    if (ownOutput === 'saved')
      throw new UsageError(`${file.name} holds saved results, not baskets. Give it to basketmill rules or recommend.`);
    const format = binary ?? (options.separator === undefined ? detectTextFormat(head, file.name) : undefined);
    if (format === 'xlsx') {
      const sheet = snapshotFile(await workbookToCsv(context, file, options.sheet), file.name);
      const planned = planDelimited(sheet, readHead(sheet), { ...options, separator: ',', quotes: true });
      opened.push({ ...planned, traits: [...traits, format], skippedRows: 0 });
    } else if (format) {
      const converted = await convertFile(context, file, format, requestFor(options));
      opened.push(...planConverted(file.name, [...traits, format].join(', '), converted, options));
    } else {
      const usual = opened.findLast(({ range }) => !range.table.converted)?.range.table.separator;
      opened.push({ ...planDelimited(file, head, options, usual), traits, skippedRows: 0 });
    }
    if (ownOutput && options.separator === undefined)
      opened.at(-1)?.warnings.push(`${file.name} looks like mined results, and is read as baskets.`);
    if (options.encoding === undefined && traits.includes(WESTERN))
      opened.at(-1)?.warnings.push(readAsWestern(file.name));
  }
  const kinds = new Map(files.map(({ name }) => [/(\.[a-z]+)?(?=(\.gz(ip)?)?$)/i.exec(name)?.[0].toLowerCase(), name]));
  if (kinds.size > 1)
    opened[0]?.warnings.push(
      `Files of different kinds are all read as ${options.asRecords ? 'records' : 'baskets'}: ${[...kinds.values()].join(', ')}.`,
    );
  return opened;
}
