// Seeded, synthetic files of baskets that need no repair, though their items look as if they might.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const WORDS = 'tea jam milk figs bun rye oats rice eggs salt kale plum'.split(' ');
const NUMBERS = WORDS.map((_, index) => `${101 + index}`);
const CODES = WORDS.map((_, index) => `#A${10 + index}`);
/** The usual items, and the awkward ones of which some join them. */
const VOCABULARIES = [
  [WORDS, []],
  [NUMBERS, []],
  [WORDS.map((_, index) => `${index}`), []],
  [CODES, []],
  [NUMBERS, CODES],
  [WORDS, ['#tea', '#1', '%fat', '@ann', 'C#']],
  [WORDS, ['Tea|Green', 'Jam|Fig', 'salt;sea', 'Oslo, NO', 'a,b', 'std::map', '16:9', 'x=y', '[deleted]', '5" disk']],
  [WORDS, ['oat milk', 'rye bread', 'green tea', 'fig jam', 'milk 1,5%']],
  [['oat milk', 'rye bread', 'green tea', 'black tea', 'fig jam', 'sea salt', 'brown rice', 'red plum'], ['Tea|Green']],
  [WORDS, ['NA', 'None', 'null', 'nan', 'N/A']],
  ['NA EU AS AF SA OC ZA BW'.split(' '), ['None']],
  [NUMBERS, ['NA', 'None']],
  ['1.0 2.0 3.0 4.0 10.0 11.0'.split(' '), ['1.5', '2.25', '7']],
  ['1,5 2,5 0,75 3,25 10,5 4,99'.split(' '), ['tea']],
  [WORDS, ['name', 'id', 'date', 'price', 'item', 'order', 'Total', 'All', 'x', 'yes']],
  ['name id date price item order text tag'.split(' '), ['tea']],
];
const SEPARATORS = [
  [',', ['csv', 'csv', 'txt']],
  [';', ['csv', 'txt']],
  ['\t', ['tsv', 'txt', 'csv']],
  ['|', ['txt', 'csv']],
  [' ', ['txt', 'dat', 'csv']],
];
const WIDTHS = [
  [1, 1],
  [2, 2],
  [3, 3],
  [5, 5],
  [1, 2],
  [1, 4],
  [1, 4],
  [1, 7],
  [2, 6],
];
/** The last is more than detection ever looks at. */
const SIZES = [6, 12, 12, 30, 30, 30, 100, 100, 400, 400, 1500, 20_000];
const ORDERS = {
  shuffled: () => 0,
  'by size': (a, b) => a.length - b.length,
  'largest first': (a, b) => b.length - a.length,
  'by text': (a, b) => (a.join() < b.join() ? -1 : 1),
};

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (choices) => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39;
    return Math.floor((((state ^ (state >>> 13)) >>> 0) / 2 ** 32) * choices);
  };
}

/** Writes file number `seed` into the folder. */
export function cleanFile(folder, seed) {
  const below = randomFrom(seed);
  const pick = (choices) => choices[below(choices.length)];
  const [[usual, awkward], [separator, endings], [least, most]] = [VOCABULARIES, SEPARATORS, WIDTHS].map(pick);
  const [size, order, sortsItems] = [pick(SIZES), pick(Object.keys(ORDERS)), below(3) === 0];
  // Files that are split on spaces have no quotes.
  const vocabulary = [...usual, ...awkward.filter(() => below(2))].map((item) =>
    separator === ' ' ? item.replaceAll(' ', '_') : item,
  );
  const baskets = Array.from({ length: size }, () => {
    const left = [...vocabulary];
    const length = Math.min(left.length, least + below(most - least + 1));
    const basket = Array.from({ length }, () => left.splice(below(left.length), 1)[0]);
    return sortsItems ? basket.sort() : basket;
  }).sort(ORDERS[order]);
  const needsQuotes = (item) => separator !== ' ' && (item.includes(separator) || item.includes('"'));
  const cellOf = (item) => (needsQuotes(item) ? `"${item.replaceAll('"', '""')}"` : item);
  // With nothing in it to say otherwise, a .csv would be a clean file of other baskets.
  const ending = pick(endings);
  const isBelied = ending === 'csv' && separator !== ',' && (most === 1 || (separator === ' ' && size < 30));
  const path = join(folder, `${seed}.${isBelied ? 'txt' : ending}`);
  writeFileSync(path, baskets.map((basket) => `${basket.map(cellOf).join(separator)}\n`).join(''));
  return {
    path,
    baskets,
    about: `${size} baskets of ${least} to ${most} items, ${order}, on ${JSON.stringify(separator)}`,
  };
}

function countsOf(baskets) {
  const counts = new Map();
  for (const basket of baskets)
    for (const a of basket)
      for (const b of basket) {
        const key = a === b ? a : `${a}\n${b}`;
        if (a <= b) counts.set(key, (counts.get(key) ?? 0) + 1);
      }
  return counts;
}

/** Whether this `mine` finds the file's items and pairs, and what it says of it. */
export async function readBy(mine, { path, baskets }) {
  try {
    const { itemsets, summary } = await mine(path, { minCount: 1, maxSize: 2, workers: 1 });
    const counts = countsOf(baskets);
    const isRight =
      summary.baskets === baskets.length &&
      itemsets.length === counts.size &&
      itemsets.every(({ items, count }) => counts.get(items.toSorted().join('\n')) === count);
    return { outcome: isRight ? 'right' : 'wrong', said: summary.warnings.join(' ').replaceAll(path, '') };
  } catch (error) {
    if (error.name !== 'UsageError') throw error;
    return { outcome: 'refused', said: error.message.replaceAll(path, '') };
  }
}
