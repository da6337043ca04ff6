// The items in the lines of the formats table, fimi and spmf. Rules in the last two are read by ../rules/rule-lines.ts.

import { UsageError } from '../../model/errors.js';
import { type ItemLists, itemListsOf } from '../../model/results/item-lists.js';
import { BadRows } from '../bad-rows.js';
import { linesOf, textOf } from '../formats/text-records.js';
import { splitItems } from '../rules/item-sets.js';
import { NEXT_WORD } from '../rules/rule-lines.js';
import { extensionOf, type FileRange } from '../sources/files.js';
import { placeInText } from '../sources/lines.js';

/** A table has so many `figures` before its items. The other formats have a count after them. */
export interface LineShape {
  sides: number;
  figures?: number;
}

const TABLE_HEAD = /^\uFEFF? *(count {3}support(?: +\w+)*?) {2}(items|rule)(?: \(counts are approximate\))? *$/;
const COUNT_AT_END = /(?:^|\s)(?:\(\d[\d.e+-]*\)|#SUP: *\d+)\s*$/;
/** A side of a rule in a table ends at the first arrow that is not in quotes. */
const TWO_SIDES = /^((?:"(?:[^"\\]|\\.)*"|[^"])*?) ?=>(?: (.*))?$/s;

export function shapeOfLines(head: string, fileName: string): LineShape | undefined {
  const lines = head.split(/[\r\n]+/, 200).filter((line) => line.trim() !== '');
  const [, figures, last] = TABLE_HEAD.exec(lines[0] ?? '') ?? [];
  if (last) return { sides: last === 'rule' ? 2 : 1, figures: figures.split(/ +/).length };
  // Films have a year in brackets.
  const extension = extensionOf(fileName);
  const hasTitles = !/^(fimi|spmf|dat)$/.test(extension) && lines.some((line) => /^[^"]* \(\d+\)[,;|\t]/.test(line));
  const mayBeTitles = hasTitles || /^[ct]sv$/.test(extension);
  return lines.length > 0 && !mayBeTitles && lines.every((line) => COUNT_AT_END.test(line)) ? { sides: 1 } : undefined;
}

/** A table spells control characters out. */
const withControls = (text: string): string =>
  text.replace(/\\(?:x([0189][\da-f]|7f)|u(202[89a-e]|206[6-9]))/g, (_, short, long) =>
    String.fromCharCode(Number.parseInt(short ?? long, 16)),
  );

function sidesOf(line: string, { sides, figures }: LineShape, leading: RegExp): string[][] | undefined {
  if (figures === undefined) {
    const end = line.search(COUNT_AT_END);
    return end < 0 ? undefined : [splitItems(line.slice(0, end).trim(), NEXT_WORD)];
  }
  const [start] = leading.exec(line) ?? [];
  if (start === undefined) return undefined;
  const rest = withControls(line.slice(start.length));
  if (sides === 1) return [splitItems(rest)];
  const [isRule, left, right = ''] = TWO_SIDES.exec(rest) ?? [];
  return isRule && !TWO_SIDES.test(right) ? [splitItems(left), splitItems(right)] : undefined;
}

export function readResultLines(range: FileRange, shape: LineShape): ItemLists {
  const leading = new RegExp(String.raw`^(?: *(?:-?\d[\d.e+%-]*|inf|NaN%?)(?= |$)){${shape.figures ?? 0}} *`);
  const badRows = new BadRows(false);
  function* rows(): Generator<string[][]> {
    for (const record of linesOf(range)) {
      const place = (): string => placeInText(range.file, record.offset);
      const line = badRows.attempt(() => textOf(record), place) as string;
      if (line.trim() === '' || (shape.figures !== undefined && TABLE_HEAD.test(line))) continue;
      const sides = sidesOf(line, shape, leading);
      if (!sides)
        throw new UsageError(
          `${place()}: this does not read as one ${shape.sides === 1 ? 'itemset' : 'rule'}, as the first lines do. Remove it, or write the result as CSV.`,
        );
      yield sides;
    }
  }
  return itemListsOf(rows(), shape.sides);
}
