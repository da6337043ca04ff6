// The task of the generating job. A block's bytes follow from the seed and its number alone, whoever computes it.
import { UsageError } from '../model/errors.js';
import { Random } from '../model/random.js';
import { AsciiBuffer } from './ascii-buffer.js';
import { type LayoutName, layoutFor } from './layouts.js';
import { parseQuestName, questShape } from './quest.js';
import { NAMED_SHAPES, type Shape } from './shapes.js';

export interface Recipe {
  shape: string;
  layout: LayoutName;
  baskets: number;
  seed: number;
}

/** Changing this changes every generated file. */
export const BLOCK_BASKETS = 1024;

export function shapeNamed(name: string, seed: number): Shape {
  if (Object.hasOwn(NAMED_SHAPES, name)) return NAMED_SHAPES[name]();
  const quest = parseQuestName(name);
  if (quest) return questShape(quest, seed);
  const known = Object.keys(NAMED_SHAPES).join(', ');
  throw new UsageError(`There is no shape "${name}". Name one of ${known}, or a Quest shape such as T10I4D100K.`);
}

/** The bytes of a run of blocks. The numbers count on through the layout's passes. */
export function* writeBlocks([start, end]: [number, number], recipe: Recipe): Generator<Uint8Array> {
  const shape = shapeNamed(recipe.shape, recipe.seed);
  const layout = layoutFor(recipe.layout, recipe.shape);
  const blocks = Math.ceil(recipe.baskets / BLOCK_BASKETS);
  const out = new AsciiBuffer();
  for (let index = start; index < end; index++) {
    const block = index % blocks;
    const before = block * BLOCK_BASKETS;
    const baskets = shape.draw(new Random(recipe.seed, 2 * block), Math.min(BLOCK_BASKETS, recipe.baskets - before));
    const random = new Random(recipe.seed, 2 * index + 1);
    layout.write({ shape, baskets, first: before + 1, pass: Math.floor(index / blocks), random }, out);
    yield out.take();
  }
}
