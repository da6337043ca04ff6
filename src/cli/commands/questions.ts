// The commands that only present a question.

import { aliasQuestion } from '../../api/baskets/aliases.js';
import { basketQuestion } from '../../api/baskets/baskets.js';
import { countQuestion, measuresToCount } from '../../api/count/count.js';
import { evaluateQuestion } from '../../api/evaluate/evaluate.js';
import { compareQuestion } from '../../api/groups/compare.js';
import {
  checkGroupOptions,
  type GroupCommand,
  type GroupOptions,
  isAboutGroupsOrValues,
} from '../../api/groups/group-options.js';
import { itemsetQuestion } from '../../api/itemsets/mine.js';
import { checkOptions } from '../../api/options/check-options.js';
import { checkMeasures } from '../../api/rules/rule-options.js';
import { ruleQuestion } from '../../api/rules/rules.js';
import { UsageError } from '../../model/errors.js';
import { boundOption, option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import type { Summary } from '../../model/results/results.js';
import { formatCount, formatDuration, plural, printable } from '../../model/text.js';
import { countedHeader, countedLines } from '../../output/counted-rows.js';
import { describeEvaluation, evaluationTable } from '../../output/evaluation-lines.js';
import { tableOfGroups } from '../../output/group-results.js';
import { formatItemset, itemsetHeader } from '../../output/itemset-results.js';
import { ruleHeader, ruleLine } from '../../output/rule-results.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { watchForCtrlC } from '../terminal/ctrl-c-watch.js';
import { present } from '../terminal/present.js';
import { alignedCells, closeResults, closeTable, describeRun, SEE_INSPECT } from '../terminal/views.js';

function groupTable(command: GroupCommand, options: GroupOptions, rows: object[], { groups }: Summary): string {
  const { style } = checkGroupOptions(command, [], options, 0);
  const [head, lineOf] = tableOfGroups({ ...style, groups: groups?.map(({ group }) => group) });
  return head + rows.map(lineOf).join('');
}

export async function mine(call: Call<'mine'>): Promise<void> {
  await present(itemsetQuestion(inputsOf(call), call.options), call.options, {
    rows: call.options.by === undefined ? call.options.top : undefined,
    table({ rows, summary }) {
      if (isAboutGroupsOrValues(call.options)) return groupTable('mine', call.options, rows, summary);
      const { baskets, approximate } = summary;
      const style = { format: 'table', baskets, approximate } as const;
      return itemsetHeader(style) + rows.map(({ items, count }) => formatItemset(items, count, style)).join('');
    },
    closing: (summary) => closeResults(summary, 'itemset'),
  });
}

const SHORT_RUN_MILLISECONDS = 500;

export async function rules(call: Call<'rules'>): Promise<void> {
  const { options: given, typed } = call;
  // Other miners call the two thresholds by these names.
  const confidence = given.confidence ?? typed['min-confidence'];
  const support = given.support ?? (given.minCount === undefined ? typed['min-support'] : undefined);
  const options = { ...given, ...checkOptions({ confidence, support }, 'rules', 'cli') } as RuleOptions;
  // Saved itemsets reach the driver without a stage.
  setTimeout(watchForCtrlC, SHORT_RUN_MILLISECONDS).unref();
  await present(ruleQuestion(inputsOf(call), options), given, {
    rows: options.by === undefined ? options.top : undefined,
    table({ rows, summary }) {
      if (isAboutGroupsOrValues(options)) return groupTable('rules', options, rows, summary);
      const { baskets, approximate } = summary;
      const style = { format: 'table', baskets, approximate, ...checkMeasures(options) } as const;
      return ruleHeader(style) + rows.map((rule) => ruleLine(rule, style)).join('');
    },
    closing: (summary) => closeResults(summary, 'rule'),
  });
}

export async function compare(call: Call<'compare'>): Promise<void> {
  const { options } = call;
  await present(compareQuestion(inputsOf(call), options), options, {
    rows: options.top,
    table: ({ rows, summary }) => groupTable('compare', options, rows, summary),
    closing: (summary) =>
      `${describeRun(summary, options.confidence === undefined ? 'itemset' : 'rule')}\n${printable(summary.finding)}\n`,
  });
}

export async function count(call: Call<'count'>): Promise<void> {
  const { options } = call;
  await present(countQuestion(inputsOf(call), options), options, {
    table({ rows, summary: { baskets } }) {
      const style = { baskets, ofRules: measuresToCount(options) };
      return countedHeader(style, 'table') + countedLines(rows, style, 'table');
    },
    closing(summary) {
      const rows = plural(summary.rows, options.rules === undefined ? 'itemset' : 'rule');
      return closeTable(`${rows} counted in ${plural(summary.baskets, 'basket')}`, summary);
    },
  });
}

export async function evaluate(call: Call<'evaluate'>): Promise<void> {
  // A bound on either would silently override the thresholds that the scores are shown under.
  for (const name of ['support', 'confidence'] as const)
    if (call.options.min?.[name] !== undefined)
      throw new UsageError(`evaluate has no flag ${boundOption('min', name)}. Did you mean ${option(name)}?`);
  await present(evaluateQuestion(inputsOf(call), call.options), call.options, {
    table: ({ summary }) => evaluationTable(summary),
    closing: describeEvaluation,
  });
}

export async function baskets(call: Call<'baskets'>): Promise<void> {
  const { options } = call;
  await present(basketQuestion(inputsOf(call), options), options, {
    table: alignedCells,
    closing: (summary) =>
      closeTable(
        `${options.containing ? `${formatCount(summary.rows)} of ` : ''}${plural(summary.baskets, 'basket')}`,
        summary,
      ),
  });
}

export async function aliases(call: Call<'aliases'>): Promise<void> {
  await present(aliasQuestion(inputsOf(call), call.options), call.options, {
    closing({ proposals, milliseconds }) {
      const advice =
        proposals > 0
          ? `Delete the lines that are wrong, and give the file to ${option('aliases')}.`
          : `Try a lower ${option('minCount')}, or ${option('distance', 2)}. ${SEE_INSPECT}.`;
      return `${plural(proposals, 'proposal')} in ${formatDuration(milliseconds)}. ${advice}\n`;
    },
  });
}
