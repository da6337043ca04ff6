// Some searches can lend their blocks, each until the next is asked for, which saves copying them. That form is tied
// to the very dataset, so one that is derived from it, with other itemsets, never has it.
import type { Dataset } from '../engine/index.js';
import type { Families } from '../model/results/itemsets.js';

const lentForms = new WeakMap<Dataset<Families>, Dataset<Families>>();

export function withLentForm(search: (lent: boolean) => Dataset<Families>): Dataset<Families> {
  const families = search(false);
  lentForms.set(families, search(true));
  return families;
}

/** For a step that is done with each block before it asks for the next. */
export const lentFormOf = (families: Dataset<Families>): Dataset<Families> => lentForms.get(families) ?? families;
