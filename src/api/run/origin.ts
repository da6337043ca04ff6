// What a report is told of its run.

import { describeInput } from '../../input/sources/sources.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { Command, Kind } from '../../model/options/rows.js';
import type { Origin } from '../../output/report/origin.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { isDataset } from './dataset-input.js';
import type { AnyInput } from './open-baskets.js';

const READ: Kind[] = ['input', 'table', 'rules', 'itemsets'];

function titleOf(input: AnyInput): string {
  if (input instanceof PreparedBaskets) return input.preparation.title;
  return isDataset(input) ? 'a dataset' : describeInput(input);
}

/** @internal Whatever is read goes by its name, without its folder or its contents. */
export function originOf(command: Command, input: AnyInput, given: object): Origin {
  const rows = optionsOf(command);
  const options = Object.entries(given).map(([name, value]) => {
    const kind = rows.get(name)?.kind as Kind;
    if (value === undefined || !READ.includes(kind)) return [name, value];
    return [name, kind === 'input' || typeof value === 'string' ? titleOf(value) : `a list of ${kind}`];
  });
  return { command, title: titleOf(input), options: Object.fromEntries(options) };
}
