import { type Inspection, inspect } from '../../api/baskets/inspect.js';
import { listColumns } from '../../input/detect/columns.js';
import { NEEDS_COLUMNS } from '../../input/detect/layout/hints.js';
import { isMongoUrl } from '../../input/sources/mongo/mongo-url.js';
import { isRereadable } from '../../input/sources/paths.js';
import { errorCode } from '../../model/errors.js';
import { onlyThoseOf } from '../../model/options/lookup.js';
import { alignColumns, formatCount, formatPercent, plural, printable } from '../../model/text.js';
import { shareColumn, spellItem } from '../../output/formats.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const SHOWN_INPUTS = 5;
const SHOWN_ITEMS = 12;

function describe(found: Inspection): string[] {
  const { baskets, basketLength: length } = found;
  const section = (title: string, lines: string[]): string[] => ['', title, ...lines.map((line) => `  ${line}`)];
  const basketLine = (items: string[]): string =>
    items
      .slice(0, SHOWN_ITEMS)
      .map((item) => spellItem(item, 'table'))
      .join(', ') + (items.length > SHOWN_ITEMS ? `, and ${items.length - SHOWN_ITEMS} more` : '');
  return [
    ...found.inputs
      .slice(0, SHOWN_INPUTS)
      .flatMap(({ name, format, columns, decisions }) => [
        `${printable(name)}: ${format}`,
        ...(columns.length > 0 ? [`  columns: ${listColumns(columns)}`] : []),
        ...decisions.map((line) => `  ${printable(line)}`),
      ]),
    ...(found.inputs.length > SHOWN_INPUTS ? [`and ${plural(found.inputs.length - SHOWN_INPUTS, 'more input')}`] : []),
    ...(found.assumed ? section('Assumed', found.assumed.map(printable)) : []),
    '',
    `${plural(baskets, 'basket')} (${formatCount(found.emptyBaskets)} empty), ${plural(found.items, 'different item')}`,
    `Basket length: least ${length.least}, median ${length.median}, mean ${length.mean.toFixed(1)}, most ${length.most}`,
    ...section('First baskets', found.firstBaskets.map(basketLine)),
    ...section(
      'Top items',
      alignColumns(
        found.topItems.map(({ item, count }) => [formatCount(count), shareColumn(count / baskets), printable(item)]),
        'rrl',
      ),
    ),
    ...section(
      'Frequent items',
      alignColumns(
        [
          ['support', 'count', 'items'],
          ...found.thresholds.map(({ support, minCount, items }) => [
            formatPercent(support),
            formatCount(minCount),
            formatCount(items),
          ]),
        ],
        'rrr',
      ),
    ),
  ];
}

export async function run(call: Call<'inspect'>): Promise<void> {
  const [paths, options] = [inputsOf(call), onlyThoseOf('inspect', 'library', call.options)];
  const found = await inspect(paths, options).catch(async (error: Error) => {
    // A table whose layout is still unknown can be looked at too, unless it came from a pipe and is used up.
    if (errorCode(error) !== NEEDS_COLUMNS || !paths.every((path) => isMongoUrl(path) || isRereadable(path)))
      throw error;
    const { inputs: read, firstBaskets } = await inspect(paths, { ...options, header: true, limit: 100 });
    const rows = firstBaskets.map((cells) => `  ${printable(cells.join(', ').slice(0, 200))}`);
    return [`${printable(read[0].name)}: ${read[0].format}`, '', 'First rows', ...rows, '', error.message];
  });
  clearProgress();
  if (Array.isArray(found)) return void process.stdout.write(`${found.join('\n')}\n`);
  process.stdout.write(`${call.options.format === 'jsonl' ? JSON.stringify(found) : describe(found).join('\n')}\n`);
  warn(found.warnings);
}
