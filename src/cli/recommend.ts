import { type Recommendation, type RecommendOptions, recommend } from '../api/recommend.js';
import { oneOf, UsageError } from '../model/errors.js';
import { MEASURES, type Measure } from '../model/measures.js';
import { alignColumns, csvText, printable } from '../model/text.js';
import { setMarks, spellItem } from '../output/formats.js';
import type { Command } from './command.js';
import { type Flags, number, operands, type Parsed, pick, text } from './flags.js';

const RANKING_FLAGS: Flags = {
  'sort-by': text(`${MEASURES.join(', ')} (default: confidence)`),
  top: number('Only the first K items'),
};

function lines(found: Recommendation[], format: 'table' | 'csv' | 'jsonl', sortBy: Measure): string[] {
  if (format === 'jsonl') return found.map((recommendation) => JSON.stringify(recommendation));
  const [open, separator, close] = setMarks(format);
  const side = (items: string[]): string => open + items.map((item) => spellItem(item, format)).join(separator) + close;
  const measures = [...new Set<Measure>(['confidence', 'lift', sortBy])];
  const rows = found.map(({ item, rule }) => {
    const values = measures.map((measure) =>
      !Number.isFinite(rule[measure]) ? 'inf' : format === 'csv' ? String(rule[measure]) : rule[measure].toFixed(3),
    );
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

async function showRecommendations(argv: Parsed, signal: AbortSignal): Promise<void> {
  const [path, ...basket] = operands(argv);
  if (path === undefined || basket.length === 0)
    throw new UsageError('Name the saved rules and the basket, as in: basketmill recommend rules.jsonl bread butter');
  const format = oneOf('--format', argv.format ?? 'table', ['table', 'csv', 'jsonl']);
  const options = pick<RecommendOptions>(argv, RANKING_FLAGS);
  const found = await recommend(path, basket, { ...options, signal });
  if (found.length === 0)
    process.stderr.write(
      `No rule applies to the items ${printable(JSON.stringify(basket))}. Give each as a word of its own, spelled as in the rules.\n`,
    );
  else process.stdout.write(`${lines(found, format, options.sortBy ?? 'confidence').join('\n')}\n`);
}

export const command: Command = {
  usage: 'recommend RULES ITEM... [flags]',
  flags: {
    ...RANKING_FLAGS,
    format: text('table, csv or jsonl (default: table)'),
  },
  run: showRecommendations,
};
