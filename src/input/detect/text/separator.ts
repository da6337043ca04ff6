// Works out what separates a file's cells. Under the right mark the items come again, and those that are new look alike.

import { indexes, sumOf, timesOfEach } from '../../../model/arrays.js';
import type { ReadingOptions } from '../../options.js';
import { extensionOf } from '../../sources/files.js';
import { distinctIn, doubt, shareOf } from '../sample.js';
import { joinsItems } from '../shapes.js';
import { isQuotedAndSpaced } from './quoting.js';

/** When two fit equally well, the earlier one is likelier to be the separator and the later one text. */
export const SEPARATORS = ['\t', ';', ',', '|'];
/** Those of MovieLens, of Hive, and of Chinese and Japanese keyboards. Names have them too, so they need more proof. */
export const RARE_SEPARATORS = ['::', '\x01', '\uff0c', '\u3001', '\uff1b', '\u3000'];
const PROMISED = new Map(Object.entries({ csv: ',', tsv: '\t' }));
export const promisedBy = (fileName: string): string | undefined => PROMISED.get(extensionOf(fileName));
/** Every run pays for these, in code that is still cold. */
const SAMPLED_LINES = 50;
/** Fewer say little about a mark. */
const FEW_LINES = 20;

/** How surprising a mark is inside an item, in bits. */
const bitsInside = (mark: string): number => ({ ' ': 0.3, ';': 3, '\t': 24, '\x01': 24 })[mark] ?? 2;
/** What stands between any two marks. */
const WORDS = /[^\t\cA;,| \uff0c\u3001\uff1b\u3000]+/g;
/** What is known before the lines are seen, as factors of the bits that they take. */
const ODDS = { promised: 0.95, even: 0.9, unusual: 1.05, decimal: 1.15 };
/** A rival that takes less than this many times the bits is a doubt. */
const CLOSE = 1.03;

/** A weak one rests on so few lines that another mark, further on, could overturn it. */
type Separation = { separator: string; reason: string; doubts: string[]; isWeak?: boolean };

export const settled = (separator: string, reason: string): Separation => ({ separator, reason, doubts: [] });

/** The bits that it takes to say of each value whether it is new, and if not, which earlier one it is. */
function bitsOf(values: string[]): number {
  const times = new Map<string, number>();
  let bits = 0;
  for (let seen = 0; seen < values.length; seen++) {
    const before = times.get(values[seen]) ?? 0;
    const chanceOfNew = (times.size + 1) / (seen + 2);
    bits -= Math.log2(before === 0 ? chanceOfNew : ((1 - chanceOfNew) * before) / seen);
    times.set(values[seen], before + 1);
  }
  return bits;
}

/** What one mark makes of the sampled lines. */
class Cut {
  /** Of the lines that differ. */
  readonly rows: string[][];
  readonly cells: string[];
  /** The share of the lines that it cuts, and whether it cuts nearly all alike. Titles may stand above those. */
  readonly share: number;
  readonly even: boolean;

  constructor(
    readonly mark: string,
    readonly lines: string[],
  ) {
    this.rows = [...new Set(lines)].map((line) => line.split(mark).map((cell) => cell.trim()));
    this.cells = [...new Set(this.rows.flat())].filter(Boolean);
    const widths = lines.map((line) => line.split(mark).length);
    this.share = widths.filter((width) => width > 1).length / lines.length || 0;
    const body = widths.slice(lines.length > 5 ? 3 : 0);
    this.even = body[0] > 1 && body.filter((width) => width !== body[0]).length <= body.length / 20;
  }

  /** How briefly the lines can be told so: their widths, their items, and the words and marks of each new item. */
  get bits(): number {
    // Inside an item, :: is one mark like any other.
    const cells = this.cells.map((cell) => cell.replaceAll('::', '|'));
    const shapes = cells.map((cell) => cell.replace(WORDS, 'w'));
    const words = cells.flatMap((cell) => cell.match(WORDS) ?? []);
    const marksIn = (some: Iterable<string>): string[] => [...some].join('').match(/[^w]/g) ?? [];
    const told = [this.rows.map(({ length }) => `${length}`), this.rows.flat().filter(Boolean), shapes, words];
    return sumOf([...told.map(bitsOf), marksIn(new Set(shapes)).length, ...marksIn(shapes).map(bitsInside)]);
  }

  /** The share of the pieces of lines that stand in another line too, as items do. */
  get recurring(): number {
    const times = timesOfEach(this.rows.flatMap((cells) => [...new Set(cells)]));
    const pieces = this.rows.filter(({ length }) => length > 1).flat();
    return shareOf(pieces, (cell) => times.get(cell) !== 1) || 0;
  }

