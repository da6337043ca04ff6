// Works out what separates a file's cells. A wrong mark leaves items glued together, and those seldom come again.

import { timesOfEach } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import type { ReadingOptions } from '../../options.js';
import { extensionOf } from '../../sources/files.js';
import { distinctIn } from '../layout/shapes.js';
import { isQuotedAndSpaced } from './quoting.js';

/** When two fit equally well, the earlier one is likelier to be the separator and the later one text. */
export const SEPARATORS = ['\t', ';', ',', '|'];
/** Those of MovieLens, of Hive, and of Chinese and Japanese keyboards. Names have them too, so they need more proof. */
export const RARE_SEPARATORS = ['::', '\x01', '\uff0c', '\u3001', '\uff1b', '\u3000'];
const PROMISED = new Map(Object.entries({ csv: ',', tsv: '\t' }));
const SAMPLED_LINES = 150;

export interface Separation {
  /** Absent if the text has nothing to go by. */
  separator?: string;
  reason: string;
  doubt?: string;
  /** Whether it rests on so few lines that another mark, further on, could overturn it. */
  isWeak?: boolean;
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

  /** The different cells that have the other mark in them. */
  glued({ mark }: Cut): number {
    return this.cells.filter((cell) => cell.includes(mark)).length;
  }

  /** The share of the pieces of lines that stand in another line too, as items do. */
  get recurring(): number {
    const times = timesOfEach(this.rows.flatMap((cells) => [...new Set(cells)]));
    const pieces = this.rows.filter(({ length }) => length > 1).flat();
    return pieces.filter((cell) => times.get(cell) !== 1).length / pieces.length || 0;
  }

  /** The share of the cells that stand in several places. A word of a name keeps its place. */
  get moving(): number {
    const placesOf = (cell: string): number =>
      distinctIn(this.rows.flatMap((row) => (row.includes(cell) ? `${row.indexOf(cell)}` : [])));
    return this.cells.slice(0, 50).filter((cell) => placesOf(cell) > 1).length / Math.min(50, this.cells.length);
  }

  /** Items meet in ever new baskets, but the parts of a name come again together. */
  get mayCutNames(): boolean {
    const cut = this.rows.filter(({ length }) => length > 1);
    const areFew = this.share <= 0.25 || this.share * this.lines.length >= 1.5 * cut.length;
    const alone = cut.flat().filter((cell) => this.lines.includes(cell));
    const areParts = cut.every(({ length }) => length <= 3) && alone.length <= cut.flat().length / 2;
    return areFew && areParts && this.rows.length >= 4 && distinctIn(cut.flat()) > cut.length && this.moving < 0.25;
  }
}

export const mayBeNames = (lines: string[], mark: string): boolean => new Cut(mark, lines).mayCutNames;

/** Whether each comma stands between the digits of a number, as in "milk 1,5%". */
export const hasOnlyDecimalCommas = (text: string): boolean => !/(?<!\b\d+),|,(?!\d)|,\d+,/.test(text);

/** Whether the first way of cutting leaves clearly less text that differs. */
export function repeatsBetter(rows: string[][], others: string[][]): boolean {
  const vocabulary = (all: string[][]): number => [...new Set(all.flat())].join(' ').length;
  return vocabulary(rows) < 0.8 * vocabulary(others);
}

export const markName = (mark: string): string => (mark === '\t' ? 'tab' : mark === ' ' ? 'space' : mark);

/** Evenly spread, and the first few with each mark, however rare. */
function spreadOf(lines: string[], marks: string[]): string[] {
  const step = Math.ceil(lines.length / SAMPLED_LINES);
  const marked = step > 1 ? marks.flatMap((mark) => lines.filter((line) => line.includes(mark)).slice(-3)) : [];
  return [...lines.filter((_, line) => line % step === 0), ...new Set(marked)];
}

/** By how much a rival must leave fewer cells glued than the likeliest mark does, as a ratio. */
function ratioToWin(likeliest: Cut, rival: Cut, promised: string | undefined, text: string): number {
  if (likeliest.even && !rival.even && likeliest.rows.length >= 8) return 0.25;
  if (!likeliest.even && likeliest.mark === ',' && hasOnlyDecimalCommas(text) && rival.share >= 0.1) return 3;
  if (rival.mark === ' ') return rival.recurring > likeliest.recurring ? 0.6 : 0;
  return rival.mark === promised && !likeliest.even ? 1.01 : 0.7;
}

const unclear = (mark: string, other = mark === ',' ? '\t' : ','): string =>
  `"${markName(mark)}" is taken to separate the items, but may be part of them. Settle it with ${option('separator', markName(mark))} or ${option('separator', markName(other))}.`;

