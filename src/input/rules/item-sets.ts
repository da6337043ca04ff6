// The text of a set of items in a result's cell: as this package writes it, as a program prints it, or as it is typed.

import { mayBeOneItem, parseListLiteral } from '../list-literal.js';

const IN_JSON = String.raw`"(?:[^"\\]|\\.)*"`;
const BIN = String.raw`[[(]-?[\d.e+-]+,-?[\d.e+-]+[)\]]`;
/** An item up to the next comma. One of its own is inside quotes, or between the edges of a bin. */
const NEXT_ITEM = new RegExp(String.raw`\s*(?:(${IN_JSON})\s*|((?:=${BIN}|[^,])*))(?:,|$)`, 'y');
/** What makes a list more than bare items with a comma and a space between them. */
const UNUSUAL = /"|,(?! \S)|^\s|^$/;
const IN_PYTHON = String.raw`(?:'(?:[^'\\]|\\.)*'|${IN_JSON}|np\.\w+\([^)]*\))`;
const PYTHON_SET = new RegExp(String.raw`^\{${IN_PYTHON}(?:, ?${IN_PYTHON})*\}$`);

const IN_BRACES = new RegExp(String.raw`^\{(?:${IN_JSON}|[^{}"]|"(?![^"]*"))*\}$`);

const isInBraces = (text: string): boolean => IN_BRACES.test(text);

function unquoted(json: string): string {
  try {
    return JSON.parse(json);
  } catch {
    return json.slice(1, -1);
  }
}

/** A bare word is an item here, even `None` or `[x]`, which in a printed list it is not. */
export function splitItems(text: string, next: RegExp = NEXT_ITEM): string[] {
  if (next === NEXT_ITEM && !UNUSUAL.test(text)) return text.split(', ');
  const items: string[] = [];
  for (next.lastIndex = 0; next.lastIndex < text.length; ) {
    const [, quoted, bare] = next.exec(text) as RegExpExecArray;
    items.push(quoted ? unquoted(quoted) : bare);
  }
  return items;
}

/**
 * Reads any of a table's `cells` as items that are not yet cleaned, or as nothing if it is a broken list. All of the
 * cells decide whether `{'a'}` is Python's set, and whether `[a]` is a list or an item.
 */
export function itemSetReader(cells: readonly string[]): (cell: string) => string[] | undefined {
  const arePythonSets = cells.filter(isInBraces).every((cell) => PYTHON_SET.test(cell));
  const listIn = (cell: string): ReturnType<typeof parseListLiteral> =>
    isInBraces(cell) && !arePythonSets ? splitItems(cell.slice(1, -1)) : parseListLiteral(cell, ',');
  const isList = (cell: string): boolean => Array.isArray(listIn(cell));
  const hasLists = cells.some((cell) => isList(cell) && !mayBeOneItem(cell, listIn(cell))) || cells.every(isList);
  return (cell) => {
    const list = listIn(cell);
    if (list === 'broken') return undefined;
    // A set that was cut short, or at its commas.
    if (!list && hasLists && cell.startsWith('{')) return undefined;
    return list && (hasLists || !mayBeOneItem(cell, list)) ? list : splitItems(cell);
  };
}
