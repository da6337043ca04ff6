import { runEvaluation } from '../../api/evaluate/run-evaluation.js';
import type { EvaluateOptions } from '../../api/options/option-types.js';
import { checkApart } from '../../api/run/delivery.js';
import { withOutput } from '../../engine/index.js';
import { chooseFormat } from '../../output/choose-format.js';
import { describeEvaluation, evaluationTable } from '../../output/evaluation-lines.js';
import { evaluationRows } from '../../output/evaluation-table.js';
import { explainStages } from '../../output/explain.js';
import { writeText } from '../../output/files/text-file.js';
import { TABLE_FORMATS } from '../../output/formats.js';
import { writeTable } from '../../output/tables/write-table.js';
import type { Command } from '../command.js';
import {
  ENGINE_FLAGS,
  type Flags,
  grouped,
  number,
  OUTPUT_FILE,
  type Parsed,
  pick,
  repeatable,
  text,
} from '../flags.js';
import { list } from '../grid-flags.js';
import { INPUT_FLAGS, inputs } from '../input-flags.js';
import { MINING_FLAGS } from '../mining-flags.js';
import { RULE_FLAGS, ruleOptions } from '../rule-flags.js';
import { mineOptions, warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const FORMATS = ['table', ...TABLE_FORMATS] as const;

const EVALUATE_FLAGS: Flags = grouped('Evaluating:', {
  support: repeatable('Thresholds to try, as shares of the baskets: 1%,0.5%'),
  'min-count': repeatable('Thresholds to try, as numbers of baskets'),
  confidence: repeatable('Confidences to try with each: 0.1,0.3 (required)'),
  top: number('How many items to recommend for a basket (default: 5)'),
  'sort-by': text('The measure that ranks them (default: confidence)'),
  folds: number('How many folds (default: 5)'),
  seed: number('The same seed gives the same folds and hidden items (default: 1)'),
  'max-results': number('Refuse a fold with more rules than this (default: 5000000)'),
});

const OUTPUT_FLAGS: Flags = grouped('Output:', {
  format: text(`${FORMATS.join(', ')} (default: from the file name, or table)`),
  output: OUTPUT_FILE,
  report: text('Also write an HTML report to this file'),
});

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const { format: asked, output = '-', report } = pick<Record<string, string | undefined>>(argv, OUTPUT_FLAGS);
  checkApart(output, report);
  const destination = output === '-' ? process.stdout : output;
  const { format, gzip, warnings } = chooseFormat(destination, asked, { formats: FORMATS, usual: 'table' });
  const options: EvaluateOptions = {
    ...mineOptions(argv, signal),
    ...ruleOptions(argv),
    support: list(argv, 'support', String),
    minCount: list(argv, 'min-count', Number),
    confidence: list(argv, 'confidence', String) ?? [],
    folds: argv.folds as number | undefined,
  };
  // A bar would be drawn over the result.
  const onProgress = options.onProgress;
  let isWriting = false;
  options.onProgress &&= (progress) => isWriting || onProgress?.(progress);
  const evaluation = await runEvaluation(inputs(argv), options, ({ context, runtime }, work) =>
    withOutput(runtime, destination, async (file) => {
      const found = await work();
      isWriting = true;
      clearProgress();
      if (format === 'table') {
        const text = context.parallelize([Buffer.from(evaluationTable(found))], 1);
        await writeText(text, file, { gzip }, { ordered: true });
      } else {
        await writeTable(evaluationRows(context, found), file, { format, gzip });
      }
      return found;
    }),
  );
  if (argv.explain) process.stderr.write(explainStages(evaluation.stages));
  warn([...evaluation.warnings, ...warnings]);
  if (!argv.quiet)
    process.stderr.write(`${output === '-' || argv.explain ? '\n' : ''}${describeEvaluation(evaluation)}`);
}

// A bound on either would silently override the thresholds that the scores are shown under.
const { measures, 'min-support': minSupport, 'min-confidence': minConfidence, ...FILTER_FLAGS } = RULE_FLAGS;

export const command: Command = {
  usage: 'evaluate INPUT... --support 1%,0.5% --confidence 0.1,0.3 [flags]',
  // Its own flags come first in the help, and also replace those of the same names.
  flags: {
    ...EVALUATE_FLAGS,
    ...OUTPUT_FLAGS,
    ...FILTER_FLAGS,
    ...MINING_FLAGS,
    ...INPUT_FLAGS,
    ...ENGINE_FLAGS,
    ...EVALUATE_FLAGS,
  },
  run,
};