/** The mark that cuts evenly or most often, unless another glues clearly less. `doubted` is one that came close. */
function contest(
  cuts: Cut[],
  spaced: Cut | undefined,
  promised: string | undefined,
): { best: Cut; doubted?: Cut; reason: string } {
  const [likeliest, ...others] = cuts;
  const text = likeliest.lines.join('\n');
  // A mark with a space after it stands between items, or in a sentence.
  const rivals = [...others, ...(spaced?.share && !text.includes(`${likeliest.mark} `) ? [spaced] : [])]
    .map((cut) => ({ cut, ratio: cut.glued(likeliest) / likeliest.glued(cut) }))
    .sort((a, b) => Number(a.cut === spaced) - Number(b.cut === spaced) || a.ratio - b.ratio);
  const isShorter = (cut: Cut): boolean =>
    cut !== spaced && !likeliest.even && cut.share >= 0.1 && repeatsBetter(cut.rows, likeliest.rows);
  const winner = rivals.find(
    ({ cut, ratio }) => ratio < ratioToWin(likeliest, cut, promised, text) || (ratio <= 1 && isShorter(cut)),
  );
  if (winner) {
    const isClose = winner.ratio > 0.5 && winner.cut.mark !== promised && winner.cut.recurring < likeliest.recurring;
    return {
      best: winner.cut,
      doubted: isClose ? likeliest : undefined,
      reason: 'the items between them come again most',
    };
  }
  const close = rivals.find(({ cut, ratio }) => ratio < 1 && !likeliest.even && cut.recurring > likeliest.recurring);
  return {
    best: likeliest,
    doubted: close?.cut,
    reason: `they cut ${likeliest.even ? 'the lines alike' : 'the most lines'}`,
  };
}

function choose(lines: string[], marks: string[], promised: string | undefined, isTable: boolean): Separation {
  const cutsAt = (some: string[]): Cut[] =>
    some.filter((mark) => marks.includes(mark)).map((mark) => new Cut(mark, lines));
  const cuts = cutsAt(SEPARATORS).sort((a, b) => Number(b.even) - Number(a.even) || b.share - a.share);
  const spaced = new Cut(' ', lines);
  const [usual = spaced] = cuts;
  const outdoes = ({ even, share, rows }: Cut): boolean =>
    usual.share >= 0.3 && usual !== spaced
      ? even && rows.slice(1).every(([id]) => /^\d+$/.test(id))
      : even || (share >= 0.3 && repeatsBetter(rows, usual.rows));
  const rare = cutsAt(RARE_SEPARATORS).find(
    (cut) => (isTable || cut.rows.some(({ length }) => length > 2)) && outdoes(cut),
  );
  if (rare) return { separator: rare.mark, reason: 'they fit better than any usual mark' };
  const { best, doubted, reason } =
    cuts.length > 0
      ? contest(cuts, isTable ? undefined : spaced, promised)
      : { best: spaced, reason: 'no line has another mark' };
  const isWeak = best.share < 0.1 || cuts.length === 0;

  const areWords = best === spaced && !isTable && spaced.rows.length > 1.5 * spaced.cells.length && spaced.moving > 0.7;
  if (promised && best.mark !== promised && (best === spaced ? !areWords : isWeak && best.recurring <= 0.5)) {
    const mayBeWords =
      best === spaced &&
      !isTable &&
      (cuts.length > 0 || (spaced.recurring > 0.3 && spaced.moving > 0.1 && !spaced.mayCutNames));
    const doubt = `each line is read as one item, but may have several between spaces. If so, add ${option('separator', 'space')}.`;
    return {
      separator: promised,
      reason: "the file's name says so",
      isWeak: true,
      doubt: mayBeWords ? doubt : undefined,
    };
  }
  const isMeant = best.mark === promised && (!hasOnlyDecimalCommas(lines.join('\n')) || best.recurring > 0.5);
  const isDoubted = !isTable && (doubted || (!isMeant && best.mayCutNames));
  return {
    separator: best.share > 0 ? best.mark : undefined,
    reason,
    isWeak,
    doubt: isDoubted ? unclear(best.mark, doubted?.mark) : undefined,
  };
}

/** For a file whose columns the user has not named. `text` is its sample, less any comments. */
export function detectSeparator(fileName: string, text: string, options: ReadingOptions): Separation {
  const { asRecords = false, items, quotes } = options;
  if (!asRecords && /^[\d\s]*$/.test(text) && /\d[ \t]+\d/.test(text) && !text.includes('\t\t'))
    return { separator: ' ', reason: 'the lines have only numbers' };
  if (quotes !== false && isQuotedAndSpaced(text)) return { separator: ' ', reason: 'all text is in quotes' };
  const unquoted =
    quotes === false ? text : text.replace(/(?<=^|[\t;,|]) *"[^"]*(?:""[^"]*)*"/gm, (cell) => cell.replace(/\W/g, '_'));
  const lines = unquoted.split(/[\r\n]+/).filter((line) => /[^\s;,|]/.test(line));
  const marks = [...SEPARATORS, ...RARE_SEPARATORS].filter((mark) => unquoted.includes(mark));
  const hasQuotedLines = !SEPARATORS.some((mark) => marks.includes(mark)) && /^[ \t]*"[^"]*"[ \t]*$/m.test(text);
  const promised = asRecords ? ',' : (PROMISED.get(extensionOf(fileName)) ?? (hasQuotedLines ? ',' : undefined));
  const found = choose(spreadOf(lines, marks), marks, promised, asRecords || items !== undefined);
  const cutsTable = ({ separator = ',' }: Separation): boolean =>
    lines[0]?.includes(separator) || lines.filter((line) => line.includes(separator)).length >= lines.length / 2;
  return asRecords && !cutsTable(found) ? { separator: ',', reason: 'the table has one column' } : found;
}
