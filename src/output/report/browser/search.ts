// What a search means, on every page: phrases between commas, each of which must be part of one name in the row.

export const SEARCH_HINT = 'Part of a name. "a, b" asks for both.';

/** Without case, Latin accents, the widths of East Asian letters, and runs of spaces. */
export const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase()
    .replace(/\s+/g, ' ');

/** For each phrase of the search, whether each of the names has it. */
export function matchesOf(search: string, foldedNames: string[]): boolean[][] {
  return fold(search)
    .split(',')
    .map((phrase) => phrase.trim())
    .filter(Boolean)
    .map((phrase) => foldedNames.map((name) => name.includes(phrase)));
}
