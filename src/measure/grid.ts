// Turns lists of settings into the cells of a sweep.

import { withAlgorithm } from '../api/itemsets/mining-options.js';
import { checkOptions } from '../api/options/check-options.js';
import { checkSettings } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import type { MineOptions } from '../model/options/types.generated.js';
import type { Cell } from './rounds.js';
import type { Trial } from './trial.js';

export type Threshold = Pick<MineOptions, 'support' | 'minCount'>;

/** `undefined` in a list stands for the default. */
export interface Grid {
  algorithms: MineOptions['algorithm'][];
  partitions: (number | undefined)[];
  workers: (number | undefined)[];
  thresholds: Threshold[];
  /** Of the baskets, from the first on. */
  shares: number[];
}

export interface GridCell extends Cell {
  share: number;
}

const MOST_CELLS = 1000;

/** Even with verified counts, a sample may lack itemsets. */
export const isExact = ({ trial }: GridCell): boolean => trial.options.algorithm !== 'sample';

/** The workers that a run will have. Only a cluster can say how many it gives. */
export function workersFor(options: MineOptions): number | undefined {
  return options.master === undefined ? checkSettings(options).workers : options.workers;
}

export function cellsOf({ job, input, options }: Trial, grid: Grid): GridCell[] {
  // Values that come to the same count, such as auto and 2, make one cell.
  const counts = grid.workers.map((workers) => workersFor(checkOptions({ ...options, workers }, 'mine', 'library')));
  const workerCounts = grid.workers.filter((_, index) => counts.indexOf(counts[index]) === index);
  const axes: MineOptions[][] = [
    grid.thresholds,
    grid.algorithms.map((algorithm) => ({ algorithm })),
    workerCounts.map((workers) => ({ workers })),
    grid.partitions.map((partitions) => ({ partitions })),
  ];
  const count = axes.reduce((product, axis) => product * axis.length, grid.shares.length);
  if (count > MOST_CELLS) {
    throw new UsageError(`The lists make ${count} cells, and a sweep takes ${MOST_CELLS} at most. Shorten them.`);
  }
  const settings = axes.reduce((all, axis) => all.flatMap((a) => axis.map((b) => ({ ...a, ...b }))), [options]);
  // A flag such as --buckets goes to the algorithms that take it. If none does, it stays, to be refused.
  const fitted = settings.map((setting) => withAlgorithm(setting, setting.algorithm));
  const given = (Object.keys(options) as (keyof MineOptions)[]).filter((name) => options[name] !== undefined);
  const allTaken = given.every((name) => fitted.some((setting) => setting[name] !== undefined));
  return grid.shares.flatMap((share) =>
    (allTaken ? fitted : settings).map((setting) => ({
      share,
      trial: { job, input, options: { ...setting } },
      runs: [],
    })),
  );
}
