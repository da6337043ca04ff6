const items = Array.from({ length: 40 }, (_, item) => `i${item}`);

/** Each basket lacks another item, so at a low threshold the search has about 2 ** 40 itemsets and no shortcut. */
export const ENDLESS_BASKETS = items.map((lacking) => items.filter((item) => item !== lacking).join(' ')).join('\n');

/** With these, the search is not refused for its number of results, and writes none to disk. */
export const ENDLESS_FLAGS = ['--min-size', '40'];
