// Synthetic stand-ins for three public data sets that are too large to ship. They match in shape, not in content.

import { type Random, zipf } from '../model/random.js';
import type { AsciiBuffer } from './ascii-buffer.js';

export interface Shape {
  /** How many baskets there are unless the user says. */
  baskets: number;
  /** What stands between the items of a line. */
  separator: string;
  /** Draws baskets of item ids. */
  draw(random: Random, count: number): number[][];
  spell(id: number, out: AsciiBuffer): void;
}

function addOnce(basket: number[], id: number): void {
  if (!basket.includes(id)) basket.push(id);
}

function independently(drawOne: (random: Random) => number[]): Shape['draw'] {
  return (random, count) => Array.from({ length: count }, () => drawOne(random));
}

/** Job postings: a few soft skills that come together, the skills of one trade, and millions of one-off phrases. */
function skills(): Shape {
  const [SOFT_SKILLS, TRADES, SKILLS_PER_TRADE] = [12, 400, 40];
  const FIRST_RARE = SOFT_SKILLS + TRADES * SKILLS_PER_TRADE;
  const [trade, tradeSkill, rareSkill] = [zipf(TRADES, 0.6), zipf(SKILLS_PER_TRADE, 2), zipf(6_000_000, 20)];
  return {
    baskets: 1_300_000,
    separator: ',',
    draw: independently((random) => {
      const basket: number[] = [];
      const wordiness = random.chance(0.3) ? 0.85 : 0.12;
      for (let id = 0; id < SOFT_SKILLS; id++) if (random.chance(wordiness / (1 + 0.16 * id))) basket.push(id);
      const firstOfTrade = SOFT_SKILLS + trade(random) * SKILLS_PER_TRADE;
      for (let left = random.between(2, 10); left > 0; left--) addOnce(basket, firstOfTrade + tradeSkill(random));
      for (let left = random.between(4, 20); left > 0; left--) addOnce(basket, FIRST_RARE + rareSkill(random));
      return basket;
    }),
    spell(id, out) {
      out.word(id);
      for (let extra = id % 3 === 0 ? 2 : 1; extra > 0; extra--) {
        out.text(' ');
        out.word(Math.imul(id + extra, 0x9e3779b1) >>> 20);
      }
    },
  };
}

/** Medical abstracts less their stop words: long, with repeats, and with an eighth of the words from one topic. */
function abstracts(): Shape {
  const [FIRST_TERM, TERMS_PER_TOPIC] = [3000, 60];
  const [topic, term, generalWord] = [zipf(300, 10), zipf(TERMS_PER_TOPIC, 3), zipf(400_000, 40)];
  return {
    baskets: 1_000_000,
    separator: ' ',
    draw: independently((random) => {
      const basket: number[] = [];
      const firstOfTopic = FIRST_TERM + topic(random) * TERMS_PER_TOPIC;
      for (let left = random.between(40, 130); left > 0; left--) {
        basket.push(random.chance(0.12) ? firstOfTopic + term(random) : generalWord(random));
      }
      return basket;
    }),
    spell: (id, out) => out.word(id),
  };
}

/** Film casts: short and very sparse, half from a troupe that works together and half from anywhere. */
function casts(): Shape {
  const [TROUPES, TROUPE_SIZE, EXTRAS] = [20_000, 25, 900_000];
  const FIRST_EXTRA = TROUPES * TROUPE_SIZE;
  const [troupe, member] = [zipf(TROUPES, 4), zipf(TROUPE_SIZE, 1)];
  return {
    baskets: 400_000,
    separator: ' ',
    draw: independently((random) => {
      const basket: number[] = [];
      const lead = troupe(random) * TROUPE_SIZE;
      for (let left = random.between(1, 7); left > 0; left--) {
        addOnce(basket, random.chance(0.5) ? lead + member(random) : FIRST_EXTRA + random.between(0, EXTRAS - 1));
      }
      return basket;
    }),
    spell(id, out) {
      out.text('nm');
      out.digits(id, 7);
    },
  };
}

export const NAMED_SHAPES: Record<string, () => Shape> = { skills, abstracts, casts };