  /** The share of the cells that stand in several places. A word of a name keeps its place. */
  get moving(): number {
    const placesOf = (cell: string): number =>
      distinctIn(this.rows.flatMap((row) => (row.includes(cell) ? `${row.indexOf(cell)}` : [])));
    return shareOf(this.cells.slice(0, 50), (cell) => placesOf(cell) > 1);
  }

  /** Items meet in ever new baskets, but the parts of a name come again together. */
  get mayCutNames(): boolean {
    const cut = this.rows.filter(({ length }) => length > 1);
    const areFew = this.share <= 0.25 || this.share * this.lines.length >= 1.5 * cut.length;
    if (!areFew || cut.some(({ length }) => length > 3)) return false;
    const areParts = cut.flat().filter((cell) => this.lines.includes(cell)).length <= cut.flat().length / 2;
    return areParts && this.rows.length >= 4 && distinctIn(cut.flat()) > cut.length && this.moving < 0.25;
  }
}

/** For lines in quotes. Baskets vary, so many lines that are all but the same are names too. */
export const mayBeNames = (lines: string[]): boolean =>
  new Cut(',', lines).mayCutNames || (lines.length >= FEW_LINES && distinctIn(lines) < 4);

/** Whether each comma stands between the digits of a number, as in "milk 1,5%". */
export const hasOnlyDecimalCommas = (text: string): boolean => !/(?<!\b\d+),|,(?!\d)|,\d+,/.test(text);

/** Whether the items of these lists are told more briefly between this mark than between commas. */
export const beatsCommas = (lists: string[], mark: string): boolean =>
  new Cut(mark, lists).bits < new Cut(',', lists).bits;

export const markName = (mark: string): string => (mark === '\t' ? 'tab' : mark === ' ' ? 'space' : mark);

/** Spread by the golden ratio, which no period in the data keeps step with, and the last few with each rare mark. */
function spreadOf(lines: string[], marks: string[]): string[] {
  if (lines.length <= SAMPLED_LINES) return lines;
  const step = lines.length / SAMPLED_LINES;
  const spread = indexes(SAMPLED_LINES).map((turn) => lines[Math.floor(step * (turn + ((turn * 0.618034) % 1)))]);
  const withMark = (some: string[], mark: string): string[] => some.filter((line) => line.includes(mark));
  const rare = marks.filter((mark) => withMark(spread, mark).length < 3);
  // If the pieces of such a line are whole lines elsewhere, those show that the mark separates.
  const withPieces = (line: string, mark: string): string[] => [
    line,
    ...line.split(mark, 4).filter((piece) => lines.includes(piece)),
  ];
  const lastWith = (mark: string): string[] => withMark(lines, mark).slice(-3);
  return [...spread, ...new Set(rare.flatMap((mark) => lastWith(mark).flatMap((line) => withPieces(line, mark))))];
}

