// Decides an output's format from `--format` and the file's name, and warns of a name that the bytes belie.

import { closeSync, openSync, statSync } from 'node:fs';
import { oneOf, UsageError } from '../model/errors.js';
import { optionsOf } from '../model/options/lookup.js';
import type { ByteStream, Command } from '../model/options/rows.js';
import { option } from '../model/options/spelling.js';
import { type Format, isBinary, needsTable } from './formats.js';

/** When these are asked for a line format, the file's name has no say, not even its `.gz`: scripts rely on that. */
const WRITE_AS_ASKED: Command[] = ['mine', 'rules', 'bench'];

const EXTENSIONS = new Map<string, Format>([
  ...(['csv', 'tsv', 'jsonl', 'json', 'fimi', 'spmf', 'xlsx', 'parquet', 'arrow', 'arrows'] as const).map(
    (format) => [format, format] as const,
  ),
  ['ndjson', 'jsonl'],
  ['dat', 'fimi'],
  ['pq', 'parquet'],
  ['feather', 'arrow'],
]);

/** Names that promise a format which nothing here writes. */
const FOREIGN = /^(xls[bm]?|ods|html?|pdf|zip|bz2|xz|zst|7z|tar|tgz|orc|avro|db|sqlite3?|duckdb)$/;
/** Other programs' files of these names hold all sorts of text. */
const VAGUE = /^(dat|fimi|spmf)$/;

function endingOf(output: string | ByteStream): { extension: string; gzip: boolean } {
  const name = typeof output === 'string' ? output.toLowerCase() : '';
  return { extension: /\.(\w+)$/.exec(name.replace(/\.gz$/, ''))?.[1] ?? '', gzip: name.endsWith('.gz') };
}

function isTerminal(output: string | ByteStream): boolean {
  if (typeof output !== 'string') return Boolean((output as { isTTY?: boolean } | null)?.isTTY);
  let fd: number | undefined;
  try {
    if (statSync(output).isCharacterDevice()) fd = openSync(output, 'w');
  } catch {
    // Opening the output says what is wrong with it.
  }
  if (fd === undefined) return false;
  const answer = process.getBuiltinModule('node:tty').isatty(fd);
  closeSync(fd);
  return answer;
}

const namedBy = (output: string | ByteStream, formats: readonly string[]): string | undefined =>
  formats.find((format) => format === EXTENSIONS.get(endingOf(output).extension));

/** No refusal, since scripts may rely on such a name. */
function warningsIfUnknown(output: string | ByteStream, formats: readonly string[]): string[] {
  const { extension } = endingOf(output);
  const promises = FOREIGN.test(extension) || (EXTENSIONS.has(extension) && !VAGUE.test(extension));
  if (!promises || namedBy(output, formats)) return [];
  const endings = formats.filter((format) => EXTENSIONS.has(format)).map((format) => `.${format}`);
  const cure = `End the name with ${endings.join(', ')} or .txt${extension.startsWith('htm') ? `, and use ${option('report')} for a page` : ''}.`;
  return [`${output} is written as plain text, since .${extension} is not a format of this output. ${cure}`];
}

function warningsAbout(output: string | ByteStream, format: Format, gzip: boolean): string[] {
  const ending = endingOf(output);
  const named = EXTENSIONS.get(ending.extension);
  const written = `${output} is written as ${format === 'saved' ? 'JSON Lines' : format}`;
  const isBelied = named
    ? named !== format && (needsTable(format) || needsTable(named))
    : FOREIGN.test(ending.extension);
  if (isBelied && !(format === 'saved' && named === 'json')) return [`${written}, which is not what its name says.`];
  if (ending.gzip && !gzip) return [`${written} and is not gzipped, although its name says so.`];
  if (named && gzip && !ending.gzip) return [`${written} and is gzipped, although its name does not say so.`];
  return [];
}

/** `asked` is the value of `--format`: a format, or one for text with `.gz` after it. */
export function chooseFormat(command: Command, output: string | ByteStream, asked?: string) {
  const { choices: formats = ['csv'], default: usual = 'csv' } = optionsOf(command).get('format') ?? {};
  const format = (
    asked === undefined ? (namedBy(output, formats) ?? usual) : String(asked).replace(/\.gz$/, '')
  ) as Format;
  if (!formats.includes(format)) oneOf(option('format'), asked, formats);
  const heedsName = asked === undefined || !WRITE_AS_ASKED.includes(command) || needsTable(format);
  const gzip = (asked !== undefined && asked !== format) || (heedsName && endingOf(output).gzip);
  if (gzip && isBinary(format))
    throw new UsageError(`Other programs could not open a gzipped ${format} file. Drop the .gz.`);
  if ((gzip || isBinary(format)) && isTerminal(output)) {
    throw new UsageError(
      `A terminal cannot show ${format}${gzip ? '.gz' : ''}. Add ${option('output')} FILE, or pipe it to a program.`,
    );
  }
  return {
    format,
    gzip,
    warnings: asked === undefined ? warningsIfUnknown(output, formats) : warningsAbout(output, format, gzip),
  };
}
