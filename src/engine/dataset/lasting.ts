// Datasets that outlast the branch of a runtime on which they were computed.

import type { Context } from './context.js';
import { Dataset } from './dataset.js';
import { Cache, Step } from './lineage.js';
import { concatenate } from './steps/narrow.js';

/** Gives the dataset on any context, which must be on threads if the first one was, and otherwise on Spark. */
export type Lasting<T> = (context: Context) => Dataset<T>;

/**
 * Hands the caches that a dataset reads, which must be whole, to the parent of its runtime. They are never computed
 * again, since their sources may have changed by then.
 */
export function makeLasting<T>(dataset: Dataset<T>, lossError: () => Error): Lasting<T> {
  const { context, lineage } = dataset;
  for (const node of lineage.fused()) {
    if (!(node instanceof Cache)) continue;
    context.runtime.scheduler.store.handOver(node.stored);
    node.cutOff(lossError);
  }
  // A step of its own, so that a user's `named` and `uncache` do not reach the cache.
  return (later) => new Dataset<T>(later, new Step('', [lineage], concatenate, []));
}
