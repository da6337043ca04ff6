// Turns lists of settings into the cells of a sweep.

import { withAlgorithm } from '../api/itemsets/mining-options.js';
import { checkOptions } from '../api/options/check-options.js';
import { checkSettings } from '../engine/index.js';
import { groupBy } from '../model/arrays.js';
import { UsageError } from '../model/errors.js';
import type { MineOptions } from '../model/options/types.generated.js';
import type { Cell } from './rounds.js';
import type { Trial } from './trial.js';

type Listed = 'algorithm' | 'localMiner' | 'buckets' | 'memory' | 'workers' | 'partitions';

/** `undefined` in a list stands for the default. */
export type Grid = { [Name in Listed]: MineOptions[Name][] } & {
  thresholds: Pick<MineOptions, 'support' | 'minCount'>[];
  /** Of the baskets, from the first on. */
  shares: number[];
};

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

/** Every way to take one object from each list, merged. `besides` is the number of ways in which each will be used. */
export function combinations<T extends object>(lists: T[][], besides = 1): T[] {
  const count = lists.reduce((product, list) => product * list.length, besides);
  if (count > MOST_CELLS) {
    throw new UsageError(`The lists make ${count} cells, and a sweep takes ${MOST_CELLS} at most. Shorten them.`);
  }
  return lists.reduce((all, list) => all.flatMap((a) => list.map((b) => ({ ...a, ...b }))), [{} as T]);
}

const distinct = (all: MineOptions[], keyOf: (one: MineOptions) => unknown): MineOptions[] =>
  groupBy(all, keyOf).map(([first]) => first);

const axisOf = (grid: Grid, name: Listed): MineOptions[] => grid[name].map((value) => ({ [name]: value }));

/** A flag such as --buckets goes to the algorithms that take it. If none does, it stays, to be refused. */
function methodsOf(options: MineOptions, grid: Grid): MineOptions[] {
  const asked = combinations([
    [options],
    axisOf(grid, 'algorithm'),
    axisOf(grid, 'localMiner'),
    axisOf(grid, 'buckets'),
  ]);
  const fitted = asked.map((method) => withAlgorithm(method, method.algorithm));
  const given = (methods: MineOptions[]): number =>
    new Set(
      methods.flatMap((method) => Object.entries(method).flatMap(([name, value]) => (value === undefined ? [] : name))),
    ).size;
  const methods = given(fitted) === given(asked) ? fitted : asked;
  return distinct(methods, ({ algorithm, localMiner, buckets }) => [algorithm, localMiner, buckets]);
}

/** Values that come to the same, such as auto and 2 workers, make one cell. */
function machinesOf(options: MineOptions, grid: Grid): MineOptions[] {
  return distinct(combinations([axisOf(grid, 'memory'), axisOf(grid, 'workers')]), (machine) => {
    const checked = checkOptions({ ...options, ...machine }, 'mine', 'library');
    return [checkSettings(checked).memory, workersFor(checked)];
  });
}

/** The `bases` have the same options, and differ in their job or its arguments. */
export function cellsOf(bases: Trial[], grid: Grid): GridCell[] {
  const [{ options }] = bases;
  const axes = [grid.thresholds, methodsOf(options, grid), machinesOf(options, grid), axisOf(grid, 'partitions')];
  const settings = combinations<MineOptions>(axes, bases.length * grid.shares.length);
  return grid.shares.flatMap((share) =>
    bases.flatMap((base) =>
      settings.map((setting) => ({ share, trial: { ...base, options: { ...setting } }, runs: [] })),
    ),
  );
}
