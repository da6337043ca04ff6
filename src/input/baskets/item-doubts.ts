// Frequent items that are probably leftovers. Detection sees only some rows, and these may have come in any other.

import { option } from '../../model/options/spelling.js';
import { isPlainNumber, MISSING_WORDS } from '../cell-values.js';
import type { OpenedTable } from '../formats/open-tables.js';
import type { InputOptions } from '../options.js';
import { extensionOf } from '../sources/files.js';

function absentWords(items: string[], { categorical }: InputOptions): [item: string, word: string][] {
  if (categorical) {
    const words = ['?', ...MISSING_WORDS.filter((word) => word !== 'None')];
    return items.flatMap((item) =>
      words.filter((word) => item.endsWith(`=${word}`)).map((word): [string, string] => [item, word]),
    );
  }
  const [word, ...others] = items.filter((item) => !isPlainNumber(item));
  return others.length === 0 && items.length > 2 && MISSING_WORDS.includes(word) ? [[word, word]] : [];
}

const countOf = (marks: RegExp, text: string): number => text.match(marks)?.length ?? 0;

/** A few names have a lone bracket. If many do, the cuts went through lists. */
function aboutPieces(items: string[]): string[] {
  const sample = items.slice(0, 1000);
  const pieces = sample.filter((item) => /\w/.test(item) && countOf(/[[({]/g, item) !== countOf(/[\])}]/g, item));
  if (pieces.length < 3 || pieces.length < sample.length / 4) return [];
  const cure = `Name the separator with ${option('separator')} or ${option('split')}, or save the lists as JSON. If the items are right, add ${option('verbatim')}.`;
  return [`Items such as "${pieces[0].slice(0, 40)}" look like pieces of lists or names. ${cure}`];
}

/** Spellings that a program may have meant as something else, as the other items show. */
function aboutSpellings(
  items: string[],
  tables: OpenedTable[],
  { categorical, items: columns }: InputOptions,
): string[] {
  const odd = categorical ? [] : items.filter((item) => /=[\d.]+$|^\[.+\]$|^\d+:\d+$/.test(item));
  const all = new Set(odd.length > 0 ? items : []);
  const isOranges = tables.some(({ file }) => extensionOf(file.name) === 'basket');
  const amount = odd.find((item) => item.includes('=') && (isOranges || all.has(item.replace(/=[\d.]+$/, ''))));
  const listed = odd.find((item) => item.startsWith('[') && all.has(item.slice(1, -1)));
  const range = columns && items.every((item) => /^\d+(:[1-9]\d*)?$/.test(item)) && odd.length < items.length && odd[0];
  return [
    amount &&
      `"${amount}" is taken for an item, but may be one with its quantity, as Orange writes. If so, remove the quantities`,
    listed && `"${listed}" is taken for an item, but may be a list. If so, save all cells as lists`,
    range && `"${range}" is taken for an item, but may be a range, as R prints it. If so, save each of its numbers`,
  ].flatMap((doubt) => (doubt ? `${doubt}, and otherwise add ${option('verbatim')}.` : []));
}

export function doubtsAboutItems(items: string[], tables: OpenedTable[], options: InputOptions): string[] {
  if (options.verbatim) return [];
  const absent = absentWords(items, options);
  const cure = `add ${option('missing', [...new Set(absent.map(([, word]) => word))])}, and otherwise ${option('verbatim')}`;
  const floats = items.filter((item) => item.endsWith('.0'));
  // Beside 1.5, or 250.00, the point is meant, unless it was dropped in another file.
  const isMeant = (): boolean =>
    items.some((item) => /\d\.(?!0$)\d+$/.test(item)) &&
    !tables.some(({ table }) => Object.values(table.leftovers ?? {}).some(({ point }) => point));
  const others = new Set(floats.length > 0 && !isMeant() ? items : []);
  const twin = floats.find((item) => /\d\.0$/.test(item) && others.has(item.slice(0, -2)));
  return [
    ...aboutPieces(items),
    ...aboutSpellings([...items, ...(tables[0]?.firstItems ?? [])], tables, options),
    ...(absent.length > 0 ? [`${absent[0][0]} is taken for an item. If it stands for no value, ${cure}.`] : []),
    ...(twin
      ? [
          `${twin} and ${twin.slice(0, -2)} are two items. If they are one, save whole numbers without a point, and otherwise add ${option('verbatim')}.`,
        ]
      : []),
  ];
}
