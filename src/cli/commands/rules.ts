import { checkOptions } from '../../api/options/check-options.js';
import { checkMeasures } from '../../api/rules/rule-options.js';
import { ruleQuestion } from '../../api/rules/rules.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { ruleHeader, ruleTableLine } from '../../output/rule-lines.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { watchForCtrlC } from '../terminal/ctrl-c-watch.js';
import { present } from '../terminal/present.js';
import { closeResults } from '../terminal/views.js';

const SHORT_RUN_MILLISECONDS = 500;

export async function run(call: Call<'rules'>): Promise<void> {
  const { options: given, typed } = call;
  // Other miners call the two thresholds by these names.
  const confidence = given.confidence ?? typed['min-confidence'];
  const support = given.support ?? (given.minCount === undefined ? typed['min-support'] : undefined);
  const options = { ...given, ...checkOptions({ confidence, support }, 'rules', 'cli') } as RuleOptions;
  // Saved itemsets reach the driver without a stage.
  setTimeout(watchForCtrlC, SHORT_RUN_MILLISECONDS).unref();
  await present(ruleQuestion(inputsOf(call), options), given, {
    rows: options.top,
    table({ rows, summary: { baskets, approximate } }) {
      const style = { format: 'table', baskets, approximate, ...checkMeasures(options) } as const;
      return ruleHeader(style) + rows.map((rule) => ruleTableLine(rule, style)).join('');
    },
    closing: (summary) => closeResults(summary, 'rule'),
  });
}
