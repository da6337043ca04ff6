import { checkOptions } from '../../api/options/check-options.js';
import { type Recommendation, rankingOf, recommendFor } from '../../api/recommend/recommend.js';
import { recommendQuestion } from '../../api/recommend/recommend-all.js';
import { listOf } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { OptionName } from '../../model/options/types.generated.js';
import type { RecommendSummary } from '../../model/results/keyed.js';
import { type AnyRule, numberOf } from '../../model/results/rule-list.js';
import { alignColumns, csvText, formatCount, formatPercent, plural, printable } from '../../model/text.js';
import { setMarks, spellItem } from '../../output/formats.js';
import { shownFields } from '../../output/recommendation-table.js';
import { flagsOf } from '../flags.js';
import type { Call } from '../parse-flags.js';
import { present, warn } from '../terminal/present.js';
import { alignedCells, closeTable, figure } from '../terminal/views.js';

function lines(found: Recommendation<AnyRule>[], format: 'table' | 'csv' | 'jsonl', sortBy: string): string[] {
  if (format === 'jsonl') return found.map((recommendation) => JSON.stringify(recommendation));
  const [open, separator, close] = setMarks(format);
  const side = (items: string[]): string => open + items.map((item) => spellItem(item, format)).join(separator) + close;
  const measures = shownFields(sortBy).filter((name) => found.some(({ rule }) => !Number.isNaN(numberOf(rule, name))));
  const rows = found.map(({ item, rule }) => {
    const values = measures.map((measure) => {
      const value = numberOf(rule, measure);
      return format === 'csv' && Number.isFinite(value) ? String(value) : figure(measure, value);
    });
    return [
      format === 'csv' ? csvText(item) : spellItem(item, format),
      ...values,
      side(rule.antecedent),
      side(rule.consequent),
    ];
  });
  const headings = measures.map(format === 'csv' ? csvText : printable);
  const all = [['item', ...headings, 'antecedent', 'consequent'], ...rows];
  return format === 'csv' ? all.map((row) => row.join(',')) : alignColumns(all, `l${'r'.repeat(measures.length)}ll`);
}

async function recommendForOne({ operands: [path, ...basket], options, typed }: Call<'recommend'>): Promise<void> {
  const stray = Object.keys(typed).find((flag) => !flagsOf('recommendOne').has(flag));
  if (stray)
    throw new UsageError(
      `${option(flagsOf('recommend').get(stray)?.row.name as OptionName)} is for many baskets. Drop it, or name their file with ${option('baskets')}.`,
    );
  if (path === undefined || basket.length === 0)
    throw new UsageError('Name the rules and the basket, as in: basketmill recommend rules.jsonl bread butter');
  const { format } = withDefaults('recommendOne', checkOptions({ format: options.format }, 'recommendOne', 'cli'));
  const found = await recommendFor(path, basket, options, warn);
  if (found.length === 0)
    process.stderr.write(
      `No rule applies to the items ${printable(JSON.stringify(basket))}. Give each as a word of its own, spelled as in the rules, or name a file of baskets with ${option('baskets')}.\n`,
    );
  else process.stdout.write(`${lines(found, format, rankingOf(options).sortBy).join('\n')}\n`);
}

function describe({ recommendations, served, baskets, rules }: RecommendSummary): string {
  const share = baskets > 0 ? ` (${formatPercent(served / baskets)})` : '';
  const reached = `${formatCount(served)} of ${plural(baskets, 'basket')}${share}`;
  return `${plural(recommendations, 'recommendation')} for ${reached}, from ${plural(rules, 'rule')}`;
}

async function recommendForMany({ operands: [path, ...others], options }: Call<'recommend'>): Promise<void> {
  if (path === undefined)
    throw new UsageError(`Name the rules, as in: basketmill recommend rules.jsonl ${option('baskets', 'orders.csv')}`);
  if (others.length > 0) {
    throw new UsageError(
      `"${others[0]}" does not go with ${option('baskets')}. Give either the items of one basket, or ${option('baskets')} before each input.`,
    );
  }
  await present(recommendQuestion(path, listOf(options.baskets), options), options, {
    table: alignedCells,
    closing: (summary) => closeTable(describe(summary), summary),
  });
}

export const run = (call: Call<'recommend'>): Promise<void> =>
  (call.options.baskets === undefined ? recommendForOne : recommendForMany)(call);
