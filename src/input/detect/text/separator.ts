// Works out what separates a file's cells.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type InputOptions, type ReadingOptions, separatorOf } from '../../options.js';
import { extensionOf, type InputFile, readBytes } from '../../sources/files.js';
import { splitHead } from './head.js';
import { isQuotedAndSpaced } from './quoting.js';

/** When two fit equally well, the earlier one is likelier to be the separator and the later one text. */
export const SEPARATORS = ['\t', ';', ',', '|'];
const SEPARATOR_OF_EXTENSION = new Map([
  ['csv', ','],
  ['tsv', '\t'],
]);
const SAMPLED_ROWS = 100;

/**
 * Those of MovieLens, of Hive, and of Chinese and Japanese keyboards. Names and text have them too, so each counts only
 * where it fits better than the others.
 */
export const RARE_SEPARATORS = ['::', '\x01', '\uff0c', '\u3001', '\uff1b', '\u3000'];

/** The separator that the user or Excel's `sep=` line names. */
export function namedSeparator(sepLine: string | undefined, options: InputOptions): string | undefined {
  return options.separator === undefined ? sepLine : separatorOf(options.separator);
}

interface Fit {
  separator: string;
  /** The share of the rows that it cuts, and whether it cuts them all alike. */
  share: number;
  even: boolean;
  rows: string[][];
}

function fitOf(text: string, separator: string): Fit {
  const rows = splitHead(text, { separator, quotes: false }, SAMPLED_ROWS).map(({ cells }) => cells);
  const body = rows.slice(rows.length > 5 ? 3 : 0);
  return {
    ...{ separator, rows },
    share: rows.filter(({ length }) => length > 1).length / rows.length || 0,
    even: body.every(({ length }) => length > 1 && length === body[0].length),
  };
}

/** Items come again and again. A wrong separator leaves some of them glued together, and so makes more different cells. */
export function repeatsBetter(cells: string[][], others: string[][]): boolean {
  const rows = Math.min(cells.length, others.length);
  const vocabulary = (all: string[][]): number => [...new Set(all.slice(0, rows).flat())].join(' ').length;
  return vocabulary(cells) < 0.8 * vocabulary(others);
}

/** Whether each comma stands between the digits of a number, as in "milk 1,5%". */
export const hasOnlyDecimalCommas = (text: string): boolean => !/(?<!\d),|,(?!\d)|,\d+,/.test(text);

function outdoes({ even, share, rows }: Fit, other: Fit, { items, asRecords }: ReadingOptions): boolean {
  const cutsOften = rows.some(({ length }) => length > 2) || items !== undefined || asRecords === true;
  if (!cutsOften) return false;
  if (other.share >= 0.3 && other.separator !== ' ') return even && rows.slice(1).every(([id]) => /^\d+$/.test(id));
  return even || (share >= 0.3 && repeatsBetter(rows, other.rows));
}

/** The best of the punctuation marks, if the text has any outside quotes. */
function bestFit(text: string, options: InputOptions): Fit | undefined {
  const unquoted = options.quotes === false ? text : text.replace(/(^|[\t;,|]) *"[^"]*(?:""[^"]*)*"/gm, '$1x');
  const [best, ...others] = SEPARATORS.filter((separator) => unquoted.includes(separator))
    .map((separator) => fitOf(unquoted, separator))
    .sort((a, b) => Number(b.even) - Number(a.even) || b.share - a.share);
  const rare = RARE_SEPARATORS.filter((separator) => unquoted.includes(separator))
    .map((separator) => fitOf(unquoted, separator))
    .find((fit) => outdoes(fit, best ?? fitOf(unquoted, ' '), options));
  if (rare) return rare;
  if (!best || best.even) return best;
  const isDecimal = best.separator === ',' && hasOnlyDecimalCommas(unquoted);
  return (
    others.find(
      ({ separator, share, rows }) =>
        share >= 0.1 && ((isDecimal && separator !== '|') || repeatsBetter(rows, best.rows)),
    ) ?? best
  );
}

/** For a file that is known to be a table: the mark that cuts the most rows, if it is not a single column. */
export function tableSeparator(head: string, options: InputOptions): string {
  if (isQuotedAndSpaced(head)) return ' ';
  const best = bestFit(head, options);
  const cutsHeader = best && (best.share >= 0.5 || head.split(/[\r\n]/, 1)[0].includes(best.separator));
  return cutsHeader ? best.separator : ',';
}

/** The separator of a file whose columns the user has not named, or nothing if it has no punctuation to go by. */
export function detectSeparator(file: InputFile, head: string, options: InputOptions): string | undefined {
  const isNumbers = /^[\d\s]*$/.test(head) && /\d[ \t]+\d/.test(head) && !/\t\t/.test(head);
  if (isNumbers || (options.quotes !== false && isQuotedAndSpaced(head))) return ' ';
  const byName = SEPARATOR_OF_EXTENSION.get(extensionOf(file.name));
  // A file sorted by basket size starts with lines of one item.
  const tail = (): string =>
    readBytes(file, Math.max(0, file.size - 4096))
      .toString()
      .replace(/^.*/, '');
  const best = bestFit(head, options) ?? (file.size > head.length ? bestFit(tail(), options) : undefined);
  if (!best) return byName ?? (/^[ \t]*"[^"]*"[ \t]*$/m.test(head) ? ',' : undefined);
  if (byName) return best.share >= 0.1 || best.separator === byName ? best.separator : byName;

  const spaced = splitHead(head, { separator: ' ', quotes: false }, SAMPLED_ROWS);
  const spacedShare = spaced.filter(({ cells }) => cells.filter(Boolean).length > 1).length / spaced.length;
  if (best.share >= 0.2 || spacedShare <= 2 * best.share) return best.separator;
  const mark = best.separator === '\t' ? 'tab' : best.separator;
  throw new UsageError(
    `${file.name}: most lines have spaces and a few have "${mark}", so it is unclear what separates the items. ` +
      `Pass ${option('separator', 'space')} or ${option('separator', mark)}.`,
  );
}
