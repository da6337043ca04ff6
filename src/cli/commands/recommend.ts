import {
  checkRanking,
  type Recommendation,
  type RecommendOptions,
  recommendFor,
} from '../../api/recommend/recommend.js';
import { sendRecommendations } from '../../api/recommend/send-recommendations.js';
import type { RecommendSummary } from '../../api/run/table-types.js';
import { oneOf, UsageError } from '../../model/errors.js';
import { MEASURES, type Measure } from '../../model/results/measures.js';
import { alignColumns, csvText, formatCount, formatPercent, plural, printable } from '../../model/text.js';
import { setMarks, spellItem, TABLE_FORMATS } from '../../output/formats.js';
import { shownMeasures } from '../../output/recommendation-table.js';
import type { Command } from '../command.js';
import {
  ENGINE_FLAGS,
  type Flags,
  grouped,
  number,
  OUTPUT_FILE,
  operands,
  type Parsed,
  pick,
  repeatable,
  text,
} from '../flags.js';
import { INPUT_FLAGS, inputOptions } from '../input-flags.js';
import { warn } from '../terminal/present.js';
import { figure, presentTable } from '../terminal/present-table.js';

const RANKING_FLAGS: Flags = {
  'sort-by': text(`${MEASURES.join(', ')} (default: confidence)`),
  top: number('Only the first K items for a basket'),
};

const MANY_BASKETS_FLAGS: Flags = {
  ...grouped('Many baskets:', {
    baskets: repeatable('Recommend for every basket of this file, folder or URL, or of - for standard input'),
    output: OUTPUT_FILE,
  }),
  ...INPUT_FLAGS,
  ...ENGINE_FLAGS,
};

function lines(found: Recommendation[], format: 'table' | 'csv' | 'jsonl', sortBy: Measure): string[] {
  if (format === 'jsonl') return found.map((recommendation) => JSON.stringify(recommendation));
  const [open, separator, close] = setMarks(format);
  const side = (items: string[]): string => open + items.map((item) => spellItem(item, format)).join(separator) + close;
  const measures = shownMeasures(sortBy);
  const rows = found.map(({ item, rule }) => {
    const values = measures.map((measure) => {
      const value = rule[measure] as number;
      return format === 'csv' && Number.isFinite(value) ? String(value) : figure(measure, value);
    });
    return [
      format === 'csv' ? csvText(item) : spellItem(item, format),
      ...values,
      String(rule.count),
      side(rule.antecedent),
      side(rule.consequent),
    ];
  });
  const all = [['item', ...measures, 'count', 'antecedent', 'consequent'], ...rows];
  return format === 'csv'
    ? all.map((row) => row.join(','))
    : alignColumns(all, `l${'r'.repeat(measures.length + 1)}ll`);
}

async function recommendForOne(argv: Parsed, signal: AbortSignal): Promise<void> {
  const stray = Object.entries(MANY_BASKETS_FLAGS).find(
    ([name, flag]) => Object.keys(pick(argv, { [name]: flag })).length,
  );
  if (stray) throw new UsageError(`--${stray[0]} is for many baskets. Drop it, or name their file with --baskets.`);
  const [path, ...basket] = operands(argv);
  if (path === undefined || basket.length === 0)
    throw new UsageError('Name the saved rules and the basket, as in: basketmill recommend rules.jsonl bread butter');
  const format = oneOf('--format', argv.format ?? 'table', ['table', 'csv', 'jsonl']);
  const options = pick<RecommendOptions>(argv, RANKING_FLAGS);
  const found = await recommendFor(path, basket, { ...options, signal }, warn);
  if (found.length === 0)
    process.stderr.write(
      `No rule applies to the items ${printable(JSON.stringify(basket))}. Give each as a word of its own, spelled as in the rules, or name a file of baskets with --baskets.\n`,
    );
  else process.stdout.write(`${lines(found, format, checkRanking(options).sortBy).join('\n')}\n`);
}

function describe({ recommendations, served, baskets, rules }: RecommendSummary): string {
  const share = baskets > 0 ? ` (${formatPercent(served / baskets)})` : '';
  const reached = `${formatCount(served)} of ${plural(baskets, 'basket')}${share}`;
  return `${plural(recommendations, 'recommendation')} for ${reached}, from ${plural(rules, 'rule')}`;
}

function recommendForMany(argv: Parsed, signal: AbortSignal): Promise<void> {
  const [path, ...others] = operands(argv);
  if (path === undefined)
    throw new UsageError('Name the saved rules, as in: basketmill recommend rules.jsonl --baskets orders.csv');
  if (others.length > 0) {
    throw new UsageError(
      `"${others[0]}" does not go with --baskets. Give either the items of one basket, or --baskets before each input.`,
    );
  }
  const options = { ...pick<RecommendOptions>(argv, RANKING_FLAGS), ...inputOptions(argv) };
  return presentTable(
    argv,
    signal,
    (engine, sink) => sendRecommendations(path, argv.baskets as string[], { ...engine, ...options }, sink),
    describe,
  );
}

export const command: Command = {
  usage: 'recommend RULES (ITEM... | --baskets INPUT) [flags]',
  flags: {
    ...grouped('Recommendations:', {
      ...RANKING_FLAGS,
      format: text(
        `table (default), csv or jsonl. With --baskets: ${TABLE_FORMATS.join(', ')} (default: from the file name, or csv)`,
      ),
    }),
    ...MANY_BASKETS_FLAGS,
  },
  run: (argv, signal) => (argv.baskets === undefined ? recommendForOne : recommendForMany)(argv, signal),
};
