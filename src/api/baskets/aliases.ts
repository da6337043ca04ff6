import { findAliases } from '../../../jobs/aliases.js';
import { type ByteStream, type ContextOptions, withOutput } from '../../engine/index.js';
import { inputWarnings } from '../../input/baskets/basket-source.js';
import { countedItems, everyItem, vocabularyOf } from '../../input/baskets/count-items.js';
import { openInput } from '../../input/baskets/open-input.js';
import { checkInputOptions, type InputOptions } from '../../input/options.js';
import { gatherSources, pathsRead } from '../../input/sources/sources.js';
import { UsageError, wholeNumber } from '../../model/errors.js';
import { PROPOSAL_HEADER } from '../../model/results/aliases.js';
import type { StageReport } from '../../model/results/reports.js';
import type { Counted } from '../../model/results/results.js';
import { PROPOSALS, proposalLines } from '../../output/alias-lines.js';
import { chooseFormat } from '../../output/choose-format.js';
import { writeText } from '../../output/files/text-file.js';
import { scanBaskets } from '../../planning/first-pass.js';
import { withContext } from '../run/context.js';

export interface AliasOptions extends InputOptions, ContextOptions {
  minCount?: number;
  distance?: number;
  output: string | ByteStream;
}

export interface AliasSummary {
  proposals: number;
  warnings: string[];
  stages: readonly StageReport[];
}

/** Writes the items that may be misspellings of frequent ones, as a file for `--aliases`. */
export async function writeAliases(input: string[], options: AliasOptions): Promise<AliasSummary> {
  checkInputOptions(options);
  if (options.minCount === undefined) {
    throw new UsageError('Say in how many baskets a right spelling must be, as in --min-count 100.');
  }
  const minCount = wholeNumber('--min-count', options.minCount, 1);
  const distance = wholeNumber('--distance', options.distance ?? 1, 1, 2);
  const { gzip, warnings: aboutOutput } = chooseFormat(options.output, undefined, { formats: ['csv'], usual: 'csv' });
  const paths = pathsRead(input, options);
  return withContext(options, (context, runtime) => {
    for (const path of paths) runtime.inputPaths.add(path);
    runtime.expect('long');
    return withOutput(runtime, options.output, async (output) => {
      const opened = await openInput(context, await gatherSources(context, input), {
        ...options,
        holdsEveryItem: true,
      });
      const scan = await opened.read((source) => scanBaskets({ context, source, threshold: () => minCount }));
      const { items, counts } = vocabularyOf(scan, minCount);
      const frequent = items.map((item, rank): Counted => [item, counts[rank]]);
      scan.scanned.uncache();
      // That pass has counted only the items that could be frequent.
      const everything = await context.broadcast({ ...scan.plan, admitted: everyItem() });
      const occurrences = (await scan.source.scan(everything, false)).mapPartitions(countedItems);
      const proposals = await findAliases(
        occurrences.coalesce(context.partitionsFor(scan.source.bytes)),
        frequent,
        distance,
      );
      const counters = context.counters();
      const lines = proposals.mapPartitions(proposalLines, counters).named('write aliases');
      await writeText(lines, output, { head: `${PROPOSAL_HEADER}\n`, gzip }, { ordered: true });
      return {
        proposals: counters.get(PROPOSALS),
        warnings: [...inputWarnings(scan.source, scan.skippedRows), ...aboutOutput],
        stages: context.stages,
      };
    });
  });
}
