// The ways in which a block of baskets is written. Every layout holds the same baskets.

import type { Defaults } from '../model/options/types.generated.js';
import type { Random } from '../model/random.js';
import type { AsciiBuffer } from './ascii-buffer.js';
import type { Shape } from './shapes.js';

export type LayoutName = Defaults['generate']['layout'];

interface BasketBlock {
  shape: Shape;
  baskets: number[][];
  /** The number of the block's first basket in the file, from 1. */
  first: number;
  pass: number;
  /** For choices of spelling and order, which leave the baskets as they are. */
  random: Random;
}

const STOP_WORDS = 'the of and in to a with was were for that by is on as from the of and at'.split(' ');
const ROW_PASSES = 3;

type BasketWriter = (basket: number[], number: number, block: BasketBlock, out: AsciiBuffer) => void;

function basketALine(header: string, writeBasket: BasketWriter) {
  const write = (block: BasketBlock, out: AsciiBuffer): void => {
    for (const [index, basket] of block.baskets.entries()) {
      writeBasket(basket, block.first + index, block, out);
      out.text('\n');
    }
  };
  return { header, passes: 1, write };
}

function writeItems(basket: number[], shape: Shape, separator: string, out: AsciiBuffer): void {
  for (let index = 0; index < basket.length; index++) {
    if (index > 0) out.text(separator);
    shape.spell(basket[index], out);
  }
}

const plainLine: BasketWriter = (basket, _, { shape }, out) => writeItems(basket, shape, shape.separator, out);

const quotedList: BasketWriter = (basket, number, { shape }, out) => {
  out.digits(number);
  out.text(',"');
  writeItems(basket, shape, ',', out);
  out.text('"');
};

/** The same skill comes in title case, sentence case and lower case, as it does in real postings. */
const jobPosting: BasketWriter = (basket, number, { shape, random }, out) => {
  out.text('https://example.com/jobs/view/');
  out.digits(number, 10);
  for (let index = 0; index < basket.length; index++) {
    out.text(index === 0 ? ',"' : ', ');
    const start = out.length;
    shape.spell(basket[index], out);
    const style = random.uniform();
    if (style < 0.6) out.capitalizeWords(start);
    else if (style < 0.85) out.capitalize(start);
  }
  out.text('"');
};

const prose: BasketWriter = (basket, number, { shape, random }, out) => {
  out.digits(number);
  out.text(',"');
  let opensSentence = true;
  for (let index = 0; index < basket.length; index++) {
    const start = out.length;
    if (random.chance(0.6)) {
      out.text(STOP_WORDS[random.between(0, STOP_WORDS.length - 1)]);
      out.text(' ');
    }
    shape.spell(basket[index], out);
    if (opensSentence) out.capitalize(start);
    const pause = random.uniform();
    opensSentence = pause < 0.08;
    if (index < basket.length - 1) out.text(opensSentence ? '. ' : pause < 0.15 ? ', ' : pause < 0.16 ? '; ' : ' ');
  }
  out.text('."');
};

/** Each pass takes every third item, so a basket's rows lie in all thirds of the file, and seldom side by side. */
function writeRows({ shape, baskets, first, pass, random }: BasketBlock, out: AsciiBuffer): void {
  let order = random.shuffle(baskets.map((_, index) => index));
  for (let position = pass; order.length > 0; position += ROW_PASSES) {
    order = order.filter((index) => position < baskets[index].length);
    for (const index of order) {
      out.digits(first + index);
      out.text(',');
      shape.spell(baskets[index][position], out);
      out.text('\n');
    }
  }
}

/** The file goes through all blocks in each of its `passes`. */
export function layoutFor(name: LayoutName, shape: string) {
  if (name === 'lines') return basketALine('', plainLine);
  if (name === 'rows') return { header: 'basket,item\n', passes: ROW_PASSES, write: writeRows };
  if (shape === 'skills') return basketALine('job_link,job_skills\n', jobPosting);
  if (shape === 'abstracts') return basketALine('ABSTRACT_ID,TEXT\n', prose);
  return basketALine('basket,items\n', quotedList);
}
