import { groupBy } from '../model/arrays.js';
import { plural } from '../model/text.js';
import { type GridCell, isExact } from './grid.js';
import { thresholdOf } from './rows.js';

/** Throws unless all exact runs of one threshold on one share of the data wrote the same bytes. */
export function checkAgreement(cells: GridCell[]): void {
  for (const group of groupBy(cells, (cell) => [thresholdOf(cell), cell.share])) {
    const exact = group
      .filter(isExact)
      .flatMap(({ trial, runs }) => runs.map((run) => ({ ...run, options: trial.options })));
    const results = groupBy(exact, ({ digest }) => digest);
    if (results.length < 2) continue;
    const lines = results.map(
      ([{ options, summary, digest }]) =>
        `  ${options.algorithm ?? 'auto'}, ${plural(summary.partitions, 'partition')}, ${plural(summary.workers, 'worker')}: ` +
        `${plural(summary.rows ?? 0, 'itemset')}, digest ${digest}`,
    );
    const cause = 'Unless the input changed during the sweep, this is a bug in basketmill. Please report it.';
    const message = [`Exact runs DISAGREE at ${thresholdOf(group[0])}:`, ...lines, cause].join('\n');
    throw Object.assign(new Error(message), { code: 'RESULTS_DIFFER' });
  }
}
