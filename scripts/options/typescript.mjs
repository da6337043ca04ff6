// The options' types in TypeScript.
import { BINARY_FORMATS, describeOption, NOTICE, OPTIONS, optionsOf, quoted, rowsOf, TYPES } from './table.mjs';

function typeOf({ kind, choices, several }) {
  const texts = kind === 'format' ? choices.filter((name) => ![...BINARY_FORMATS, 'saved'].includes(name)) : [];
  const type =
    choices && kind !== 'measure'
      ? quoted([...choices, ...texts.map((name) => `${name}.gz`)]).join(' | ')
      : TYPES[kind][0];
  return several ? `${type} | readonly (${type})[]` : type;
}

function publicFields(rows) {
  return rows.flatMap((row) => [
    `/** ${describeOption('javascript', row)}. */`,
    `${row.name}${row.required || row.kind === 'output' ? '' : '?'}: ${typeOf(row)};`,
  ]);
}

const ofLibrary = (command) => publicFields(rowsOf(command, 'library'));
const ofWriter = (command) =>
  publicFields(rowsOf(command, 'writer').filter(({ name }) => !optionsOf(command, 'library').has(name)));

function byCommand(fieldOf) {
  const commands = [...new Set(OPTIONS.flatMap((row) => row.commands))];
  return commands.map((command) => `${command}: { ${rowsOf(command).flatMap(fieldOf).join('; ')} };`);
}

export function typeScript() {
  const interfaces = {
    ContextOptions: ofLibrary('run'),
    InputOptions: ofLibrary('contextBaskets'),
    RecordOptions: ofLibrary('contextRecords'),
    MineOptions: ofLibrary('mine'),
    RuleOptions: ofLibrary('rules'),
    CompareOptions: ofLibrary('compare'),
    SequenceOptions: ofLibrary('sequences'),
    CountOptions: ofLibrary('count'),
    EvaluateOptions: ofLibrary('evaluate'),
    PrepareOptions: ofLibrary('prepare'),
    BasketOptions: ofLibrary('baskets'),
    RecommendOptions: ofLibrary('recommendOne'),
    RecommendAllOptions: ofLibrary('recommend'),
    WriteOptions: ofWriter('mine'),
    WriteComparisonOptions: ofWriter('compare'),
    WriteSequencesOptions: ofWriter('sequences'),
    WriteCountsOptions: ofWriter('count'),
    TableOptions: ofWriter('baskets'),
    CommandOptions: byCommand((row) => `${row.name}?: ${typeOf(row)}`),
    Defaults: byCommand((row) => ('default' in row ? `${row.name}: ${typeOf(row)}` : [])),
  };
  const declarations = Object.entries(interfaces).map(
    ([name, fields]) => `\nexport interface ${name} {\n  ${fields.join('\n  ')}\n}\n`,
  );
  return `// ${NOTICE}
import type { GivenItemsets } from '../results/item-lists.js';
import type { Measure } from '../results/measures.js';
import type { Progress } from '../results/reports.js';
import type { GivenRules } from '../results/rule-list.js';
import type { ByteStream, OtherInput, Wanted } from './rows.js';

export type OptionName = ${quoted([...new Set(OPTIONS.map(({ name }) => name))]).join(' | ')};
${declarations.join('')}`;
}
