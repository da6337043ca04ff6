// The reference page of the options.
import { NOTICE, nameIn, OPTION_GROUPS, partsOf, TYPES } from './table.mjs';

const COMMANDS =
  'mine rules compare sequences count evaluate recommend baskets inspect aliases bench tune generate run'.split(' ');
const ABSENT = { cli: 'Only a flag.', 'library,writer': 'Only in JavaScript.', 'cli,writer': 'Not in Python.' };

const listed = (commands) => commands.map((name) => `\`${name}\``).join(', ');
const takersAmong = (rows) => COMMANDS.filter((name) => rows.some(({ commands }) => commands.includes(name)));
const asMarkdown = (text) => text.replace(/--[\w-]+/g, '`$&`').replaceAll('*', '\\*');

function valueCell({ kind, least, most, choices, several }, form) {
  if (kind === 'measures' || (kind === 'measure' && choices.includes('leverage'))) {
    const others = ['ratio', 'value'].filter((name) => choices?.includes(name));
    return [`[${kind}](rules.md#measures)`, ...others].join(', ');
  }
  if (choices) return form;
  const range = most < 1e9 ? `${least} to ${most.toLocaleString('en')}` : `${least} or more`;
  const type = kind === 'whole' ? range : TYPES[kind][2];
  if (several) return `${type}, or several with commas`;
  if (kind === 'toggle' && form) return `on, ${asMarkdown(form)}`;
  return form && kind !== 'bounds' ? `\`${form}\`` : type;
}

function lineOf(row, commands) {
  const language = row.frontEnds?.includes('cli') === false ? 'javascript' : 'flags';
  const { help, form, usual = '' } = partsOf(language, row);
  const own = takersAmong([row]);
  const lacking = commands.filter((name) => !own.includes(name));
  const scope = own.length <= lacking.length ? `For ${listed(own)}.` : `Not for ${listed(lacking)}.`;
  const notes = [
    `${asMarkdown(help)}.`,
    own.length === 0 ? 'For `recommend` with one basket.' : lacking.length > 0 && scope,
    ABSENT[row.frontEnds],
    row.flag && `In code it is \`${row.name}\`.`,
  ];
  const cells = [`\`${nameIn(language, row)}\``, valueCell(row, form), row.required ? 'required' : usual];
  return `| ${cells.join(' | ')} | ${notes.filter(Boolean).join(' ')} |\n`;
}

function sectionOf([title, rows]) {
  const commands = takersAmong(rows);
  const head = '| option | value | default | meaning |\n| --- | --- | --- | --- |\n';
  return `\n## ${title}\n\nFor ${listed(commands)}.\n\n${head}${rows.map((row) => lineOf(row, commands)).join('')}`;
}

export function reference() {
  const isOfOneTask = ([, rows]) => Number(!takersAmong(rows).includes('rules'));
  const sections = Object.entries(OPTION_GROUPS).sort((a, b) => isOfOneTask(a) - isOfOneTask(b));
  return `<!-- ${NOTICE} -->

# Options

The flag \`--min-count\` is \`minCount\` in [the library](library.md) and \`min_count\` in [Python](python.md). The sections
from [Evaluating](#evaluating) on belong to single commands, and their rows replace earlier ones of the same name.

| value | as a flag | in JavaScript |
| --- | --- | --- |
| on or off | \`--header\`, \`--no-header\` | \`true\`, \`false\` |
| share | \`1%\` or \`0.01\` | \`'1%'\` or \`0.01\` |
| size | \`512M\`, \`4G\` | the same as text, or bytes |
| duration | \`3\`; for dates \`30d\`, \`12h\`, \`10m\`, \`5s\` | the same as text, or a number |
| list, \`A[,B]\` | the flag once for each value, or commas where they are shown | an array |
| table | a path | a path; in Python also a data frame |
| conditions | \`--where shop=A,B --where 'price>0'\` | \`where: { shop: ['A', 'B'], price: { '>': 0 } }\` |
| \`COL=N\`, \`KEY=VALUE\` | \`--bins 3 --bins age=4\` | \`bins: { '*': 3, age: 4 }\` |
| by measure | \`--min-lift 2\`, \`--max-odds-ratio 9\` | \`min: { lift: 2 }\`, \`max: { oddsRatio: 9 }\` |
${sections.map(sectionOf).join('')}`;
}
