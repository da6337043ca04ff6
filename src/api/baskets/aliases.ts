import { findAliases, PROPOSALS, proposalLines } from '../../../jobs/analyses/aliases.js';
import { inputWarnings } from '../../input/baskets/basket-source.js';
import { countedItems, everyItem, vocabularyOf } from '../../input/baskets/count-items.js';
import { openInput } from '../../input/baskets/open-input.js';
import { checkInputOptions } from '../../input/options.js';
import { gatherSources } from '../../input/sources/sources.js';
import { UsageError } from '../../model/errors.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { CommandOptions } from '../../model/options/types.generated.js';
import { PROPOSAL_HEADER } from '../../model/results/aliases.js';
import type { Counted } from '../../model/results/results.js';
import { writeText } from '../../output/files/text-file.js';
import { scanBaskets } from '../../planning/first-pass.js';
import type { Question, Run } from '../run/question.js';

type AliasOptions = CommandOptions['aliases'];

/** The items that may be misspellings of frequent ones, as a file for `aliases`. They can only be written. */
export function aliasQuestion(
  input: string[],
  options: AliasOptions,
): Question<never, { proposals: number; warnings: string[] }> {
  checkInputOptions(options);
  const { minCount, distance } = withDefaults('aliases', options);
  if (minCount === undefined)
    throw new UsageError(`Say in how many baskets a right spelling must be, as in ${option('minCount', 100)}.`);
  return {
    command: 'aliases',
    input,
    options,
    async answer({ context, runtime, file }) {
      const { output, gzip } = file as NonNullable<Run['file']>;
      runtime.expect('long');
      const sources = await gatherSources(context, input);
      const opened = await openInput(context, sources, { ...options, holdsEveryItem: true });
      const scan = await opened.read((source) => scanBaskets({ context, source, threshold: () => minCount }));
      const { items, counts } = vocabularyOf(scan, minCount);
      const frequent = items.map((item, rank): Counted => [item, counts[rank]]);
      scan.scanned.uncache();
      // That pass has counted only the items that could be frequent.
      const everything = await context.broadcast({ ...scan.plan, admitted: everyItem() });
      const occurrences = (await scan.source.scan(everything, false)).mapPartitions(countedItems);
      const partitions = context.partitionsFor(scan.source.bytes);
      const proposals = await findAliases(occurrences.coalesce(partitions), frequent, distance);
      const counters = context.counters();
      const lines = proposals.mapPartitions(proposalLines, counters).named('write aliases');
      await writeText(lines, output, { head: `${PROPOSAL_HEADER}\n`, gzip }, { ordered: true });
      const warnings = inputWarnings(scan.source, scan.skippedRows);
      return { rows: [], found: { proposals: counters.get(PROPOSALS), warnings } };
    },
  };
}