function choose(sample: string[], marks: string[], promised: string | undefined, isTable: boolean): Separation {
  const lines = spreadOf(sample, marks);
  const [all, spaced] = [marks.map((mark) => new Cut(mark, lines)), new Cut(' ', lines)];
  const text = lines.join('\n');
  const isProven = ({ mark, even, rows }: Cut): boolean =>
    SEPARATORS.includes(mark) ||
    ((isTable || rows.some(({ length }) => length > 2)) && (even || !text.includes(` ${mark} `)));
  // Of two marks that cut the rows evenly, one that the header lacks is inside a column. In a table, so is the later.
  const evens = all.filter(({ even, mark }) => even && SEPARATORS.includes(mark)).sort((a, b) => b.share - a.share);
  const [firstEven] = evens;
  const isInside = (cut: Cut): boolean => evens.indexOf(cut) > 0 && (isTable || cut.share < firstEven.share);
  const cuts = all.filter((cut) => isProven(cut) && !isInside(cut));
  // A mark with a space after it stands between items, or in a sentence.
  const isListed = cuts.some(({ mark, share }) => share >= 0.5 && text.includes(`${mark} `));
  const rivals = cuts.length === 0 || (!isTable && !isListed && spaced.share > 0) ? [...cuts, spaced] : cuts;
  const oddsOf = ({ mark, even }: Cut): number =>
    (mark === promised ? ODDS.promised : SEPARATORS.includes(mark) ? 1 : ODDS.unusual) *
    (even ? ODDS.even : 1) *
    (mark === ',' && mark !== firstEven?.mark && hasOnlyDecimalCommas(text) ? ODDS.decimal : 1);
  const scored = rivals.map((cut) => ({ cut, bits: rivals.length > 1 ? cut.bits * oddsOf(cut) : 0 }));
  const [{ cut: briefest, bits }, second] = scored.sort((a, b) => a.bits - b.bits);
  // Pieces that keep their places are no items of baskets, so they do not overrule an earlier mark.
  const mayBeTable = evens.indexOf(briefest) > 0;
  const best = mayBeTable && briefest.moving < 0.25 ? firstEven : briefest;
  const isWeak = best.share < 0.1 || cuts.length === 0;
  const mayBe = (other: string, taken: string, what: string): string[] =>
    isTable ? [] : [doubt(what, { separator: markName(other) }, { separator: markName(taken) })];

  const areWords = best === spaced && !isTable && best.rows.length > 1.5 * best.cells.length && best.moving > 0.7;
  if (promised && best.mark !== promised && (best === spaced ? !areWords : isWeak && best.recurring <= 0.5)) {
    const areLoose = cuts.length > 0 || (best.recurring > 0.3 && best.moving > 0.1 && !best.mayCutNames);
    const mayBeSpaced = best === spaced && (areLoose || joinsItems(sample, ' '));
    const doubts = mayBeSpaced ? mayBe(' ', promised, 'its items may be separated by spaces') : [];
    return { separator: promised, reason: "the file's name or the other files say so", isWeak: true, doubts };
  }
  const isMeant = best.mark === promised && (!hasOnlyDecimalCommas(text) || best.recurring > 0.5);
  const isClose = second?.bits < CLOSE * bits && second.cut !== spaced && (!best.even || second.cut.even);
  const rival = best === briefest ? isClose && second.cut.mark : briefest.mark;
  const other = rival || (!isMeant && best.mayCutNames && (best.mark === ',' ? '\t' : ','));
  const doubts = other
    ? mayBe(other, best.mark, `"${markName(best.mark)}" separates the items, but may be part of them`)
    : [];
  const reason = cuts.length > 0 ? 'the items between them are the most regular' : 'no line has another mark';
  return { separator: best.mark, reason, isWeak: isWeak || (!isTable && best.mayCutNames), doubts };
}

/** For a file whose columns the user has not named. `text` is its sample, less any comments, and `usual` the other files' mark. */
export function detectSeparator(fileName: string, text: string, options: ReadingOptions, usual?: string): Separation {
  const { asRecords = false, quotes } = options;
  if (!asRecords && /^[\d\s]*$/.test(text) && /\d[ \t]+\d/.test(text) && !text.includes('\t\t'))
    return settled(' ', 'the lines have only numbers');
  if (quotes !== false && isQuotedAndSpaced(text)) return settled(' ', 'all text is in quotes');
  // The marks inside quotes, and the semicolon of &amp; and its like, separate nothing.
  const masked = (part: string): string => part.replace(/\W/g, '_');
  const plain = text.includes('&') ? text.replace(/&(amp|lt|gt|quot|apos|nbsp|#\d+);/g, masked) : text;
  const hasQuotes = quotes !== false && text.includes('"');
  const unquoted = hasQuotes ? plain.replace(/(?<=^|[\t;,|]) *"[^"]*(?:""[^"]*)*"/gm, masked) : plain;
  const lines = unquoted.split(/[\r\n]+/).filter((line) => /[^\s;,|]/.test(line));
  const marks = [...SEPARATORS, ...RARE_SEPARATORS].filter((mark) => unquoted.includes(mark));
  const hasQuotedLines = !SEPARATORS.some((mark) => marks.includes(mark)) && /^[ \t]*"[^"]*"[ \t]*$/m.test(text);
  const promised = usual ?? (asRecords ? ',' : (promisedBy(fileName) ?? (hasQuotedLines ? ',' : undefined)));
  const found = choose(lines, marks, promised, asRecords || options.items !== undefined);
  if (usual && found.separator !== usual && lines.length < FEW_LINES && !asRecords && found.doubts.length === 0)
    found.doubts = [
      doubt('it has another separator than the other files, which may be part of its items', {
        separator: markName(usual),
      }),
    ];
  const isUncut = (line: string): boolean => !line.includes(found.separator);
  return asRecords && shareOf(lines, isUncut) > 0.5 && isUncut(lines[0])
    ? settled(',', 'the table has one column')
    : found;
}
