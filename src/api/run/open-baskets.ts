// The kinds of input that a question takes, and the one way to open each as baskets.

import type { Context } from '../../engine/index.js';
import type { OpenedInput } from '../../input/baskets/basket-source.js';
import { openDataset } from '../../input/baskets/dataset-source.js';
import { openInput } from '../../input/baskets/open-input.js';
import type { BasketDataset, Input, ReadingOptions } from '../../input/options.js';
import type { Source } from '../../input/sources/sources.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';

export type AnyInput = Input | BasketDataset | PreparedBaskets;

/** @internal An input whose files have been listed. */
export type Sources = Source[] | BasketDataset | PreparedBaskets;

/** @internal */
export async function openBaskets(context: Context, sources: Sources, options: ReadingOptions): Promise<OpenedInput> {
  if (sources instanceof PreparedBaskets) return sources.preparation.stored.open(context, options);
  return Array.isArray(sources) ? openInput(context, sources, options) : openDataset(context, sources, options);
}
