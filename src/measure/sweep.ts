import { groupBy } from '../model/arrays.js';
import { UsageError } from '../model/errors.js';
import { withDefaults } from '../model/options/lookup.js';
import { option } from '../model/options/spelling.js';
import type { CommandOptions } from '../model/options/types.generated.js';
import { plural } from '../model/text.js';
import { cellsOf, type Grid, type GridCell, isExact } from './grid.js';
import { inTurn, takeTurn } from './rounds.js';
import { provenanceOf, type Row, rowsOf, thresholdOf } from './rows.js';
import { checkTrial, countBaskets, refuseStreams, toError, withCompiledJob, withFixedInput } from './survey.js';
import type { Trial } from './trial.js';

/**
 * Runs every cell of the grid on each of the `bases`, of which only jobs have several. `onRows` gets the rows so far
 * after each run, so that none is lost if the sweep is.
 */
export async function sweep(
  bases: Trial[],
  grid: Grid,
  options: CommandOptions['bench'],
  onRows: (rows: Row[]) => Promise<void>,
): Promise<void> {
  const { repeats, warmups, timeLimit } = withDefaults('bench', options);
  const limit = 1000 * timeLimit;
  const [base] = bases;
  bases.forEach(refuseStreams);
  const cells = cellsOf(bases.map(withFixedInput), grid);
  for (const { trial } of cells) checkTrial(trial);
  for (const cell of cells) cell.trial = await withCompiledJob(cell.trial);
  const provenance = provenanceOf(base);

  const total = cells.length * (warmups + repeats);
  base.options.onProgress?.({ stage: 'measuring', done: 0, total });
  const counting = { ...base, options: { ...base.options, memory: grid.memory[0] } };
  if (base.job === undefined) applyShares(cells, await countBaskets(counting, limit));
  for (let round = 0; round < warmups + repeats; round++) {
    for (const [place, cell] of inTurn(cells, round).entries()) {
      if (cell.ended) continue;
      await takeTurn(cell, limit, round >= warmups);
      base.options.onProgress?.({ stage: 'measuring', done: round * cells.length + place + 1, total });
      if (cells.some(({ runs, ended }) => runs.length > 0 || ended)) await onRows(rowsOf(cells, provenance));
      checkAgreement(cells);
    }
  }
  const [{ ended }] = cells;
  if (ended?.status === 'failed' && cells.every((cell) => cell.ended?.status === 'failed')) throw toError(ended);
}

function applyShares(cells: GridCell[], baskets: number | undefined): void {
  for (const { share, trial } of cells.filter((cell) => cell.share < 1)) {
    if (baskets === undefined) {
      throw new UsageError(
        `${option('share')} needs the number of baskets, and counting them took too long. Raise ${option('timeLimit')}.`,
      );
    }
    trial.options.limit = Math.max(1, Math.round(share * baskets));
  }
}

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
