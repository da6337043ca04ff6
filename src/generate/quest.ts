// IBM Quest baskets, after Agrawal and Srikant, "Fast Algorithms for Mining Association Rules" (1994).
import { UsageError } from '../model/errors.js';
import { Random, weighted } from '../model/random.js';
import type { Shape } from './shapes.js';

type QuestParameters = NonNullable<ReturnType<typeof parseQuestName>>;

type Pattern = ReturnType<typeof drawPatterns>[number];

const CORRELATION = 0.5;
/** No block of baskets has this number. */
const PATTERN_STREAM = -1;
/** A basket stops short of its size after this many patterns in a row that add nothing to it. */
const MOST_IDLE_DRAWS = 50;

function parseAmount(text: string): number {
  return Number.parseInt(text, 10) * 1000 ** ('KM'.indexOf(text.slice(-1).toUpperCase()) + 1);
}

/** Reads a name such as T10I4D100K or T20.I6.D1M.N5K.L500. Returns nothing if it is not of that form. */
export function parseQuestName(name: string) {
  const match = /^T(\d+)\.?I(\d+)\.?D(\d+[KM]?)(?:\.?N(\d+[KM]?))?(?:\.?L(\d+[KM]?))?$/i.exec(name);
  if (!match) return undefined;
  const part = (letter: string, text: string, most: number): number => {
    const amount = parseAmount(text);
    if (amount >= 1 && amount <= most) return amount;
    throw new UsageError(`In ${name}, ${letter} must be from 1 to ${most}, not ${amount}.`);
  };
  const items = part('N', match[4] ?? '1K', 1_000_000);
  return {
    meanBasket: part('T', match[1], Math.min(items, 500)),
    meanPattern: part('I', match[2], Math.min(items, 100)),
    baskets: part('D', match[3], 1e11),
    items,
    patterns: part('L', match[5] ?? '2K', 100_000),
  };
}

/** Sizes are one more than a Poisson number, which keeps their mean and leaves nothing empty. */
const drawSize = (random: Random, mean: number, most: number): number => Math.min(most, 1 + random.poisson(mean - 1));

/** The paper's "potentially large itemsets". `corruption` is the chance of losing one more item on the way to a basket. */
function drawPatterns(random: Random, { meanPattern, items, patterns }: QuestParameters) {
  // With equally likely items, nearly all of them would be frequent, unlike those of the published Quest files.
  const anyItem = weighted(Array.from({ length: items }, () => random.exponential(1)));
  let previous: number[] = [];
  return Array.from({ length: patterns }, () => {
    const size = drawSize(random, meanPattern, items);
    const inherited = Math.min(size, Math.round(size * random.exponential(CORRELATION)));
    const chosen = new Set(random.shuffle([...previous]).slice(0, inherited));
    while (chosen.size < size) chosen.add(anyItem(random));
    previous = [...chosen];
    return { items: previous, corruption: Math.min(0.95, random.normal(0.5, 0.1)) };
  });
}

function corrupt(random: Random, { items, corruption }: Pattern): number[] {
  let kept = items.length;
  while (kept > 0 && random.chance(corruption)) kept--;
  return kept === items.length ? items : random.shuffle([...items]).slice(0, kept);
}

export function questShape(parameters: QuestParameters, seed: number): Shape {
  const source = new Random(seed, PATTERN_STREAM);
  const patterns = drawPatterns(source, parameters);
  const anyPattern = weighted(patterns.map(() => source.exponential(1)));
  return {
    baskets: parameters.baskets,
    separator: ' ',
    draw(random, count) {
      let heldOver: number[] | undefined;
      return Array.from({ length: count }, () => {
        const size = drawSize(random, parameters.meanBasket, parameters.items);
        const basket = new Set<number>();
        for (let idle = 0; basket.size === 0 || (basket.size < size && idle < MOST_IDLE_DRAWS); ) {
          const items = heldOver ?? corrupt(random, patterns[anyPattern(random)]);
          const before = basket.size;
          // A pattern that does not fit goes in anyway half of the time, and otherwise starts the next basket.
          heldOver = before > 0 && before + items.length > size && random.chance(0.5) ? items : undefined;
          if (heldOver) break;
          for (const item of items) basket.add(item);
          idle = basket.size > before ? 0 : idle + 1;
        }
        return [...basket].sort((a, b) => a - b);
      });
    },
    spell: (id, out) => out.digits(id),
  };
}
